namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What stands out in a curve.</summary>
/// <param name="Curve">The curve, with holes for the values that are hidden from the tests.</param>
/// <param name="Places">Where its odd values are; null if the whole curve is odd.</param>
/// <param name="MayBeReal">Whether it is only named, and not left out.</param>
internal sealed record Finding(Curve Curve, HashSet<int>? Places, bool MayBeReal)
{
    /// <summary>The odd places counted without the holes, which makes them the same in the source's row.</summary>
    public HashSet<int>? Measurements()
    {
        if (Places is not { } odd)
            return null;

        IEnumerable<int> measured = Enumerable.Range(0, Curve.Values.Length).Where(place => !double.IsNaN(Curve.Values[place]));
        return [.. measured.Index().Where(entry => odd.Contains(entry.Item)).Select(entry => entry.Index)];
    }
}
