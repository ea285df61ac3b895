using MathNet.Numerics.Distributions;
using static Microsoft.ML.FunctionalRegression.Tests.Numerics.CleanCase;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>What looks like a gross error, and is real.</summary>
public class RegimeTests
{
    private static readonly int[] Seeds = [1, 2, 3, 4, 5];

    [Theory]
    [InlineData(5, 60, 3)]
    [InlineData(-100, 60, 30)]
    [InlineData(5, 10, 3)]
    public void A_plateau_that_the_features_set_is_kept(double level, int count, int features) =>
        Assert.All(Seeds, seed =>
        {
            double Latched(double[] x, double t) => t > 0.6 + 2 * x[0] ? level : 0.1 * Smooth(x, t);
            Assert.Empty(Screened.Of(GeneratedCurves.Draw(count, features, seed, 30, (x, _) => t => Latched(x, t))).Outliers);
        });

    [Fact]
    public void The_same_value_from_a_time_that_the_features_do_not_set_is_a_code()
    {
        bool IsFound(int seed)
        {
            GeneratedCurves curves = GeneratedCurves.Draw(60, 3, seed, 30, (x, random) =>
            {
                double failure = 0.6 + 4 * random.NextDouble();
                return t => t > failure ? -100 : 0.1 * Smooth(x, t);
            });
            Screened screened = Screened.Of(curves);
            Assert.Contains(screened.Warnings, warning => warning.StartsWith("The value -100 ", StringComparison.Ordinal));
            return screened.Outliers.Length == curves.Rows.Sum(row => row.Values.Count(value => value == -100));
        }

        // In one case of five, chance makes it look as if the features might, and then it is only named.
        Assert.InRange(Enumerable.Range(0, 40).Count(IsFound), 27, 40);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(100)]
    public void Two_runs_of_a_scan_that_agree_are_kept_and_named(double gain)
    {
        Screened screened = Screen(Scan(20), (x, t) => (1.2 + 0.3 * x[0] * Math.Sin(3 * t)) * (Math.Abs(x[0] - 0.5) < 0.05 ? gain : 1));
        Assert.Empty(screened.Outliers);
        Assert.True(screened.Names(9) && screened.Names(10));
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.002)]
    public void The_run_of_a_scan_that_hits_a_resonance_is_kept(double damping) =>
        Assert.Empty(Screen(Scan(31), (x, t) => (1 + t) / double.Hypot(1 - Math.Pow(0.5 + x[0], 2), damping)).Outliers);

    [Theory]
    [InlineData(2)]
    [InlineData(200)]
    public void The_centre_of_a_factorial_is_kept_and_named(double curvature)
    {
        double[][] runs = [.. Enumerable.Range(0, 8).Select(i => new double[] { i % 2, i / 2 % 2, i / 4 }), [0.5, 0.5, 0.5]];
        Screened screened = Screen(runs, (x, t) => 1 + x[0] * t + 0.5 * x[1] + 0.3 * x[2] + curvature * x[0] * (1 - x[0]));
        Assert.Empty(screened.Outliers);
        Assert.Contains("may be real, and was kept", Assert.Single(screened.Warnings), StringComparison.Ordinal);
        Assert.True(screened.Names(8));
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(2, 30)]
    [InlineData(3, 30)]
    [InlineData(4, 100)]
    public void A_few_runs_in_a_window_of_one_feature_are_kept(int inWindow, int features) =>
        Assert.All(Seeds, seed =>
        {
            double[][] runs = [.. GeneratedCurves.Draw(60, features, seed, 2, (_, _) => _ => 0).Rows.Select(row => row.Features)];
            double[][] window = [.. runs.OrderBy(x => x[0]).Skip(28).Take(inWindow)];
            Assert.Empty(Screen(runs, (x, t) => Smooth(x, t) * (window.Contains(x) ? 4 : 1)).Outliers);
        });

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void A_peak_that_few_curves_hit_and_with_one_point_is_kept(double noise)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            GeneratedCurves curves = GeneratedCurves.Draw(10 + seed, 3, seed, 10, (x, random) =>
                t => (0.5 + x[1]) * Math.Exp(-Math.Pow((t - 0.4 - 1.2 * x[0]) / 0.008, 2)) + noise * Normal.Sample(random, 0, 1)
            );
            Assert.Empty(Screened.Of(curves).Outliers);
        }
    }

    [Fact]
    public void Spikes_whose_place_follows_a_feature_are_a_moving_peak()
    {
        GeneratedCurves smooth = GeneratedCurves.Draw(60, 3, 1, 30, (x, random) => t => Smooth(x, t) + Normal.Sample(random, 0, 0.01));
        GeneratedCurves Spiked(Func<double[], int> place) =>
            smooth.Map((row, i) => row with { Values = [.. row.Values.Select((y, j) => i < 4 && j == place(row.Features) ? y + 20 : y)] });

        Assert.Empty(Screened.Of(Spiked(x => 2 + (int)(25 * x[0]))).Outliers);
        Assert.Equal(4, Screened.Of(Spiked(x => 2 + (int)(1e6 * x[0]) % 25)).Outliers.Length);
    }

    private static double[][] Scan(int count) => [.. Enumerable.Range(0, count).Select(i => new[] { i / (count - 1.0) })];

    private static Screened Screen(double[][] runs, Func<double[], double, double> truth)
    {
        var random = new Random(1);
        double[] grid = MathNet.Numerics.Generate.LinearSpaced(30, 0, 1);
        Row RowOf(double[] x) => new(x, grid, [.. grid.Select(t => truth(x, t) + Normal.Sample(random, 0, 0.01))]);
        return Screened.Of(new GeneratedCurves([.. runs.Select(RowOf)], grid));
    }
}
