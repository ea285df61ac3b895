namespace Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;

/// <summary>One set's results. The seconds are those of all its fits, and the bytes those of its first saved model.</summary>
internal sealed record ScoreboardRow(string Name, Outcome Outcome, double Seconds, long Bytes)
{
    public required bool OnGrid { get; init; }

    public required bool HasNegativeLabels { get; init; }

    public required double OverMeanCurve { get; init; }

    public required double OverPeer { get; init; }

    public required double OverRelease { get; init; }

    public required double IntervalOverRelease { get; init; }
}
