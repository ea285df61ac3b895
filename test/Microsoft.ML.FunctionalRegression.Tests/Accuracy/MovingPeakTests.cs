using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Accuracy;

public sealed class MovingPeakTests
{
    private static readonly SweepCase Lines = new(Family.Named("line"), Design.Random, Noise.Additive, Layout.Grid, 40, 3, 200, Seed: 21)
    {
        NoiseSize = 0.01,
    };

    // The peak's place has a scatter of a third of its half width, which no feature explains.
    private static readonly Lazy<CurveModel> Jittered = new(() =>
        DefaultFit.Of(SweepData.Of(Lines with { Jitter = 0.005 })).Transformer.Model
    );
    private static readonly double[] Center = [0.5, 0.5, 0.5];

    [Theory]
    [InlineData("line", nameof(Layout.Grid), false)]
    [InlineData("two-peaks", nameof(Layout.Holes), false)]
    [InlineData("front", nameof(Layout.Grid), true)]
    [InlineData("dip", nameof(Layout.Grid), false)]
    public void Peaks_and_fronts_that_move_are_predicted_sharply_with_a_band_that_holds(string family, string layout, bool isUneven)
    {
        SweepCase recipe = Lines with { Family = Family.Named(family), Layout = Enum.Parse<Layout>(layout), IsUneven = isUneven };
        SweepData data = SweepData.Of(recipe);
        DefaultFit fit = DefaultFit.Of(data);
        Assert.InRange(data.ErrorOf(fit.Means), 0, 0.012);
        Assert.InRange(fit.CoverageWhereSteep(data), 0.88, 1);
        Assert.Contains("curves aligned on", fit.Transformer.Model.Hyperparameters.Explain()[0]);
    }

    [Theory]
    [InlineData("line", false, false)]
    [InlineData("wave", null, false)]
    [InlineData("wave", true, true)]
    public void The_option_overrules_the_quick_look(string family, bool? alignCurves, bool isTried)
    {
        List<string> log = [];
        SweepData data = SweepData.Of(Lines with { Family = Family.Named(family), Runs = 15, Points = 40 });
        DefaultFit.Of(data, log.Add, options => options.AlignCurves = alignCurves);
        Assert.Equal(isTried, log.Any(line => line.StartsWith("Tried a fit of curves aligned", StringComparison.Ordinal)));
    }

    [Fact]
    public void Samples_are_sharp_peaks_in_different_places_that_have_the_stated_variance()
    {
        CurveModel model = Jittered.Value;
        var all = new double[2000 * model.PointCount];
        model.Sample(Center, 2000, all);
        double[][] samples = [.. all.Chunk(model.PointCount)];
        (double[] mean, double[] variance) = (new double[model.PointCount], new double[model.PointCount]);
        model.Predict(Center, mean, variance);

        double Place(double[] sample) => sample.Zip(model.Points, (y, t) => t * Math.Pow(y, 4)).Sum() / sample.Sum(y => Math.Pow(y, 4));
        Assert.InRange(samples.Select(Place).StandardDeviation(), 0.004, 0.009);
        Assert.InRange(samples.Select(sample => sample.Max()).Percentile(5), 0.68, 0.8);
        Assert.InRange(samples.Select(sample => sample.Max()).Percentile(95), 0.76, 0.9);
        Assert.Equal(1, samples.Average(sample => Distance.SSD(sample, mean)) / variance.Sum(), tolerance: 0.15);

        var covariance = new double[model.PointCount * model.PointCount];
        model.PredictCovariance(Center, covariance);
        Assert.Equal(variance, covariance.Where((_, i) => i % (model.PointCount + 1) == 0), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void One_flank_of_a_peak_says_where_the_other_lies()
    {
        CurveModel model = Jittered.Value;
        double[] truth = [.. model.Points.Select(t => Lines.Family.At(Center, t + 0.009))];
        int top = Array.IndexOf(truth, truth.Max());
        (double[] before, double[] after, double[] variance) = (new double[200], new double[200], new double[200]);
        model.Predict(Center, before);
        model.FillIn(Center, [.. model.Points.Take(top)], truth.AsSpan(0, top), after, variance);

        Assert.InRange(Distance.Euclidean(after[top..], truth[top..]), 0, 0.3 * Distance.Euclidean(before[top..], truth[top..]));
        Assert.All(Enumerable.Range(top, 10), j => Assert.InRange(Math.Abs(after[j] - truth[j]), 0, 4 * Math.Sqrt(variance[j])));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_aligned_member_keeps_the_contract(bool isIrregular)
    {
        CurveTrainerOptions options = isIrregular ? new KrsfdTrainer.Options() : new KrfdTrainer.Options();
        CurveModel model = MemberContract.Check(options, Fronts(isIrregular));
        Assert.Equal(MemberKind.Aligned, model.Hyperparameters.Members[0].Kind);
        Assert.NotNull(model.Predictor.Shifts);
    }

    internal static IDataView Fronts(bool isIrregular)
    {
        var draws = new Draws(4);
        Curve Measure(Curve curve, int run)
        {
            double[] points = [.. Enumerable.Range(0, 24).Select(j => (j + (isIrregular ? draws.Uniform(run, j) : 0.5)) / 24)];
            double place = 0.2 + 0.6 * curve.Features[0] + 0.004 * draws.Gaussian(run, -1);
            return curve with { Points = points, Label = [.. points.Select(t => (1 + curve.Features[1]) * Math.Tanh(30 * (t - place)))] };
        }

        return SampleCurves.OnGrid(14).Select(Measure).View(withPoints: true);
    }
}
