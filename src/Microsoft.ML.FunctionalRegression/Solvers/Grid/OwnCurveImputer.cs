using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>
/// Fills a curve's holes from its own measured points and the covariance of all the curves, with no look at the features.
/// That keeps one curve's values out of another's, as held-out errors require, and works on a stream.
/// </summary>
internal sealed class OwnCurveImputer
{
    private const int Rounds = 6;
    private const int MostCurves = 1000;
    private const double NuggetShare = 0.02;

    private readonly Nodes _grid;
    private readonly Lazy<Gaussian> _curves;

    public OwnCurveImputer(CurveSet sample, Workers workers)
    {
        _grid = sample.RequiredGrid;
        _curves = new Lazy<Gaussian>(() =>
        {
            CurveSet some = sample.Spread(MostCurves);
            double[] measuredMean = GridValues.MeanCurve(sample);
            Gaussian model = Describe(some.Map(curve => Interpolate(curve, measuredMean)), workers);
            for (int round = 1; round < Rounds; round++)
                model = Describe(some.Map(curve => Condition(curve, model)), workers);
            return model;
        });
    }

    public static int[] Holes(Curve curve) =>
        curve.HasHoles ? [.. Enumerable.Range(0, curve.Values.Length).Where(j => double.IsNaN(curve.Values[j]))] : [];

    /// <summary>Curves with holes are copied; the others are shared.</summary>
    public CurveSet Fill(CurveSet curves) => curves.HasHoles ? curves.Map(curve => Condition(curve, _curves.Value)) : curves;

    private static Gaussian Describe(CurveSet complete, Workers workers)
    {
        double[] mean = GridValues.MeanCurve(complete);
        Matrix covariance = Product.Gram(GridValues.Weighted(complete.Map(curve => GridValues.Subtract(curve, mean)), workers), workers);
        covariance.Scale(1 / Math.Max(covariance.Diagonal().Average(), 1e-280));
        return new Gaussian(mean, Cholesky.Factor(_ => covariance.Clone().AddToDiagonal(NuggetShare), workers).Invert(workers));
    }

    private Curve Interpolate(Curve curve, double[] mean) => Complete(curve, mean, (holes, deviations) =>
        {
            int[] measured = [.. Enumerable.Range(0, deviations.Length).Except(holes)];
            return new Nodes(_grid.Points.SelectRows(measured))
                .StencilAt(_grid.Points.SelectRows(holes))
                .Apply([.. measured.Select(j => deviations[j])]);
        });

    private static Curve Condition(Curve curve, Gaussian model) => Complete(curve, model.Mean, (holes, deviations) =>
        {
            Matrix rows = model.Precision.SelectRows(holes);
            Cholesky factor = Cholesky.Factor(_ => rows.SelectColumns(holes).DiagonalBlock(new Interval(0, holes.Length)), Workers.Serial);
            return factor.Solve([.. Product.Apply(rows, deviations).Select(value => -value)]);
        });

    // The estimate gets the curve's deviations from the mean, zero at its holes, and returns the deviations there.
    private static Curve Complete(Curve curve, double[] mean, Func<int[], double[], double[]> estimate)
    {
        int[] holes = Holes(curve);
        if (holes.Length == 0)
            return curve;
        double[] values = [.. curve.Values],
            missing = estimate(holes, [.. values.Select((value, j) => double.IsNaN(value) ? 0 : value - mean[j])]);
        for (int i = 0; i < holes.Length; i++)
            values[holes[i]] = mean[holes[i]] + missing[i];
        return curve.With(values);
    }

    private sealed record Gaussian(double[] Mean, Matrix Precision);
}
