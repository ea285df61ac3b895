using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Tests.Numerics;
using static Microsoft.ML.FunctionalRegression.Tests.Uncertainties.Families;

namespace Microsoft.ML.FunctionalRegression.Tests.Uncertainties;

public class FillInTests
{
    private static readonly Lazy<CurveModel> Own = new(() => Draw("own", 300, 1).FitLinear());

    [Theory]
    [InlineData(GridSize)]
    [InlineData(null)]
    public void A_few_points_bring_a_curve_as_near_as_its_noise_allows(int? gridSize)
    {
        GeneratedCurves test = Draw("own", 300, 2);
        CurveModel model = Draw("own", 300, 1, gridSize).FitLinear().At(test.Grid);
        (double error, double variance) = Judge(model, test, point => point % 5 == 0);

        // Without measurements the error is 0.5. The noise is 0.3, and five of them leave the best possible at 0.34.
        Assert.InRange(Math.Sqrt(error), 0.32, 0.36);
        Assert.InRange(variance / error, 0.88, 1.2);
    }

    [Fact]
    public void Half_of_a_smooth_curve_does_not_make_the_rest_seem_certain()
    {
        // Thirty waves, of which twenty curves cannot show all the mixtures.
        GeneratedCurves Waves(int count, int seed) =>
            GeneratedCurves.Draw(count, 3, seed, 101, (x, random) =>
            {
                var waves = Enumerable.Range(1, 30).Select(k => (Size: Gauss(random) / k, Phase: 7 * random.NextDouble())).ToArray();
                return t => Trend(x, t) + waves.Select((wave, k) => wave.Size * Math.Sin((k + 1) * t + wave.Phase)).Sum();
            });

        GeneratedCurves test = Waves(100, 2);
        CurveModel model = Waves(20, 1).FitLinear();
        (double error, double variance) = Judge(model, test, point => point <= 50);
        Assert.InRange(Math.Sqrt(error), 0, test.Score(model).Rmse);
        Assert.InRange(variance / error, 0.5, 2);
    }

    [Fact]
    public void A_local_feature_in_the_measured_half_does_not_spoil_the_other()
    {
        CurveModel model = Draw("feature, smooth", 200, 1).FitLinear();
        GeneratedCurves test = Draw("feature, smooth", 60, 2);
        GeneratedCurves bumped = test.Map((row, i) => row with { Values = [.. row.Values.Select((y, j) => j == 8 + i % 3 ? y + 2 : y)] });

        double unaided = Math.Sqrt(Judge(model, test, _ => false).Error);
        Assert.InRange(Math.Sqrt(Judge(model, bumped, point => point <= 10).Error), 0, 1.1 * unaided);
    }

    [Fact]
    public void A_curve_that_is_far_off_as_a_whole_is_followed_between_its_measurements()
    {
        CurveModel model = Draw("feature, smooth", 200, 1).FitLinear();
        double[] measured = [.. model.At([0.5, 1, 1.5]).Moments(Middle).Mean.Select(value => value + 5)];
        CurveModel between = model.At([0.75, 1.25]);
        double[] filled = Fill(between, Middle, [0.5, 1, 1.5], measured).Mean;
        Assert.All(filled.Zip(between.Moments(Middle).Mean), pair => Assert.InRange(pair.First - pair.Second, 4.5, 5.5));
    }

    [Fact]
    public void With_nothing_measured_it_is_the_prediction()
    {
        (double[] mean, double[] variance) = Own.Value.Moments(Middle);
        (double[] Mean, double[] Variance) filled = Fill(Own.Value, Middle, [0.3], [double.NaN]);
        Assert.Equal(mean, filled.Mean);
        Assert.Equal(variance, filled.Variance);
        Assert.Equal(mean, Fill(Own.Value, Middle, [], []).Mean);
    }

