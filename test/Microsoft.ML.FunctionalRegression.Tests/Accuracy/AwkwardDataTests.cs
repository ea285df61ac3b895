using MathNet.Numerics.Statistics;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Curve = Microsoft.ML.FunctionalRegression.Benchmarks.Curve;

namespace Microsoft.ML.FunctionalRegression.Tests.Accuracy;

/// <summary>Ordinary data that can defeat an automatic rule. The sweep has hundreds more.</summary>
public sealed class AwkwardDataTests
{
    private static readonly SweepCase Waves = new(Family.Named("wave"), Design.Random, Noise.Additive, Layout.Grid, 25, 3, 30, Seed: 7);

    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(nameof(Design.Random), 25)]
    [InlineData(nameof(Design.Factorial), 27)]
    [InlineData(nameof(Design.OneAtATime), 13)]
    public void Peaks_with_tiny_tails_do_not_blow_up(string design, int runs)
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            var recipe = new SweepCase(Family.Named("peak"), Enum.Parse<Design>(design), Noise.None, Layout.Grid, runs, 3, 30, seed);
            SweepData data = SweepData.Of(recipe);
            double[][] means = DefaultFit.Of(data).Means;
            Assert.InRange(means.Max(row => row.Max()), 0.5, 2 * data.LargestTruth);
            Assert.InRange(data.ErrorOf(means), 0, 1.5 * data.ErrorOf(PlainProcess.Predict(data)));
        }
    }

    [Theory]
    [InlineData(30)]
    [InlineData(129)]
    public void Curves_that_stop_early_do_no_harm(int points)
    {
        double MedianError(int partialRuns) =>
            Enumerable.Range(1, 5).Select(seed => ErrorOf(Waves with { Points = points, PartialRuns = partialRuns, Seed = seed })).Median();
        Assert.InRange(MedianError(partialRuns: 25), 0, 1.3 * MedianError(partialRuns: 0));
    }

    [Theory]
    [InlineData(nameof(Layout.Irregular), 8, 33)]
    [InlineData(nameof(Layout.Grid), 30, 100)]
    public void Useless_features_are_ignored_and_named(string layout, int points, int features)
    {
        SweepCase few = Waves with { Layout = Enum.Parse<Layout>(layout), Runs = 50, Points = points };
        SweepData data = SweepData.Of(few with { Features = features });
        List<string> log = [];

        Assert.InRange(data.ErrorOf(DefaultFit.Of(data, log.Add).Means), 0, 1.3 * ErrorOf(few));
        Assert.Contains(log, line => line.Contains("ignores every feature but feature 0") && !line.Contains("feature 3"));
    }

    [Theory]
    [InlineData("peak", nameof(Design.Factorial), 27, 3)]
    [InlineData("wave", nameof(Design.Factorial), 16, 4)]
    [InlineData("peak", nameof(Design.Clusters), 32, 3)]
    [InlineData("wave", nameof(Design.OneAtATime), 19, 3)]
    [InlineData("signed", nameof(Design.RareCategory), 40, 4)]
    public void The_band_holds_between_the_runs_of_a_design(string family, string design, int runs, int features)
    {
        SweepCase recipe = Waves with
        {
            Family = Family.Named(family),
            Design = Enum.Parse<Design>(design),
            Runs = runs,
            Features = features,
        };
        Assert.InRange(DefaultFit.Of(SweepData.Of(recipe)).Band.Coverage, 0.8, 1);
    }

    [Theory]
    [InlineData("peak", nameof(Layout.Grid), 30)]
    [InlineData("decay", nameof(Layout.Holes), 150)]
    [InlineData("growth", nameof(Layout.Irregular), 8)]
    public void Order_and_units_change_nothing(string family, string layout, int points)
    {
        SweepData data = SweepData.Of(new(Family.Named(family), Design.Random, Noise.None, Enum.Parse<Layout>(layout), 25, 4, points, 3));
        double[][] means = DefaultFit.Of(data).Means;
        Assert.InRange(SweepData.Distance(means, Rearrangement.Predict(data, new Draws(5))), 0, 0.01 * data.ErrorOf(means));
    }

    [Fact]
    public void Points_of_very_different_sizes_are_predicted_as_if_scaled_by_hand()
    {
        double[] ratios = new double[5];
        for (int seed = 0; seed < ratios.Length; seed++)
        {
            SweepData data = SweepData.Of(Waves with { Family = Family.Named("peak"), Runs = 60, Seed = seed });
            double[] Times(double[] values, int sign) => [.. values.Zip(data.Grid, (y, t) => y * Math.Pow(10, sign * (5 - 9 * t)))];
            SweepData uneven = data with { Train = [.. data.Train.Select(curve => curve with { Label = Times(curve.Label, 1) })] };
            double[][] means = Array.ConvertAll(DefaultFit.Of(uneven).Means, row => Times(row, -1));
            ratios[seed] = data.ErrorOf(means) / data.ErrorOf(DefaultFit.Of(data).Means);
        }

        Assert.True(ratios.Max() < 1.3, string.Join(", ", ratios));
    }

    [Fact]
    public void A_response_that_heads_through_zero_is_not_cut_there_and_its_hyperparameters_say_so()
    {
        SweepData data = SweepData.Of(Waves with { Family = Family.Named("signed"), Runs = 20, Noise = Noise.Proportional });
        Curve[] positive = [.. data.Train.Where(curve => curve.Label.Min() > 0.04)];
        CurveModel model = Fit(positive, data.Grid).Model;
        var mean = new double[30];
        model.Predict([0.1, 0.1, 0.1], mean);

        Assert.Equal(-0.3, mean[0], tolerance: 0.05);
        Assert.Equal(double.NegativeInfinity, model.Hyperparameters.MinimumValue);
    }

    [Theory]
    [InlineData("decay")]
    [InlineData("onset")]
    [InlineData("growth")]
    public void A_response_that_settles_on_zero_keeps_its_floor(string family)
    {
        SweepData data = SweepData.Of(Waves with { Family = Family.Named(family), Noise = Noise.Proportional });
        Assert.Equal(0, Fit(data.Train, data.Grid).Model.MinimumValue);
    }

    [Theory]
    [InlineData(0.01, false)]
    [InlineData(0.3, true)]
    public void A_precise_logarithm_follows_its_trend_and_a_ceiling_is_told_of(double noise, bool hasCeiling)
    {
        var draws = new Draws(2);
        double[] grid = [0, 0.5, 1];
        Curve At(double x, int run) => new([x], [.. grid.Select((t, j) => Math.Exp(4 * x + t + noise * draws.Gaussian(run, j)))], []);
        Curve[] curves = [.. Enumerable.Range(0, 40).Select(run => At(run / 39.0, run))];
        var options = new KrfdTrainer.Options { Points = grid, LabelScale = LabelScale.Log };
        CurveTransformer model = _ml.Regression.Trainers.Krfd(options).Fit(Curve.View(_ml, curves));
        List<string> warnings = _ml.Warnings();

        double highest = model.Transform(Curve.View(_ml, [At(1.45, 0)])).GetColumn<double[]>("Score").Single()[^1];
        double largest = curves.Max(curve => curve.Label.Max());
        Assert.Equal(hasCeiling, warnings.Any(warning => warning.Contains("automatic ceiling")));
        Assert.InRange(highest, hasCeiling ? largest : 0.8 * Math.Exp(6.8), hasCeiling ? 1.6001 * largest : 1.2 * Math.Exp(6.8));
    }

    [Theory]
    [InlineData("peak", nameof(Layout.StopsEarly), 140, 12)]
    [InlineData("decay", nameof(Layout.Irregular), 8, 12)]
    public void Hyperparameters_reproduce_ceilings_fills_and_ignored_features(string family, string layout, int points, int features)
    {
        SweepData data = SweepData.Of(
            new(Family.Named(family), Design.Random, Noise.Proportional, Enum.Parse<Layout>(layout), 40, features, points, 1)
        );
        IDataView train = Curve.View(_ml, data.Train);
        CurveTransformer first = data.Grid is null ? _ml.Regression.Trainers.Krsfd().Fit(train) : Fit(data.Train, data.Grid);
        CurveHyperparameters learned = first.Model.Hyperparameters;
        CurveTransformer again = data.Grid is null
            ? _ml.Regression.Trainers.Krsfd(new KrsfdTrainer.Options(learned)).Fit(train)
            : _ml.Regression.Trainers.Krfd(new KrfdTrainer.Options(learned) { Points = data.Grid }).Fit(train);

        double[][] Scores(CurveTransformer model) => [.. model.Transform(Curve.View(_ml, data.Test)).GetColumn<double[]>("Score")];
        Assert.InRange(SweepData.Distance(Scores(first), Scores(again)), 0, 1e-7 * data.Spread);
    }

    private static double ErrorOf(SweepCase recipe)
    {
        SweepData data = SweepData.Of(recipe);
        return data.ErrorOf(DefaultFit.Of(data).Means);
    }

    private CurveTransformer Fit(Curve[] curves, double[] grid) =>
        _ml.Regression.Trainers.Krfd(new KrfdTrainer.Options { Points = grid }).Fit(Curve.View(_ml, curves));
}
