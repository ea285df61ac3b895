namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>How many runs to suggest, what they are chosen from, and what they must achieve.</summary>
public sealed class SuggestionOptions : StudyOptions
{
    internal const int MostRuns = 1000;

    /// <summary>The default options.</summary>
    public SuggestionOptions() { }

    internal SuggestionOptions(StudyOptions shared)
        : base(shared) { }

    /// <summary>The number of runs, from 1 to 1,000. The default is 1, and for a first design 5 for each feature that varies.</summary>
    public int? Count { get; init; }

    /// <summary>Features that must add up to a constant. Sums that every training row keeps need not be given.</summary>
    public IReadOnlyList<FeatureSum> Sums { get; init; } = [];

    /// <summary>Linear conditions on the features, such as <c>a+2*b&lt;=6</c>.</summary>
    public IReadOnlyList<string> Constraints { get; init; } = [];

    /// <summary>The quantity that <c>SuggestForQuantities</c> raises, such as <c>peak</c>.</summary>
    public string? Maximize { get; init; }

    /// <summary>The quantity that it lowers, such as <c>width</c>.</summary>
    public string? Minimize { get; init; }

    /// <summary>Bounds on quantities, such as <c>peakAt&gt;=518</c>. A run's merit is weighed by its chance of meeting them all.</summary>
    public IReadOnlyList<string> Requirements { get; init; } = [];

    /// <summary>The features of runs that failed. They are not suggested again, and neither are runs that are likely to fail too.</summary>
    public IDataView? Failed { get; init; }

    /// <summary>The features of runs that are under way. They count as members of the batch.</summary>
    public IDataView? Pending { get; init; }

    /// <summary>
    /// Rows to choose from, with the columns that the model reads, in place of ranges, sums and constraints. They are read several
    /// times, and never all held in memory.
    /// </summary>
    public IDataView? Candidates { get; init; }

    internal void Check(bool isForQuantities = false)
    {
        if (Count is < 1 or > MostRuns)
            throw new ArgumentException($"The number of runs must be from 1 to {MostRuns}, not {Count}.");
        if (Candidates is not null && Ranges.Count + Sums.Count + Constraints.Count > 0)
            throw new ArgumentException("Candidates are taken as they are, so they cannot be combined with ranges, sums or constraints.");
        if (Maximize is not null && Minimize is not null)
            throw new ArgumentException("One quantity can be raised or lowered. Make the other a requirement.");
        if (isForQuantities && (Maximize ?? Minimize) is null && Requirements.Count == 0)
            throw new ArgumentException("Name a quantity to raise or lower, or give requirements.");
        if (!isForQuantities && (Maximize ?? Minimize) is not null)
            throw new ArgumentException("Only SuggestForQuantities raises or lowers a quantity.");
    }
}
