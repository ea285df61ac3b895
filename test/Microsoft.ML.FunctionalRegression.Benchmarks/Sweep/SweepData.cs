using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Training curves, and new rows inside their ranges with both a measurement and the truth.</summary>
/// <param name="Train">NaN where nothing was measured.</param>
/// <param name="Test">With noise like that of the training curves.</param>
/// <param name="Truth">Of each test curve.</param>
/// <param name="Grid">Null for irregular curves.</param>
/// <param name="LargestTruth">The largest size of a true value, in training or in the test.</param>
internal sealed record SweepData(Curve[] Train, Curve[] Test, double[][] Truth, double[]? Grid, double LargestTruth)
{
    private const int TestRuns = 100;
    private const int RunsPerCluster = 4;
    private const int RareRuns = 3;

    /// <summary>The standard deviation of the training labels.</summary>
    public double Spread => Train.SelectMany(curve => curve.Label).Where(double.IsFinite).StandardDeviation();

    public static SweepData Of(SweepCase recipe)
    {
        var draws = new Draws((ulong)recipe.Seed);
        double[]? grid = recipe.Layout == Layout.Irregular ? null : Generate.LinearSpaced(recipe.Points, 0, 1);
        if (recipe.IsUneven)
            grid = grid?.Select((t, j) => Math.Pow(t + 0.8 * draws.For("grid").Uniform(j) / recipe.Points, 1.5)).ToArray();
        double[][] rows = Table(recipe.Runs + recipe.PartialRuns, recipe.Features, (run, j) => Setting(recipe, draws, run, j));
        double[][] points = Table(rows.Length, recipe.Points, (run, j) => grid?[j] ?? draws.For("points").Uniform(run, j));

        (double Low, double High)[] ranges = [.. rows[0].Select((_, j) => RangeOf(rows[..recipe.Runs].Select(row => row[j])))];
        (double first, double last) = RangeOf(points.SelectMany(own => own));
        double[][] newRows = Table(TestRuns, recipe.Features, (run, j) =>
            IsCategory(recipe, j) ? run % 2 : double.Lerp(ranges[j].Low, ranges[j].High, draws.For("new rows").Uniform(run, j))
        );
        double[][] newPoints = Table(TestRuns, recipe.Points, (run, j) =>
            grid?[j] ?? double.Lerp(first, last, draws.For("new points").Uniform(run, j))
        );

        double Jitter(int run) => recipe.Jitter * draws.For("shifts").Gaussian(run, 0);
        double[][] truth = Table(rows.Length, recipe.Points, (run, j) => TruthAt(recipe, rows[run], points[run][j] + Jitter(run)));
        double[][] newTruth = Table(TestRuns, recipe.Points, (run, j) => TruthAt(recipe, newRows[run], newPoints[run][j] + Jitter(~run)));
        double additive =
            recipe.NoiseSize ?? draws.For("level").Pick(0.01, 0.03, 0.1) * newTruth.SelectMany(own => own).StandardDeviation();
        double Measure(double value, double gaussian) =>
            recipe.Noise switch
            {
                Noise.Additive => value + additive * gaussian,
                Noise.Proportional => value * Math.Exp(draws.For("level").Pick(0.01, 0.03, 0.05) * gaussian),
                _ => value,
            };

        double[][] labels = Table(rows.Length, recipe.Points, (run, j) =>
            IsMeasured(recipe, draws, run, j) ? Measure(truth[run][j], draws.For("noise").Gaussian(run, j)) : double.NaN
        );
        double[][] newLabels = Table(TestRuns, recipe.Points, (run, j) => Measure(newTruth[run][j], draws.For("new").Gaussian(run, j)));
        return new SweepData(
            [.. rows.Select((row, run) => new Curve(row, labels[run], grid is null ? points[run] : []))],
            [.. newRows.Select((row, run) => new Curve(row, newLabels[run], grid is null ? newPoints[run] : []))],
            newTruth,
            grid,
            truth.Concat(newTruth).SelectMany(own => own).Max(Math.Abs)
        );
    }

    /// <summary>The root mean square distance from the truth.</summary>
    public double ErrorOf(double[][] predictions) => Distance(predictions, Truth);

    public static double Distance(double[][] one, double[][] other) =>
        one.SelectMany(row => row).Zip(other.SelectMany(row => row), (a, b) => a - b).RootMeanSquare();

    private static double Setting(SweepCase recipe, Draws draws, int run, int feature)
    {
        switch (recipe.Design)
        {
            case Design.Factorial:
                int levels = (int)Math.Round(Math.Pow(recipe.Runs, 1.0 / recipe.Features));
                return run / (int)Math.Pow(levels, feature) % levels / (levels - 1.0);
            case Design.OneAtATime:
                // The first run is the centre. Each feature then takes an even number of levels, which leaves the centre out.
                (int varied, int level) = Math.DivRem(run - 1, (recipe.Runs - 1) / recipe.Features);
                return run > 0 && varied == feature ? level / ((recipe.Runs - 1) / recipe.Features - 1.0) : 0.5;
            case Design.Clusters:
                double jitter = draws.For("jitter").Pick(0.001, 0.01) * draws.For("offsets").Uniform(run, feature);
                return 0.99 * draws.For("rows").Uniform(run / RunsPerCluster, feature) + jitter;
            default:
                return IsCategory(recipe, feature) ? (run < RareRuns ? 1 : 0) : draws.For("rows").Uniform(run, feature);
        }
    }

    private static bool IsCategory(SweepCase recipe, int feature) => recipe.Design == Design.RareCategory && feature == 3;

    // The rare category has a gain of its own, and answers differently to two of the settings.
    private static double TruthAt(SweepCase recipe, double[] row, double point) =>
        IsCategory(recipe, 3) && row[3] == 1
            ? (recipe.Family.Name == "offset" ? 1.01 : 1.25)
                * recipe.Family.At([0.15 + 0.7 * row[0], row[1] * row[1], .. row[2..]], point)
            : recipe.Family.At(row, point);

    private static bool IsMeasured(SweepCase recipe, Draws draws, int run, int point)
    {
        double along = point / (recipe.Points - 1.0);
        if (run >= recipe.Runs)
            return along <= 1.0 / 3;
        return recipe.Layout switch
        {
            // Every curve and every point keep a value.
            Layout.Holes => run == point % recipe.Runs
                || point == run % recipe.Points
                || draws.For("holes").Uniform(run, point) > draws.For("share").Pick(0.05, 0.2, 0.5),
            Layout.StopsEarly => draws.For("stops").Uniform(run) < 0.6 || run == 0 || along <= 0.2 + 0.7 * draws.For("ends").Uniform(run),
            _ => true,
        };
    }

    private static (double Low, double High) RangeOf(IEnumerable<double> values) => (values.Min(), values.Max());

    private static double[][] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, columns).Select(column => entry(row, column)).ToArray())];
}
