using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Xunit.Abstractions;
using static Microsoft.ML.FunctionalRegression.Tests.KnownNoise.NoisyProcess;

namespace Microsoft.ML.FunctionalRegression.Tests.KnownNoise;

public class ErrorBarTests(ITestOutputHelper output)
{
    private static readonly MLContext ML = new(seed: 1);

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    public void The_error_is_near_that_of_an_exact_process_given_the_same_variances(bool onGrid, int seed)
    {
        var process = new NoisyProcess(seed);
        Run[] runs = process.Runs(40, onGrid);
        CurveModel model = Fit(runs, onGrid).Model;
        double ratio = process.ErrorOf(Means(model)) / process.ErrorOf(Exact(runs));
        output.WriteLine($"{ratio:F2} times the exact error");
        Assert.InRange(ratio, 0, 1.6);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.02)]
    public void Bars_that_are_three_times_too_small_are_reported_and_the_band_holds(double? bar)
    {
        var process = new NoisyProcess(3);
        CurveTransformer model = Fit(process.Runs(40, onGrid: true, given => 3 * given, bar), onGrid: true);
        IDataView unseen = ML.Data.LoadFromEnumerable(process.Runs(200, onGrid: true, given => 3 * given, bar));
        double coverage = ML.Regression.EvaluateCurves(model.Transform(unseen)).Coverage;
        output.WriteLine($"factor {model.Model.ErrorBarFactor:F2}, coverage {coverage:F3}");
        Assert.Contains("times as much as their error bars say", Assert.Single(model.Model.Warnings));
        Assert.InRange(((CurveTransformer)ViewReading.FromZip(model.ToZip())).Model.ErrorBarFactor, 2.5, 3.5);
        Assert.InRange(coverage, 0.92, 0.98);
    }

    [Fact]
    public void Equal_bars_that_are_right_change_nothing()
    {
        Run[] runs = new NoisyProcess(4).Runs(20, onGrid: true, bar: 0.05);
        CurveModel model = Fit(runs, onGrid: true).Model;
        Assert.Empty(model.Warnings);
        Assert.Equal(Means(Fit(runs, onGrid: true, bars: null).Model)([0.3, 0.6]), Means(model)([0.3, 0.6]));
    }

    [Fact]
    public void A_value_with_a_large_bar_is_no_outlier_and_one_with_a_small_bar_still_is()
    {
        Run[] runs = new NoisyProcess(5).Runs(25, onGrid: true, bar: 0.01);
        (runs[3].Label[5], runs[3].Sd[5]) = (runs[3].Label[5] + 12, 10);
        runs[7].Label[6] += 12;
        Assert.Equal([3, 7], Fit(runs, onGrid: true, bars: null).Model.Outliers.Select(outlier => outlier.Row));
        Assert.Equal([7], Fit(runs, onGrid: true).Model.Outliers.Select(outlier => outlier.Row));
    }

    [Fact]
    public void Filling_in_follows_precise_measurements_and_not_noisy_ones()
    {
        // Each curve has a level of its own, which its features do not tell.
        var random = new Random(1);
        var process = new NoisyProcess(6);
        (Run Run, double Level)[] Shifted(int count) =>
            [
                .. process.Runs(count, onGrid: true).Select(run =>
                {
                    double level = random.NextDouble() - 0.5;
                    run.Label = [.. run.Label.Select(value => value + level)];
                    return (run, level);
                }),
            ];

        CurveTransformer model = Fit([.. Shifted(40).Select(one => one.Run)], onGrid: true);
        (Run Run, double Level)[] unseen = Shifted(100);
        double Error(ITransformer filling)
        {
            double[][] means = filling.Transform(ML.Data.LoadFromEnumerable(unseen.Select(one => one.Run))).Curves("Score");
            IEnumerable<double> errors = unseen.Zip(means).SelectMany(one =>
                Grid.Zip(one.Second, (t, mean) => mean - process.Truth(one.First.Run.Features, t) - one.First.Level)
            );
            return Math.Sqrt(errors.Average(error => error * error));
        }

        double weighed = Error(ViewReading.FromZip(ML.Transforms.FillInCurvesWithErrorBars(model).ToZip()));
        double plain = Error(ML.Transforms.FillInCurves(model));
        output.WriteLine($"with bars {weighed:F4}, without {plain:F4}");
        Assert.InRange(weighed / plain, 0, 0.7);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 2)]
    [InlineData(2, 2)]
    public void A_third_of_the_bar_weighs_as_much_as_nine_repeats(int dimension, double deviationRatio)
    {
        // Half the bars are 3 and half are 1, so the typical variance is 3.
        Run[] runs = new NoisyProcess(8).Runs(6, onGrid: false);
        foreach (Run run in runs)
            (run.Label, run.Points, run.Sd) = (run.Label[..6], run.Points[..(6 * dimension)], [3, 1, 1, 3, 3, 1]);
        IEnumerable<T> Repeated<T>(IEnumerable<T> items) =>
            items.SelectMany((item, i) => Enumerable.Repeat(item, runs[0].Sd[i] == 1 ? 9 : 1));
        IEnumerable<Run> repeats = runs.Select(run => new Run
        {
            Features = run.Features,
            Label = [.. Repeated(run.Label)],
            Points = [.. Repeated(run.Points.Chunk(dimension)).SelectMany(point => point)],
        });

        double[] Mean(IEnumerable<Run> data, string bars, double noise)
        {
            var options = new KrsfdTrainer.Options
            {
                StandardDeviationColumnName = bars,
                Standardize = false,
                PointDimension = dimension,
                InputKernel = new(KernelKind.Gaussian, 1),
                PointKernel = new(KernelKind.Gaussian, 0.4),
                Centers = Grid,
                Ridge = 0.05 * noise,
                CurveNoiseRatio = deviationRatio / noise,
                CurveNoiseScale = 0.3,
                LinearWeight = 0,
                MeanCurveWeight = 0,
                LevelWeight = 0,
            };
            var mean = new double[Grid.Length / dimension];
            ML.Regression.Trainers.Krsfd(options).Fit(ML.Data.LoadFromEnumerable(data)).Model.At(Grid).Predict([0.3, 0.6], mean);
            return mean;
        }

        Assert.Equal(Mean(repeats, null, noise: 3), Mean(runs, "Sd", noise: 1), (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void A_bad_bar_is_named_and_an_ignored_column_is_reported()
    {
        Run[] runs = new NoisyProcess(7).Runs(6, onGrid: true);
        var pointwise = new PointwiseKernelRidgeTrainer.Options { StandardDeviationColumnName = "Sd" };
        CurveModel model = ML.Regression.Trainers.PointwiseKernelRidge(pointwise).Fit(ML.Data.LoadFromEnumerable(runs)).Model;
        Assert.Contains(model.Warnings, warning => warning.StartsWith("The fit ignores the error bars", StringComparison.Ordinal));

        string Refusal() => Assert.Throws<InvalidOperationException>(() => Fit(runs, onGrid: true)).Message;
        runs[4].Sd[2] = -1;
        Assert.Contains("row 4 (counted from 0) has -1 at slot 2 of column 'Sd'", Refusal());
        runs[3].Sd = [1, 2];
        Assert.Contains("row 3 (counted from 0) has 12 values, but 2 standard deviations", Refusal());
    }

    private static CurveTransformer Fit(Run[] runs, bool onGrid, string bars = "Sd")
    {
        CurveTrainer trainer = onGrid
            ? ML.Regression.Trainers.Krfd(
                new KrfdTrainer.Options { PointsColumnName = null, Points = Grid, StandardDeviationColumnName = bars }
            )
            : ML.Regression.Trainers.Krsfd(new KrsfdTrainer.Options { Points = Grid, StandardDeviationColumnName = bars });
        return trainer.Fit(ML.Data.LoadFromEnumerable(runs));
    }

    private static Func<double[], double[]> Means(CurveModel model) =>
        x =>
        {
            var mean = new double[Grid.Length];
            model.Predict(x, mean);
            return mean;
        };
}
