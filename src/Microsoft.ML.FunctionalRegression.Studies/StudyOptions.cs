namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>What every study can be told. All of it is optional.</summary>
public class StudyOptions
{
    /// <summary>The default options.</summary>
    public StudyOptions() { }

    private protected StudyOptions(StudyOptions shared)
    {
        (Ranges, TrainingData, Seed, Progress) = (shared.Ranges, shared.TrainingData, shared.Seed, shared.Progress);
        (IdColumnName, LabelColumnName, PointsColumnName) = (shared.IdColumnName, shared.LabelColumnName, shared.PointsColumnName);
        (CancellationToken, Say) = (shared.CancellationToken, shared.Say);
    }

    /// <summary>Where the features may lie. One that is not listed keeps its training range, and its steps, levels or scale.</summary>
    public IReadOnlyList<FeatureRange> Ranges { get; init; } = [];

    /// <summary>
    /// The data that the model was fitted to. A chain whose earlier steps change the features, by normalising or encoding
    /// them, needs it: the study is then of the chain's own input columns, in their own units.
    /// </summary>
    public IDataView? TrainingData { get; init; }

    /// <summary>The column that names the curves. Without it they are numbered from 1.</summary>
    public string IdColumnName { get; init; } = "Id";

    /// <summary>The column of measured or wanted values. NaN is "not measured".</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>The column of each curve's own points. Without it, they are the label's slot names or else the model's points.</summary>
    public string PointsColumnName { get; init; } = "Points";

    /// <summary>The same seed gives the same results.</summary>
    public int Seed { get; init; }

    /// <summary>Told the stage of the work, and the fraction of it that is done.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>Ends the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Takes the notes that would go to the log, for a tool that always shows them.</summary>
    internal Action<string>? Say { get; init; }

    /// <summary>The column of the measured values' standard deviations, for the studies that take them.</summary>
    internal virtual string? DeviationColumn => null;

    internal void Report(string stage, double fraction)
    {
        CancellationToken.ThrowIfCancellationRequested();
        Progress?.Report(new FitProgress(stage, fraction));
    }
}
