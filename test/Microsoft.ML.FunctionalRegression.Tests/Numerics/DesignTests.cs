using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Validation;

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

    // The features have equal effects, so an interaction's prior variance is 6 × ½ × ½, and a curvature's 2 × ½ × ½.
    [Theory]
    [InlineData(new double[] { 0, 0, -1, 0, -0.5, 0, 0.5, 0, 1, 0, 0, -1, 0, -0.5, 0, 0.5, 0, 1 }, 0.5, -0.8, 1.5 * 0.16)]
    [InlineData(new double[] { 0, 0, -1, 0, -0.5, 0, 0.5, 0, 1, 0, 0, -1, 0, -0.5, 0, 0.5, 0, 1 }, 0.3, 0, 0)]
    [InlineData(new double[] { -1, -1, -1, -0.3, -1, 0.3, -1, 1, 1, -1, 1, -0.3, 1, 0.3, 1, 1 }, 0.5, 0.1, 0.5 * 0.75 * 0.75)]
    public void A_term_that_a_design_leaves_untested_keeps_its_prior_variance(double[] runs, double a, double b, double expected)
    {
        var domain = new Kernels.KernelDomain([new(-1, 1, 0), new(-1, 1, 0)], [1, 1], [1, 1]);
        UntestedTerms terms = UntestedTermsFit.Of(Matrix.FromRows(runs, 2), domain, rows => rows.Clone(), errorShare: 1e-6, Workers.Serial);
        Assert.Equal(expected, terms.ShareOf(Matrix.FromRows([a, b], 2), 0, new Workspace(Workers.Serial)), tolerance: 0.005);
    }

    [Fact]
    public void A_random_design_tests_every_term()
    {
        TrainingData data = Curves(30, 3, 1).Data();
        Assert.Null(UntestedTermsFit.Of(data.Sample.Features, data.Features, rows => rows.Clone(), errorShare: 1e-3, Workers.Serial));
    }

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
