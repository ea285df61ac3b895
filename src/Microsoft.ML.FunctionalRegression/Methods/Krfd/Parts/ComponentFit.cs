namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A band of components, and where the search for its parameters starts.</summary>
internal sealed record PartStart(Interval Band, PartParameters Parameters);

/// <summary>A band's parameters after a search.</summary>
/// <param name="Band">Its components.</param>
/// <param name="Parameters">The best that were found.</param>
/// <param name="Value">The objective there, which compares kinds of kernel.</param>
/// <param name="Predicted">Each group's scores as the other groups predict them, with one row a curve.</param>
internal sealed record TunedPart(Interval Band, PartParameters Parameters, double Value, Matrix Predicted)
{
    public PartStart AsStart() => new(Band, Parameters);
}

/// <summary>Some curves as unsmoothed components, on which parts are searched for.</summary>
internal sealed class ComponentFit
{
    private readonly Matrix _scores;

    /// <param name="labels">How the curves are prepared.</param>
    /// <param name="raw">The curves, with their raw labels.</param>
    /// <param name="workers">The threads.</param>
    public ComponentFit(PartLabels labels, CurveSet raw, Workers workers)
    {
        Labels = labels;
        Raw = raw;
        Curves = labels.Data.Imputer.Fill(labels.Data.Of(raw));
        Components = new CurveComponents(labels, Curves, KrfdBudgets.MostComponents, workers, isForSearch: true);
        _scores = Components.ScoresOf(Curves, workers);
        Squares = TrustedSquares(_scores.Clone());
    }

    public PartLabels Labels { get; }

    public CurveSet Raw { get; }

    public CurveSet Curves { get; }

    public CurveComponents Components { get; }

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

    /// <summary>Searches from a copy of the start, on one thread, and then predicts every curve.</summary>
    /// <param name="start">The band and its first parameters.</param>
    /// <param name="evaluations">The most to make.</param>
    /// <param name="mostCurves">The search sees no more than this many.</param>
    /// <param name="context">The fit.</param>
    public TunedPart Tune(PartStart start, int evaluations, int mostCurves, FitContext context) =>
        start.Parameters.Scratch.Use(Curves.Count, scratch =>
        {
            Workers workers = scratch.Workspace.Workers;
            PartParameters parameters = start.Parameters.Copy();
            Matrix scores = _scores.SelectRows(start.Band.ToArray());
            int[] seen = [.. CurveSet.EvenOrder(Curves.Count).Take(mostCurves).Order()];
            (CurveSet some, Matrix theirs, KernelDomain features) = (Curves.Subset(seen), scores.SelectColumns(seen), Labels.Data.Source.Features);
            double value = PartObjective.OfTrusted(some, theirs, features, scratch).Descend(parameters, evaluations, context);
            if (parameters.FillRidge.IsLearned)
                new PartObjective(some, theirs, features, scratch).LearnFillRidge(parameters, context);

            KernelSystem system = parameters.ToKernel().Factor(Curves, workers, scratch.Factor(Curves.Count));
            return new TunedPart(start.Band, parameters, value, system.PredictHeldOut(scores, Curves.Groups, Curves.RootWeights, workers));
        });

    /// <summary>The likelihood of all the components under one kernel.</summary>
    public PartObjective SharedObjective(PartScratch scratch) => new(Curves, _scores, Labels.Data.Source.Features, scratch);

    /// <summary>Each component's summed squared error, given predicted scores of them all.</summary>
    public double[] SquaredErrors(Matrix predicted) =>
        TrustedSquares(predicted.Transpose().ScaleColumns(Curves.RootWeights).Add(_scores, -1));

    // The errors of guessed values would make every small component look unpredictable. The scores are overwritten.
    private double[] TrustedSquares(Matrix scores) =>
        scores.ScaleColumns([.. Curves.Select(curve => Math.Sqrt(curve.Trust))]).RowDots(scores);
}
