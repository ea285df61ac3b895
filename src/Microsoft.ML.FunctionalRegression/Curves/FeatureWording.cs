namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>How messages refer to a feature.</summary>
internal static class FeatureWording
{
    /// <summary>The feature's name in quotes, or its place if it has no name.</summary>
    public static string Name(IReadOnlyList<string> names, int feature) =>
        names.ElementAtOrDefault(feature) is { Length: > 0 } name ? $"'{name}'" : $"number {feature} (counted from 0)";
}
