namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>What <c>AnalyzeSensitivity</c> can be told besides what every study can.</summary>
public sealed class SensitivityOptions : StudyOptions
{
    /// <summary>The default options.</summary>
    public SensitivityOptions() { }

    internal SensitivityOptions(StudyOptions shared)
        : base(shared) { }

    /// <summary>Features that add up to a constant. Sums that every training row keeps need not be given.</summary>
    public IReadOnlyList<FeatureSum> Sums { get; init; } = [];

    /// <summary>Quantities to find indices of as well, such as <c>peak</c> or <c>at(5)</c>.</summary>
    public IReadOnlyList<string> Quantities { get; init; } = [];
}
