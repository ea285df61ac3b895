namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>What <c>InferFeatures</c> can be told besides what every study can.</summary>
public sealed class InferenceOptions : StudyOptions
{
    /// <summary>The default options.</summary>
    public InferenceOptions() { }

    internal InferenceOptions(StudyOptions shared)
        : base(shared) { }

    /// <summary>That of every measured value. With neither this nor a column, noise beyond the training curves' is estimated.</summary>
    public double? StandardDeviation { get; init; }

    /// <summary>A column laid out like the label, or with one number a row, of the measured values' standard deviations.</summary>
    public string? StandardDeviationColumnName { get; init; }

    /// <summary>Features that have one value in each group of curves.</summary>
    public IReadOnlyList<string> SharedFeatures { get; init; } = [];

    /// <summary>The column that names those groups. Without it, all the curves are the one group <c>all</c>.</summary>
    public string? GroupColumnName { get; init; }

    /// <summary>
    /// Whether to allow for a smooth discrepancy between the model and reality, whose size is learned. By default it is allowed for where
    /// standard deviations or shared features are given.
    /// </summary>
    public bool? LearnDiscrepancy { get; init; }

    internal override string? DeviationColumn => StandardDeviationColumnName;

    internal bool StatesNoise => StandardDeviation is not null || StandardDeviationColumnName is not null;

    internal bool Learns => LearnDiscrepancy ?? (StatesNoise || SharedFeatures.Count > 0);

    internal void Check()
    {
        if (StandardDeviation is double given && !(given >= 0 && double.IsFinite(given)))
            throw new ArgumentException($"The standard deviation must be a number of 0 or more, not {given}.");
        if (StandardDeviation is not null && StandardDeviationColumnName is not null)
            throw new ArgumentException("Give one standard deviation or a column of them, not both.");
        if (GroupColumnName is not null && SharedFeatures.Count == 0)
            throw new ArgumentException("Groups are of curves that share features. Name those features too.");
    }
}
