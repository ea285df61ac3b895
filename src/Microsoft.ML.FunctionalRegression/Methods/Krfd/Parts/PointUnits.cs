using MathNet.Numerics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>What a member of parts divides each point of the grid by.</summary>
internal enum PointScaling
{
    None,

    /// <summary>Its standard deviation, for outputs that have nothing in common.</summary>
    Own,

    /// <summary>The trend of those along the curve. A peak then still counts for more than the noise beside it.</summary>
    Trend,
}

internal static class PointUnits
{
    // A point that does not vary keeps a unit that can be divided by.
    private const double LeastUnit = 1e-12;

    // Points whose units would differ by more than this factor are also fitted in them.
    private const double UnlikePoints = 30;

    public static PointScaling ScalingOf(MemberHyperparameters member) =>
        !member.ScalesPoints ? PointScaling.None
        : member.ScalesByTrend ? PointScaling.Trend
        : PointScaling.Own;

    public static MemberHyperparameters Describe(PointScaling scaling) =>
        new() { ScalesPoints = scaling != PointScaling.None, ScalesByTrend = scaling == PointScaling.Trend };

    /// <summary>The scalings that would make a difference.</summary>
    public static IEnumerable<PointScaling> WorthTrying(ScaledData data) =>
        from scaling in (PointScaling[])[PointScaling.Own, PointScaling.Trend]
        let units = Of(data, scaling)
        where units.Max() > UnlikePoints * MathNet.Numerics.Statistics.Statistics.LowerQuartile(units)
        select scaling;

    public static double[] Of(ScaledData data, PointScaling scaling)
    {
        Nodes grid = data.Sample.RequiredGrid;
        if (scaling == PointScaling.None)
            return MatrixArithmetic.Repeat(1, grid.Count);

        Moments moments = GridValues.MomentsOf(data.Sample);
        double[] deviations = [.. Enumerable.Range(0, grid.Count).Select(j => Math.Max(LeastUnit, Math.Sqrt(moments.Variance(j))))];
        return scaling == PointScaling.Own ? deviations : TrendOf(deviations, grid);
    }

    // A straight line through their logarithms, against the points' order. That suits a decay on an even grid, and a power law on a
    // logarithmic one. A surface's points have no one order, and so no trend.
    private static double[] TrendOf(double[] deviations, Nodes grid)
    {
        int[] varying = [.. Enumerable.Range(0, deviations.Length).Where(j => deviations[j] > LeastUnit)];
        if (grid.Dimension > 1 || varying.Length < 2)
            return MatrixArithmetic.Repeat(1, deviations.Length);

        (double first, double slope) = Fit.Line([.. varying.Select(j => (double)j)], [.. varying.Select(j => Math.Log(deviations[j]))]);
        return [.. deviations.Select((_, j) => Math.Max(LeastUnit, Math.Exp(first + slope * Math.Clamp(j, varying[0], varying[^1]))))];
    }
}
