using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>
/// Fills a curve's holes from its own measured points and the covariance of all the curves, with no look at the features.
/// That keeps one curve's values out of another's, as held-out errors require, and works on a stream.
/// </summary>
internal sealed class OwnCurveImputer
{
    private const int Rounds = 4;
    private const int MostCurves = 1000;
    private const double NuggetShare = 0.02;

    private readonly Nodes _grid;
    private readonly double[] _mean;
    private readonly Lazy<Matrix> _precision;

    public OwnCurveImputer(CurveSet sample, Workers workers)
    {
        (_grid, _mean) = (sample.RequiredGrid, GridValues.MeanCurve(sample));
        _precision = new Lazy<Matrix>(() =>
        {
            CurveSet some = sample.Spread(MostCurves);
            Matrix precision = PrecisionOf(some.Map(Interpolate), workers);
            for (int round = 1; round < Rounds; round++)
                precision = PrecisionOf(some.Map(curve => Condition(curve, precision)), workers);
            return precision;
        });
    }

    public static int[] Holes(Curve curve) => curve.HasHoles ? [.. Enumerable.Range(0, curve.Values.Length).Where(j => double.IsNaN(curve.Values[j]))] : [];

    /// <summary>Curves with holes are copied; the others are shared.</summary>
    public CurveSet Fill(CurveSet curves) => curves.HasHoles ? curves.Map(curve => Condition(curve, _precision.Value)) : curves;

    private Matrix PrecisionOf(CurveSet complete, Workers workers)
    {
        Matrix covariance = Product.Gram(GridValues.Weighted(complete.Map(curve => GridValues.Subtract(curve, _mean)), workers), workers);
        covariance.Scale(1 / Math.Max(covariance.Diagonal().Average(), 1e-280));
        return Cholesky.Factor(_ => covariance.Clone().AddToDiagonal(NuggetShare), workers).Invert(workers);
    }

    private Curve Interpolate(Curve curve) => Complete(curve, (holes, deviations) =>
    {
        int[] measured = [.. Enumerable.Range(0, deviations.Length).Except(holes)];
        return new Nodes(_grid.Points.SelectRows(measured)).StencilAt(_grid.Points.SelectRows(holes)).Apply([.. measured.Select(j => deviations[j])]);
    });

    private Curve Condition(Curve curve, Matrix precision) => Complete(curve, (holes, deviations) =>
    {
        Matrix rows = precision.SelectRows(holes);
        Cholesky factor = Cholesky.Factor(_ => rows.SelectColumns(holes).DiagonalBlock(new Interval(0, holes.Length)), Workers.Serial);
        return factor.Solve([.. Product.Apply(rows, deviations).Select(value => -value)]);
    });

    // The estimate gets the curve's deviations from the mean, zero at its holes, and returns the deviations there.
    private Curve Complete(Curve curve, Func<int[], double[], double[]> estimate)
    {
        int[] holes = Holes(curve);
        if (holes.Length == 0)
            return curve;
        double[] values = [.. curve.Values], missing = estimate(holes, [.. values.Select((value, j) => double.IsNaN(value) ? 0 : value - _mean[j])]);
        for (int i = 0; i < holes.Length; i++)
            values[holes[i]] = _mean[holes[i]] + missing[i];
        return curve.With(values);
    }
}
