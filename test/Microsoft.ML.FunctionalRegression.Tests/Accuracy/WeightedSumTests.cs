using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Accuracy;

public sealed class WeightedSumTests
{
    private static readonly SweepCase Sums = new(Family.Named("sums"), Design.Random, Noise.Additive, Layout.Grid, 120, 12, 20, Seed: 21);

    [Fact]
    public void Two_sums_of_twelve_features_are_found_and_the_band_holds()
    {
        SweepData data = SweepData.Of(Sums with { NoiseSize = 0.02 });
        DefaultFit fit = DefaultFit.Of(data);
        DefaultFit without = DefaultFit.Of(data, configure: options => options.ProjectFeatures = false);

        Assert.InRange(data.ErrorOf(fit.Means), 0, 0.25 * data.ErrorOf(without.Means));
        Assert.InRange(fit.Band.Coverage, 0.9, 0.99);
        Assert.Contains(fit.Transformer.Model.Hyperparameters.Explain(), line => line.Contains("depend on 2 weighted sums"));
    }

    [Fact]
    public void Features_that_act_one_by_one_are_not_projected()
    {
        List<string> log = [];
        DefaultFit.Of(SweepData.Of(Sums with { Family = Family.Named("wave"), Runs = 60 }), log.Add);
        Assert.DoesNotContain(log, line => line.Contains("sums"));
    }

    [Fact]
    public void A_projected_member_keeps_the_contract_and_names_its_sum()
    {
        CurveModel model = MemberContract.Check(new KrfdTrainer.Options { ProjectFeatures = true }, Ridge());
        Assert.Matches("one weighted sum .*: 1.00 a - 0.[4-6]. b", string.Join(' ', model.Hyperparameters.Explain(["a", "b"])));
    }

    [Theory]
    [InlineData("sums", 3, "each with 2 finite numbers")]
    [InlineData("products", 2, "must be one of")]
    public void A_map_that_does_not_fit_is_refused(string kind, int width, string message)
    {
        var kernel = new KernelOptions(KernelKind.Gaussian, 1) { InputMap = new InputMapOptions(kind, [new double[width]]) };
        MemberHyperparameters member = new() { Kind = MemberKind.Parts, Parts = [new() { InputKernel = kernel, Ridge = 1 }] };
        CurveTrainer trainer = new KrfdTrainer.Options { Members = [member] }.Trainer();
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => trainer.Fit(Ridge())).Message);
    }

    internal static IDataView Ridge()
    {
        static Curve Measure(Curve curve) =>
            curve with { Label = [.. curve.Points.Select(t => Math.Sin(9 * curve.Features[0] - 5 * curve.Features[1] + t))] };
        return SampleCurves.OnGrid(30).Select(Measure).View(withPoints: true);
    }
}
