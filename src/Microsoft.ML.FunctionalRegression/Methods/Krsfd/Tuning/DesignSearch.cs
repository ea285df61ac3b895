namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Where a search has got to. Every step gives a new one, so searches can branch and run side by side.</summary>
/// <param name="Parameters">Their values.</param>
/// <param name="Curves">The raw curves on which the likelihood is taken.</param>
/// <param name="Context">The fit.</param>
internal sealed record DesignSearch(DesignParameters Parameters, CurveSet Curves, FitContext Context)
{
    /// <summary>Minus the log posterior, up to a constant that depends on the curves and the label's scale.</summary>
    public double Score { get; private init; } = double.PositiveInfinity;

    /// <summary>Whether many features each have a scale of their own.</summary>
    private bool IsFine { get; init; }

    private Curvature Curvature { get; init; } = Curvature.Unknown;

    public DesignSearch WithInputKind(KernelKind kind) => With(parameters => parameters.Input?.Kind = kind);

    public DesignSearch WithPointKind(KernelKind kind) => With(parameters => parameters.Point.Kind = kind);

    /// <summary>The same search on a subset of other curves, with a scale for each of many features if they are enough.</summary>
    public DesignSearch On(CurveSet curves, int observations)
    {
        CurveSet subset = Parameters.Subset(curves, observations);
        bool isFine = subset.Count >= KrsfdBudgets.CurvesPerScale * subset.FeatureCount;
        bool keepsParameters = isFine == IsFine || Parameters.Space.Coarse.Length == Parameters.Space.All.Length;
        return this with { Curves = subset, IsFine = isFine, Curvature = keepsParameters ? Curvature : Curvature.Unknown };
    }

    public DesignSearch Run(int evaluations, Workers workers)
    {
        if (!Parameters.Space.IsLearned || Curves.Count == 0)
            return this;

        DesignParameters moved = Parameters.Copy();
        Func<double> objective = moved.Objective(Curves.Map(moved.Data.Convert), workers);
        var minimizer = new Minimizer(IsFine ? moved.Space.All : moved.Space.Coarse, objective, Context) { Curvature = Curvature };
        double score = minimizer.Run(evaluations, KrsfdBudgets.Tolerance);
        return this with { Parameters = moved, Score = score, Curvature = minimizer.Curvature };
    }

    /// <summary>The best of some searches on the same curves and scale. An earlier one wins a near tie.</summary>
    public static DesignSearch Best(IEnumerable<DesignSearch> searches) =>
        searches.Aggregate((best, next) => next.Score < best.Score - KrsfdBudgets.ClearMargin ? next : best);

    private DesignSearch With(Action<DesignParameters> change)
    {
        DesignParameters changed = Parameters.Copy();
        change(changed);
        return this with { Parameters = changed };
    }
}
