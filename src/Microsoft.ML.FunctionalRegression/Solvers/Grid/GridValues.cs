using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>
/// A set's values as the solvers want them: one row a point, one column a curve, each curve scaled by the root of its weight.
/// </summary>
internal static class GridValues
{
    public static Matrix Weighted(CurveSet curves, Workers workers, Matrix? reuse = null) =>
        curves.IsWeighted ? curves.ValuesByPoint(workers, reuse).ScaleColumns(curves.RootWeights) : curves.ValuesByPoint(workers, reuse);

    /// <summary>One where a value was measured, and zero at a hole.</summary>
    public static Matrix Measured(CurveSet curves) =>
        Matrix.Create(curves.RequiredGrid.Count, curves.Count, (j, i) => double.IsNaN(curves[i].Values[j]) ? 0 : 1);

    /// <summary>The weighted mean of the measured values at each point; zero where there are none.</summary>
    public static double[] MeanCurve(CurveSet curves) => MomentsOf(curves).Means;

    /// <summary>The same with holes filled first: a mean of whichever curves were measured jumps from point to point.</summary>
    public static double[] MeanOfFilled(CurveSet curves, Workers workers) => MeanCurve(new OwnCurveImputer(curves, workers).Fill(curves));

    /// <summary>Each curve minus the mean of the curves outside its group: the held-out error of the mean curve.</summary>
    public static CurveSet FromMeanOfOthers(CurveSet curves)
    {
        Moments all = MomentsOf(curves);
        return new CurveSet(
            [
                .. curves.Groups.SelectMany(group =>
                {
                    Curve[] members = [.. group.ToArray().Select(index => curves[index])];
                    Moments own = MomentsOf(members);
                    double[] others =
                    [
                        .. all.Means.Select(
                            (mean, j) =>
                                mean
                                + (mean - own.Means[j])
                                    * own.Weights[j]
                                    / Math.Max(all.Weights[j] - own.Weights[j], 1e-9 * all.Weights[j] + double.Epsilon)
                        ),
                    ];
                    return members.Select(curve => Subtract(curve, others));
                }),
            ],
            curves.Grid
        );
    }

    public static Curve Subtract(Curve curve, double[] values)
    {
        var difference = new double[values.Length];
        TensorPrimitives.Subtract(curve.Values, values, difference);
        return curve.With(difference);
    }

    /// <summary>What KRFD would have to predict for each held-out curve, beyond the part that it does not smooth.</summary>
    public static Matrix HeldOutTargets(CurveSet curves, bool standardized, Workers workers) =>
        Weighted(standardized ? FromMeanOfOthers(curves) : curves, workers);

    /// <summary>The held-out errors once the predictions, targets − errors, have been smoothed along the curve.</summary>
    public static Matrix AfterSmoothing(Matrix targets, Matrix errors, Matrix smoother, Workers workers) =>
        Product.Multiply(smoother, errors.Clone().Add(targets, -1).Transpose(workers), workers).Add(targets);

    private static Moments MomentsOf(IReadOnlyList<Curve> curves)
    {
        var moments = new Moments(curves[0].Values.Length);
        foreach (Curve curve in curves)
            moments.Add(curve.Values, curve.Weight);
        return moments;
    }
}
