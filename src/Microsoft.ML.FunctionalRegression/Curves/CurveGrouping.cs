namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>Which curves are held out together. A fit and cross-validation both decide it here.</summary>
/// <param name="ByKey">Whether curves with one group key belong together.</param>
/// <param name="ByFeatures">Whether curves with identical features do.</param>
/// <param name="Abandoned">Whether a kind of link was given up, because it left too few groups to hold out.</param>
internal sealed record CurveGrouping(bool ByKey, bool ByFeatures, bool Abandoned = false)
{
    // With fewer distinct inputs than this, each measured several times, the data are a designed experiment: the
    // question is how those very settings differ, and holding a whole setting out would ask another.
    private const int FewestHeldOutSettings = 12;
    private const int DesignReplicates = 3;

    // Whether some curves are exact copies of others, which only their rows then tell apart.
    private bool HasCopies { get; init; }

    /// <summary>Puts a fit's curves in an order that does not depend on the rows' own.</summary>
    /// <returns>The curves with their groups numbered and side by side, and the rule that was used.</returns>
    public static (Curve[] Curves, CurveGrouping Rule) Arrange(IEnumerable<Curve> unordered, bool sharesFolds = false)
    {
        Curve[] curves = CurveOrder.Sort(unordered, ignoresLabels: sharesFolds);
        Marks[] marks = Array.ConvertAll(curves, curve => new Marks(curve.Key, VectorComparer.Hash(curve.Features)));
        int distinct = marks.DistinctBy(mark => mark.Features).Count();
        bool byFeatures = distinct > 1 && (distinct >= FewestHeldOutSettings || curves.Length < DesignReplicates * distinct);

        bool hasCopies = curves.DistinctBy(curve => curve.Fingerprint).Count() < curves.Length;
        CurveGrouping rule = Choose(marks, byFeatures, fewestGroups: 2) with { HasCopies = hasCopies };
        int[] groups = rule.Number(marks);
        return ([.. curves.Select((curve, i) => curve with { Group = groups[i] }).OrderBy(curve => curve.Group)], rule);
    }

    /// <summary>
    /// Both kinds of link, if they leave enough groups. Otherwise that by features is given up, or the key if it joins every curve.
    /// </summary>
    public static CurveGrouping Choose(IReadOnlyList<Marks> curves, bool byFeatures, int fewestGroups)
    {
        CurveGrouping both = new(ByKey: true, byFeatures);
        int count = both.CountGroups(curves);
        if (count >= fewestGroups)
            return both;

        CurveGrouping keyAlone = new(ByKey: true, ByFeatures: false, Abandoned: true);
        CurveGrouping featuresAlone = new(ByKey: false, byFeatures, Abandoned: true);
        if (keyAlone.CountGroups(curves) > count)
            return keyAlone;
        return count == 1 && featuresAlone.CountGroups(curves) > 1 ? featuresAlone : both;
    }

    /// <summary>What a streamed curve shares with the rest of its group.</summary>
    public ulong MarkOf(Curve curve)
    {
        if (ByKey && curve.Key is ulong key)
            return key;
        if (ByFeatures)
            return VectorComparer.Hash(curve.Features);
        return HasCopies ? (ulong)curve.Row : curve.Fingerprint;
    }

    public int CountGroups(IReadOnlyList<Marks> curves) => Number(curves).Where((first, i) => first == i).Count();

    /// <summary>For each curve, the index of the first curve that it is linked to, directly or not.</summary>
    public int[] Number(IReadOnlyList<Marks> curves)
    {
        int[] parents = [.. Enumerable.Range(0, curves.Count)];
        int Root(int index)
        {
            while (parents[index] != index)
                index = parents[index] = parents[parents[index]];
            return index;
        }

        void Link(Dictionary<ulong, int> firsts, ulong mark, int index)
        {
            if (firsts.TryAdd(mark, index))
                return;
            (int one, int other) = (Root(firsts[mark]), Root(index));
            parents[Math.Max(one, other)] = Math.Min(one, other);
        }

        Dictionary<ulong, int> features = [];
        Dictionary<ulong, int> keys = [];
        for (int i = 0; i < curves.Count; i++)
        {
            if (ByFeatures)
                Link(features, curves[i].Features, i);
            if (ByKey && curves[i].Key is ulong key)
                Link(keys, key, i);
        }

        return [.. Enumerable.Range(0, curves.Count).Select(Root)];
    }

    /// <summary>The hashes of a curve's group key, if it has one, and of its features.</summary>
    public readonly record struct Marks(ulong? Key, ulong Features);
}
