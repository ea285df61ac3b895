namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What large error bars excuse. The fit gives such values little weight, so keeping them does little harm.</summary>
internal static class NoisyValues
{
    // A variance above this many times the typical one is large.
    private const double LargeNoise = 2;

    // Three standard deviations, of bars that may be three times too small.
    private const double FarthestBars = 10;

    public static bool ExcusesCurve(CurveRow row)
    {
        double excess = 0;
        for (int i = 0; i < row.Noise.Length; i++)
            excess += double.IsNaN(row.Values[i]) ? 0 : row.Noise[i] - LargeNoise;
        return excess > 0;
    }

    /// <summary>Whether a value's bar is large, and reaches about where the curve's other values lie.</summary>
    public static bool ExcusesValue(CurveRow row, int place)
    {
        if (row.Noise.IsEmpty || row.Noise[place] <= LargeNoise)
            return false;
        double[] others = [.. row.Values.ToArray().Where((other, i) => i != place && !double.IsNaN(other))];
        double value = row.Values[place];
        return others.Length == 0
            || others.Min(other => Math.Abs(other - value)) <= (FarthestBars * row.Deviations[place]) + others.Max() - others.Min();
    }
}
