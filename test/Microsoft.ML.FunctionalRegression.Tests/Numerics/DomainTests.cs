using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

public sealed class DomainTests
{
    [Theory]
    [InlineData(30)]
    [InlineData(5000)]
    public void Each_feature_gets_its_kind_and_scale(int count)
    {
        var random = new Random(count);
        double Any() => random.NextDouble();
        double[] Row(int i) =>
            [7, i % 2, 1 + (i % 5), 2 << (i % 4), (float)(0.1 + (0.15 * (i % 7))), Any(), Math.Pow(10, (4 * Any()) - 3), random.Next(900)];
        IReadOnlyList<FeatureValues> found = DomainSurvey.Of([.. Enumerable.Range(0, count).Select(Row)]).Features;

        Assert.Equal("Constant Binary Whole Levels Stepped Continuous Continuous Whole", string.Join(' ', found.Select(own => own.Kind)));
        Assert.Equal([0, 1, 1, 0, 0.15, 0, 0, 1], found.Select(own => own.Step));
        Assert.Equal([2, 4, 8, 16], found[3].Levels);
        Assert.Same(found[6], Assert.Single(found, own => own.IsLogarithmic));
    }

    [Fact]
    public void Replicates_do_not_make_levels()
    {
        var random = new Random(1);
        double[][] settings = [.. Enumerable.Range(0, 8).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        FeatureDomain domain = DomainSurvey.Of([.. settings, .. settings, .. settings]);
        Assert.All(domain.Features, own => Assert.Equal(FeatureKind.Continuous, own.Kind));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(15)]
    public void Mixtures_categories_and_overlapping_sums_are_found_and_one_row_can_break_them(int decimals)
    {
        var random = new Random(3);
        double[] Row(int i)
        {
            double[] parts = [.. Enumerable.Range(0, 3).Select(_ => -Math.Log(random.NextDouble()))];
            double[] mix = [.. parts.Select(part => Math.Round(part / parts.Sum(), decimals))];
            return [mix[0], 1e-9 * random.NextDouble(), mix[1], mix[2], i % 2, 1 - (i % 2), 3 - mix[2], 500 * random.NextDouble()];
        }

        static string Sums(double[][] rows) =>
            string.Join("; ", DomainSurvey.Of(rows).Sums.Select(sum => $"{string.Join('+', sum.Features)}={sum.Total}"));
        double[][] rows = [.. Enumerable.Range(0, 60).Select(Row)];
        Assert.Equal("0+2+3=1; 4+5=1; 3+6=3", Sums(rows));
        rows[^1][0] += 0.3;
        Assert.Equal("4+5=1; 3+6=3", Sums(rows));
    }

    [Fact]
    public void A_linear_model_saves_the_domain_of_all_its_rows()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 300).Select(i => $"r{i},{(i == 211 ? 4.5 : i % 3)},{i},{i % 7},{i % 11}");
        IDataView data = LoadedFile.Of($"id,x,n,0,1\n{string.Join('\n', rows)}\nfailed,9,9,,\n").Data;
        ITransformer fitted = CurveModelKind.FunctionalLinear.Trainer(options => options.Outliers = OutlierHandling.Keep).Fit(data);
        FeatureDomain domain = ((CurveTransformer)ViewReading.FromZip(fitted.ToZip())).Model.Domain;
        Assert.Equal(301, domain.RowCount);
        Assert.Equal([(0, 4.5), (0, 299)], domain.Features.Select(own => (own.Low, own.High)));
    }

    [Fact]
    public void A_model_of_format_1_has_the_domain_of_the_rows_that_it_holds()
    {
        string path = TestPaths.Fixture("saved-models/v1/Krfd-Calibrated.zip");
        CurveModel model = ((CurveTransformer)new MLContext().Model.Load(path, out _)).Model;
        Assert.Equal(model.GetTrainingFeatures().Max(row => row[1]), model.Domain.Features[1].High);
    }
}
