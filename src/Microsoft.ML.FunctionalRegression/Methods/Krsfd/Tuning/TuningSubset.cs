namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The part of some irregular curves that a search or a trial can afford.</summary>
internal static class TuningSubset
{
    /// <summary>A few points from many curves, which say more about the features than all the points of a few.</summary>
    /// <param name="all">The curves.</param>
    /// <param name="observations">The most observations to keep.</param>
    /// <param name="fewestPoints">Curves are left out rather than thinned further than this.</param>
    public static CurveSet Of(CurveSet all, int observations, int fewestPoints)
    {
        // Groups give their curves in pairs, so that what a group shares can be told from what a curve has alone.
        List<int> chosen = [];
        int total = 0;
        foreach (int index in InRounds(all, curvesPerRound: 2))
        {
            total += Math.Min(fewestPoints, all[index].Values.Length);
            if (total > observations)
                break;
            chosen.Add(index);
        }

        return Thin(all.Subset(chosen), observations);
    }

    /// <summary>
    /// For a model with no term for a group, which the likelihood would reward for memorising repeats: one curve of each group. Few
    /// groups lose only their exact copies.
    /// </summary>
    public static CurveSet WithoutRepeats(CurveSet curves)
    {
        if (curves.Groups.Length >= KrsfdBudgets.EnoughGroups)
            return curves.Subset(curves.Groups.Select(group => group.Start + curves[group.Start].Group % group.Length));

        double[] Contents(int i) => [.. curves[i].Features, .. curves[i].Points, .. curves[i].Values];
        return curves.Subset(Enumerable.Range(0, curves.Count).DistinctBy(Contents, VectorComparer.Instance));
    }

    /// <summary>Every curve, with the longest cut down until there are no more observations than that, or one point each.</summary>
    public static ScaledCurves Thin(ScaledCurves curves, int observations) => new([.. Thin((CurveSet)curves, observations)], null);

    /// <summary>The same for raw curves.</summary>
    public static CurveSet Thin(CurveSet curves, int observations)
    {
        int[] shortestFirst = [.. CurveSet.EvenOrder(curves.Count).OrderBy(i => curves[i].Values.Length)];
        var thinned = new Curve[curves.Count];
        int left = observations;
        foreach ((int done, int i) in shortestFirst.Index())
        {
            thinned[i] = Thin(curves[i], Math.Max(1, left / (curves.Count - done)), seed: (ulong)i);
            left -= thinned[i].Values.Length;
        }

        return new CurveSet(thinned, null);
    }

    private static IEnumerable<int> InRounds(CurveSet curves, int curvesPerRound) =>
        from turn in CurveSet.EvenOrder(curves.Groups.Length)
        let rows = curves.Groups[turn]
        from member in CurveSet.EvenOrder(rows.Length).Index()
        orderby member.Index / curvesPerRound
        select rows.Start + member.Item;

    // At random, not evenly: an even thinning would hide the close pairs that tell noise from fine detail.
    private static Curve Thin(Curve curve, int count, ulong seed)
    {
        if (count >= curve.Values.Length)
            return curve;

        int dimension = curve.Points.Length / curve.Values.Length;
        double[] PointAt(int i) => curve.Points[(i * dimension)..((i + 1) * dimension)];

        int[] inOrder = [.. Enumerable.Range(0, curve.Values.Length).OrderBy(i => curve.Points[i * dimension])];
        IEnumerable<int> ranks = Enumerable.Range(0, inOrder.Length).OrderBy(rank => VectorComparer.Mix((ulong)rank + (seed << 32)));
        int[] kept = [.. ranks.Take(count).Order().Select(rank => inOrder[rank])];
        return curve with
        {
            Points = [.. kept.SelectMany(PointAt)],
            Values = Array.ConvertAll(kept, i => curve.Values[i]),
            Noise = curve.Noise is null ? null : Array.ConvertAll(kept, curve.NoiseAt),
        };
    }
}
