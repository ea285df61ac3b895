namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>One run that could be suggested.</summary>
/// <param name="Row">The model's features for it.</param>
/// <param name="Run">Its own features, if it comes from a region.</param>
/// <param name="Position">Its row, if it is one of the candidates.</param>
internal sealed record Choice(double[] Row, double[] Run, long Position = -1);

/// <summary>Where runs are chosen from, with the optimiser that suits it. It never offers a run of the history.</summary>
internal abstract class RunSource
{
    /// <summary>An even sample of the runs. It is all of them if they are few.</summary>
    public abstract Choice[] Sample { get; }

    /// <summary>Runs of high merit among many more than the sample has.</summary>
    public abstract Choice[] Shortlist(Func<double[][], double[]> merits, int count);

    /// <summary>Picks one run after another, each clear of those before. Fewer than were asked for if there are no more.</summary>
    public abstract Choice[] Maximize(Acquisition acquisition, Crowding crowding, RunSpacing spacing, int count);

    public abstract IDataView ToView(Choice[] chosen, IEnumerable<MemoryColumn> forecasts);

    /// <summary>The error for asking for more runs than there are.</summary>
    public abstract ArgumentException TooFew(int count, int found);

    /// <summary>Enough of a sample for choosing that many to be a choice.</summary>
    protected static int SampleSize(int count) => Math.Max(600, 3 * count);
}
