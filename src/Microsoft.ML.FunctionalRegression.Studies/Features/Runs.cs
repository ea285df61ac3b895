namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Small operations on runs and positions, which are arrays that nobody changes once they are made.</summary>
internal static class Runs
{
    public static double[] With(double[] run, int feature, double value)
    {
        double[] changed = [.. run];
        changed[feature] = value;
        return changed;
    }

    /// <summary>At most that many, evenly spaced.</summary>
    public static T[] Thin<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most ? [.. items] : [.. Enumerable.Range(0, most).Select(i => items[(int)((long)i * items.Count / most)])];
}
