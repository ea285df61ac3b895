using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>The curves that a fit holds in memory.</summary>
public sealed class SurveyTests
{
    [Theory]
    [InlineData(0.05)]
    [InlineData(0)]
    public void Curves_that_are_mostly_zero_or_wholly_alike_are_sampled_at_every_dose(double noise)
    {
        var random = new Random(1);
        double[] grid = [.. Enumerable.Range(0, 64).Select(t => (double)t)];
        Row Dosed(int dose) => new([dose], grid, [.. grid.Select(t => t is > 9 and < 15 ? dose + noise * random.NextDouble() : 0)]);
        var curves = new GeneratedCurves([.. Enumerable.Range(0, 2000).Select(i => Dosed(i / 200))], grid);
        static CurveSet Sample(GeneratedCurves source) => new TrainingData(source, true, true, capacity: 300, Workers.Serial).Sample;

        CurveSet sample = Sample(curves);

        Assert.Equal(300, sample.Count);
        Assert.Equal(10, sample.CountBy(curve => curve.Features[0]).Count(dose => dose.Value >= 15));
        CurveSet reversed = Sample(curves with { Rows = [.. curves.Rows.Reverse()] });
        Assert.Equal(sample.Select(curve => curve.Fingerprint).Order(), reversed.Select(curve => curve.Fingerprint).Order());
    }

    [Fact]
    public void Exact_copies_of_a_few_curves_are_fitted_when_they_are_streamed()
    {
        double[] grid = [0, 1, 2];
        Row Dosed(double dose) => new([dose], grid, [0, dose, dose * dose]);
        var curves = new GeneratedCurves([.. Enumerable.Range(0, 1500).Select(i => Dosed(1 + i % 10))], grid);

        CurveModel model = curves.Fit(settings => settings with { ExactCurves = 600, Effort = Effort.Quick });

        var mean = new double[3];
        model.Predict([5], mean);
        Assert.Equal([0, 5, 25], mean, (a, b) => Math.Abs(a - b) < 0.05);
    }

    [Fact]
    public async Task Threads_that_ask_at_once_get_one_matrix_of_features()
    {
        double[] features = new double[200];
        Curve[] curves = [.. Enumerable.Repeat(new Curve(features, [], [0], 1), 3000)];
        for (int round = 0; round < 20; round++)
        {
            var set = new CurveSet(curves, grid: null);
            using var start = new Barrier(2);
            Matrix Ask()
            {
                start.SignalAndWait();
                return set.Features;
            }

            Task<Matrix> other = Task.Factory.StartNew(Ask, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            Assert.True(Ask().IsSameViewAs(await other));
        }
    }
}
