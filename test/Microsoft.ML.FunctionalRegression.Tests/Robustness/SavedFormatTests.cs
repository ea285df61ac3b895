using System.Text.Json;
using Microsoft.ML.FunctionalRegression.Models.Storage;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Robustness;

/// <summary>
/// Models saved in each released format must keep loading, and keep their outputs. To record a new format's models,
/// run this test once with RECORD_SAVED_MODELS=1, which replaces only the current format's folder.
/// </summary>
public sealed class SavedFormatTests
{
    private static readonly string[] Outputs = ["Score", "Variance", "LowerBound", "UpperBound", "Samples"];

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Every_released_format_gives_its_recorded_outputs(CurveModelKind kind)
    {
        foreach (UncertaintyKind uncertainty in Enum.GetValues<UncertaintyKind>())
        {
            for (int version = 1; version <= ModelEnvelope.FormatVersion; version++)
            {
                string path = TestPaths.Fixture($"saved-models/v{version}/{kind}-{uncertainty}");
                if (version == ModelEnvelope.FormatVersion && Environment.GetEnvironmentVariable("RECORD_SAVED_MODELS") == "1")
                    Record(kind, uncertainty, path);

                double[] expected = JsonSerializer.Deserialize<double[]>(File.ReadAllText($"{path}.json"));
                double[] actual = Predict(new MLContext().Model.Load($"{path}.zip", out _));

                // Another vector width sums in another order.
                Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-6);
            }
        }
    }

    private static double[] Predict(ITransformer model)
    {
        Curve[] queries = [new() { Features = [0.3, 0.6], Points = [0.5, 0.1] }, new() { Features = [1.5, -0.2], Points = [0.8] }];
        return [.. Outputs.SelectMany(model.Transform(queries.View(withPoints: true)).Curves).SelectMany(row => row)];
    }

    private static void Record(CurveModelKind kind, UncertaintyKind uncertainty, string path)
    {
        IDataView data = (kind == CurveModelKind.Krsfd ? SampleCurves.Irregular(12) : SampleCurves.OnGrid(12)).View(withPoints: true);
        CurveTransformer model = kind.Trainer(options => (options.Uncertainty, options.SampleCount) = (uncertainty, 1)).Fit(data);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes($"{path}.zip", model.ToZip(data.Schema));
        File.WriteAllText($"{path}.json", JsonSerializer.Serialize(Predict(model)) + "\n");
    }
}
