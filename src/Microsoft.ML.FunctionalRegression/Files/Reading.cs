namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>What came of reading a file or a folder.</summary>
/// <param name="File">The table, or the first of several, for the description and for what a model remembers.</param>
/// <param name="Curves">The curves.</param>
/// <param name="Layout">The layout.</param>
/// <param name="LayoutName">What the description calls it.</param>
/// <param name="Notes">What was skipped or assumed.</param>
internal sealed record Reading(CurveTable File, FileCurves Curves, CurveFileLayout Layout, string LayoutName, IEnumerable<string> Notes)
{
    public IReadOnlyList<string> FeatureNames { get; init; } = File.Attributes.FeatureNames;

    /// <summary>Where each output was read apart: the second file as it was joined to the others.</summary>
    public FeaturesFile[] OtherSeconds { get; init; } = [];
}
