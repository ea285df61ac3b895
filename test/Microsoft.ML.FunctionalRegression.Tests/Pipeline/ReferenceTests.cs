using System.Text.Json;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Pipeline;

/// <summary>Small cases whose answers come from solving the full normal equations directly.</summary>
public sealed class ReferenceTests
{
    private const double Tolerance = 1e-8;

    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData("krfd-gaussian")]
    [InlineData("krfd-laplacian-surface")]
    [InlineData("krsfd-exact")]
    [InlineData("krsfd-truncated")]
    [InlineData("flm")]
    public void Mean_variance_and_noise_match_after_saving_and_loading(string name)
    {
        JsonElement expected = Json(name, "expected");
        var model = (CurveTransformer)ViewReading.FromZip(Fit(name).ToZip());

        IDataView scored = model.Transform(Load(name, "test"));

        Assert.Equal(expected.GetProperty("noiseVariance").GetDouble(), model.Model.NoiseVariance, Tolerance);
        AssertClose(Flat(expected.GetProperty("mean")), scored.Curves("Score").SelectMany(row => row));
        if (expected.TryGetProperty("variance", out JsonElement variance))
            AssertClose(Flat(variance), scored.Curves("Variance").SelectMany(row => row));
    }

    [Theory]
    [InlineData("krfd-gaussian")]
    [InlineData("krfd-laplacian-surface")]
    [InlineData("krsfd-exact")]
    [InlineData("krsfd-truncated")]
    public void Many_samples_reproduce_the_covariance(string name)
    {
        const int Count = 40_000;
        double[] expected = Flat(Json(name, "expected").GetProperty("firstRowCovariance"));
        IDataView scored = Fit(name).WithSampleCount(Count).Transform(_ml.Data.TakeRows(Load(name, "test"), 1));
        double[] mean = scored.Curves("Score")[0];
        double[][] samples = [.. scored.Curves("Samples")[0].Chunk(mean.Length)];

        int n = mean.Length;
        Assert.Equal(n * n, expected.Length);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                double fiveStandardErrors = 5 * Math.Sqrt(2 * expected[i * (n + 1)] * expected[j * (n + 1)] / Count);
                Assert.Equal(
                    expected[(i * n) + j],
                    samples.Average(sample => (sample[i] - mean[i]) * (sample[j] - mean[j])),
                    fiveStandardErrors
                );
            }
        }
    }

    private static JsonElement Json(string name, string file) =>
        JsonElement.Parse(File.ReadAllText(TestPaths.Fixture($"reference/{name}/{file}.json")));

    private static double[] Flat(JsonElement rows) => [.. rows.Deserialize<double[][]>().SelectMany(row => row)];

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= Tolerance);

    private IDataView Load(string name, string file) => _ml.Data.LoadCurves(TestPaths.Fixture($"reference/{name}/{file}.csv"));

    private CurveTransformer Fit(string name)
    {
        JsonElement json = Json(name, "options");
        double? Number(string key) => json.TryGetProperty(key, out JsonElement value) ? value.GetDouble() : null;
        double[] Centers() => json.GetProperty("centers").Deserialize<double[]>();
        KernelOptions Kernel(string key) =>
            new(
                Enum.Parse<KernelKind>(json.GetProperty(key).GetProperty("kind").GetString(), ignoreCase: true),
                json.GetProperty(key).GetProperty("scale").GetDouble()
            );

        CurveTrainerOptions options = name.Split('-')[0] switch
        {
            "krfd" => new KrfdTrainer.Options
            {
                InputKernel = Kernel("inputKernel"),
                PointKernel = Kernel("pointKernel"),
                BaselineKernel = Kernel("baselineKernel"),
                InputRidge = Number("inputRidge"),
                PointRidge = Number("pointRidge"),
                BaselineRidge = Number("baselineRidge"),
            },
            "krsfd" => new KrsfdTrainer.Options
            {
                InputKernel = Kernel("inputKernel"),
                PointKernel = Kernel("pointKernel"),
                Ridge = Number("ridge"),
                Centers = Centers(),
                InputSparsity = Number("inputSparsity"),
                PointSparsity = Number("pointSparsity"),
            },
            _ => new FunctionalLinearTrainer.Options
            {
                PointKernel = Kernel("pointKernel"),
                Ridge = Number("ridge"),
                Centers = Centers(),
            },
        };
        (options.Standardize, options.Uncertainty, options.IncludeNoise) = (false, UncertaintyKind.Posterior, false);
        return options.Trainer().Fit(Load(name, "train"));
    }
}
