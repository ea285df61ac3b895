using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Tests.Uncertainties;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>What a fit reads from where the runs lie, and from which of their values are missing.</summary>
public sealed class DesignTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Clusters_of_near_repeats_are_groups_and_random_runs_are_not(int features)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            GeneratedCurves random = Curves(40, features, seed);
            GeneratedCurves clustered = random.Map((row, i) =>
                row with { Features = [.. row.Features.Select((x, j) => (i / 4 * (2 * j + 1) + j * j) % 11 + 0.01 * x)] }
            );

            Assert.Equal(40, random.Data().Sample.Groups.Length);
            CurveSet sample = clustered.Data().Sample;
            Assert.Equal(10, sample.Groups.Length);
            Assert.All(sample.GroupBy(curve => curve.Group), group => Assert.Single(group.DistinctBy(curve => curve.Row / 4)));
        }
    }

    [Fact]
    public void Probe_rows_lie_between_a_factorials_levels_and_keep_a_mixtures_sum()
    {
        TrainingData factorial = Curves(27, 3, 1).Map((row, i) => row with { Features = [i % 3, i / 3 % 3, i / 9] }).Data();
        double[] values = factorial.Units.Features.Undo(ProbeRows.Over(factorial.Sample).Features);
        Assert.All(values, value => Assert.InRange(value, -1e-9, 2 + 1e-9));
        Assert.InRange(values.Average(value => Math.Abs(value - Math.Round(value)) > 0.25 ? 1.0 : 0), 0.4, 0.55);

        TrainingData mixture = Curves(30, 3, 1)
            .Map((row, _) => row with { Features = [.. row.Features.Select(x => x / row.Features.Sum())] })
            .Data();
        Assert.All(mixture.Units.Features.Undo(ProbeRows.Over(mixture.Sample).Features).Chunk(3), row => Assert.Equal(1, row.Sum(), 1e-6));
    }

    [Fact]
    public void A_band_allows_for_an_interaction_that_the_design_never_ran()
    {
        // The interaction is zero on both arms of the cross, and 0.25 in the corners.
        static double Truth(double[] x, double t) => (x[0] + x[1] + (x[0] - 0.5) * (x[1] - 0.5)) * (1 + t);
        GeneratedCurves cross = Curves(14, 2, 1)
            .Map((row, i) => row with { Features = i < 7 ? [i / 6.0, 0.5] : [0.5, (i - 7) / 6.0] })
            .Map((row, _) => row with { Values = [.. row.Points.Select(t => Truth(row.Features, t))] });
        CurveModel model = cross.FitLinear().At([0]);

        (double[] lower, double[] upper) = model.BandOf([1, 1]);
        Assert.InRange(Truth([1, 1], 0), lower[0], upper[0]);
        (lower, upper) = model.BandOf([0.5, 0.75]);
        Assert.InRange(upper[0] - lower[0], 0, 0.05);
    }

    [Fact]
    public void Runs_scattered_over_the_levels_of_many_features_keep_a_narrow_band()
    {
        static GeneratedCurves Runs(int count, int seed)
        {
            var random = new Random(seed + 100);
            return Curves(count, 10, seed)
                .Map((row, _) => row with { Features = [.. row.Features.Select(x => Math.Floor(5 * x))] })
                .Map((row, _) => row with { Values = [.. row.Points.Select(t => row.Features.Sum() * t + Families.Gauss(random, 0.05))] });
        }

        // A normal error's own band has an interval score of 4.7 deviations.
        Scores scores = Runs(200, 2).Score(Runs(150, 1).FitLinear());
        Assert.InRange(scores.IntervalScore / scores.Rmse, 4, 7);
    }

    [Fact]
    public void A_random_design_gets_no_such_allowance() =>
        Assert.Null(Assert.IsType<CalibratedUncertainty>(Curves(30, 3, 1).FitLinear().Predictor.Uncertainty).Design);

    [Fact]
    public void Fills_are_about_as_wrong_as_they_say()
    {
        GeneratedCurves whole = GeneratedCurves.Draw(80, 3, 1, 40, (x, random) =>
            t => x[0] * Math.Sin(2 * t) + x[1] * t * t + x[2] * Math.Max(0, t - 1) + 0.02 * (random.NextDouble() - 0.5)
        );
        ScaledData data = whole
            .Map((row, i) => row with
            {
                Values = [.. row.Values.Select((y, j) => (i % 4 == 0 && j >= 15) || (i % 4 == 1 && j % 3 == 1) ? double.NaN : y)],
            })
            .Scaled();
        CurveSet filled = data.Imputer.Fill(data.Sample);
        double size = filled.Average(curve => curve.Values.Sum(value => value * value));
        double ErrorOf(Curve curve) =>
            data.Convert(curve.With(whole.Rows[curve.Row].Values)).Minus(curve.Values).Values.Sum(error => error * error) / size;

        Curve[] stopped = [.. filled.Where(curve => curve.Row % 4 == 0)];
        Assert.InRange(stopped.Average(ErrorOf) / stopped.Average(curve => curve.FillVariance), 0.25, 4);
        Assert.All(stopped, curve => Assert.InRange(curve.Trust, 0, 0.05));
        Assert.All(filled.Where(curve => curve.Row % 4 == 1), curve => Assert.InRange(ErrorOf(curve), 0, 1e-4));
    }

    private static GeneratedCurves Curves(int count, int features, int seed) =>
        GeneratedCurves.Draw(count, features, seed, 5, (x, _) => t => x.Sum() * t);
}
