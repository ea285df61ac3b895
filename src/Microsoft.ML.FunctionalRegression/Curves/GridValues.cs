namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>Values on a grid as solvers want them: one row a point, one column a curve, each scaled by the root of its weight.</summary>
internal static class GridValues
{
    public static Matrix Weighted(CurveSet curves, Workers workers, Matrix? reuse = null) =>
        curves.IsWeighted ? curves.ValuesByPoint(workers, reuse).ScaleColumns(curves.RootWeights) : curves.ValuesByPoint(workers, reuse);

    /// <summary>One where a value was measured, and zero at a hole.</summary>
    public static Matrix Measured(CurveSet curves) =>
        Matrix.Create(curves.RequiredGrid.Count, curves.Count, (j, i) => double.IsNaN(curves[i].Values[j]) ? 0 : 1);

    /// <summary>The weighted mean of the measured values at each point; zero where there are none.</summary>
    public static double[] MeanCurve(CurveSet curves) => MomentsOf(curves).Means;

    /// <summary>The same with holes filled first.</summary>
    public static double[] MeanOfFilled(ScaledCurves curves, Workers workers) =>
        MeanCurve(new OwnCurveImputer(curves, workers).FillAndWeigh(curves));

    /// <summary>For each group, or each that is wanted, the mean of the curves outside it.</summary>
    public static IEnumerable<(Interval Group, double[] Mean)> MeansOfOthers(CurveSet curves, Func<Interval, bool>? isWanted = null)
    {
        Moments all = MomentsOf(curves);
        foreach (Interval group in curves.Groups.Where(group => isWanted?.Invoke(group) ?? true))
        {
            Moments own = MomentsOf(Array.ConvertAll(group.ToArray(), index => curves[index]));
            var others = new double[all.Means.Length];
            for (int j = 0; j < others.Length; j++)
            {
                double weight = Math.Max(all.Weights[j] - own.Weights[j], 1e-9 * all.Weights[j] + double.Epsilon);
                others[j] = all.Means[j] + (all.Means[j] - own.Means[j]) * own.Weights[j] / weight;
            }

            yield return (group, others);
        }
    }

    /// <summary>The same means with one row for each curve from the first on.</summary>
    public static Matrix MeanOfOthersByCurve(CurveSet curves, int first = 0)
    {
        IEnumerable<(Interval Group, double[] Mean)> means = MeansOfOthers(curves, group => group.Start >= first);
        return Matrix.FromRows([.. means.SelectMany(entry => Enumerable.Repeat(entry.Mean, entry.Group.Length))]);
    }

    public static Moments MomentsOf(IReadOnlyList<Curve> curves)
    {
        var moments = new Moments(curves[0].Values.Length);
        foreach (Curve curve in curves)
            moments.Add(curve.Values, curve.Weight);
        return moments;
    }
}
