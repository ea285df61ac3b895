namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Some curves as unsmoothed components, on which parts are searched for.</summary>
internal sealed class ComponentFit
{
    /// <param name="labels">How the curves are prepared.</param>
    /// <param name="raw">The curves, with their raw labels.</param>
    /// <param name="workers">The threads.</param>
    public ComponentFit(PartLabels labels, CurveSet raw, Workers workers)
    {
        Labels = labels;
        Raw = raw;
        Curves = labels.Data.Imputer.Fill(labels.Data.Of(raw));
        Components = new CurveComponents(labels, Curves, KrfdBudgets.MostComponents, workers, isForSearch: true);
        Scores = new ScoreFit(Curves, Components.ScoresOf(Curves, workers), labels.Data.Source.Features);
        Squares = TrustedSquares(Scores.Scores.Clone());
    }

    public PartLabels Labels { get; }

    public CurveSet Raw { get; }

    public ScaledCurves Curves { get; }

    public CurveComponents Components { get; }

    public ScoreFit Scores { get; }

    /// <summary>Each component's summed squared scores.</summary>
    public double[] Squares { get; }

    public Interval All => new(0, Components.Count);

    /// <summary>Parts of other curves, cut to these curves' components. Components that are new go to the last part.</summary>
    public PartStart[] Cover(IEnumerable<PartStart> parts)
    {
        PartStart[] kept = [.. parts.Where(part => part.Band.Start < All.End)];
        kept[^1] = kept[^1] with { Band = kept[^1].Band with { End = All.End } };
        return kept;
    }

    /// <summary>Each component's summed squared error, given predicted scores of them all.</summary>
    public double[] SquaredErrors(Matrix predicted) =>
        TrustedSquares(predicted.Transpose().ScaleColumns(Curves.RootWeights).Add(Scores.Scores, -1));

    // The errors of guessed values would make every small component look unpredictable. The scores are overwritten.
    private double[] TrustedSquares(Matrix scores) =>
        scores.ScaleColumns([.. Curves.Select(curve => Math.Sqrt(curve.Trust))]).RowDots(scores);
}