    [Fact]
    public void It_agrees_with_conditioning_on_the_reported_covariance()
    {
        CurveModel both = Own.Value.At([0.4, 1.2]);
        var covariance = new double[4];
        both.PredictCovariance(Middle, covariance);
        double[] prior = both.Moments(Middle).Mean;
        double gain = covariance[1] / covariance[3];

        (double[] mean, double[] variance) = Fill(Own.Value.At([0.4]), Middle, [1.2], [prior[1] + 0.5]);
        Assert.Equal(prior[0] + gain * 0.5, mean[0], 0.02);
        Assert.Equal(covariance[0] - gain * covariance[1], variance[0], 0.015);
    }

    [Fact]
    public void Exact_measurements_are_passed_through_however_far_they_are_from_the_prediction()
    {
        CurveModel model = Draw("feature, smooth", 200, 1).FitLinear().At([0.5, 1, 1.5]);
        double[] measured = [.. model.Moments(Middle).Mean.Select(value => value + 20)];
        Assert.Equal(measured, Fill(model, Middle, [0.5, 1, 1.5], measured).Mean, (a, b) => Math.Abs(a - b) < 0.1);
    }

    [Fact]
    public void Many_measurements_are_pooled_without_losing_what_they_say()
    {
        var random = new Random(1);
        double[] points = MathNet.Numerics.Generate.LinearSpaced(20_000, 0, 2);
        double[] values = Array.ConvertAll(points, t => Trend(Middle, t) + 0.6 * Math.Sin(t / 2) + Gauss(random, 0.3));
        (double[] mean, double[] variance) = Fill(Own.Value, Middle, points, values);
        Assert.Equal(Own.Value.Points.Select(t => Trend(Middle, t) + 0.6 * Math.Sin(t / 2)), mean, (a, b) => Math.Abs(a - b) < 0.05);
        Assert.All(variance, value => Assert.InRange(value, 0.075, 0.105));
    }

    [Fact]
    public void Pooling_keeps_the_total_precision_and_the_weighted_mean()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 3000).Select(_ => Gauss(random))];
        double[] noise = Array.ConvertAll(values, _ => 1 + random.NextDouble());
        Matrix points = Matrix.Create(values.Length, 2, (_, _) => random.NextDouble());
        ErrorReadings pooled = new ErrorReadings(points, points, values, noise).Pooled(50);
        Assert.Equal(50, pooled.Values.Length);
        Assert.Equal(noise.Sum(variance => 1 / variance), pooled.Noise.Sum(variance => 1 / variance), 1e-8);
        Assert.Equal(values.Zip(noise, (y, n) => y / n).Sum(), pooled.Values.Zip(pooled.Noise, (y, n) => y / n).Sum(), 1e-8);
    }

    [Fact]
    public void Features_that_are_not_finite_give_NaN()
    {
        (double[] mean, double[] variance) = Fill(Own.Value, [0.5, double.NaN, 0.5], [1], [1]);
        Assert.All(mean.Concat(variance), value => Assert.True(double.IsNaN(value)));
    }

    private static (double[] Mean, double[] Variance) Fill(CurveModel model, double[] features, double[] points, double[] values)
    {
        var mean = new double[model.PointCount];
        var variance = new double[model.PointCount];
        model.FillIn(features, points, values, mean, variance);
        return (mean, variance);
    }

    /// <summary>The mean squared error and the mean variance at the points that were not measured.</summary>
    private static (double Error, double Variance) Judge(CurveModel model, GeneratedCurves test, Func<int, bool> isMeasured)
    {
        List<(double Error, double Variance)> results = [];
        foreach (Row row in test.Rows)
        {
            double[] measured = [.. row.Values.Select((value, point) => isMeasured(point) ? value : double.NaN)];
            (double[] mean, double[] variance) = Fill(model, row.Features, test.Grid, measured);
            foreach (int point in Enumerable.Range(0, mean.Length).Where(point => !isMeasured(point)))
                results.Add((Math.Pow(mean[point] - row.Values[point], 2), variance[point]));
        }

        return (results.Average(result => result.Error), results.Average(result => result.Variance));
    }
}
