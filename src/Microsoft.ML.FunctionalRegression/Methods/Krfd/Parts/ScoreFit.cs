namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A band of scores, and where the search for its parameters starts.</summary>
internal sealed record PartStart(Interval Band, PartParameters Parameters);

/// <summary>A band's parameters after a search.</summary>
/// <param name="Band">Its scores.</param>
/// <param name="Parameters">The best that were found.</param>
/// <param name="Value">The objective there, which compares kinds of kernel.</param>
/// <param name="Predicted">Each group's scores as the other groups predict them, with one row a curve.</param>
internal sealed record TunedPart(Interval Band, PartParameters Parameters, double Value, Matrix Predicted)
{
    public PartStart AsStart() => new(Band, Parameters);
}

/// <summary>A few numbers for each of some curves, on which parts are searched for.</summary>
/// <param name="Curves">Their features, weights and groups.</param>
/// <param name="Scores">One row a score and one column a curve, scaled by the roots of the weights.</param>
/// <param name="Features">The features' domain.</param>
internal sealed record ScoreFit(CurveSet Curves, Matrix Scores, KernelDomain Features)
{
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
            ScoreFit band = Of(start.Band);
            ScoreFit seen = band.Subset([.. CurveSet.EvenOrder(Curves.Count).Take(mostCurves).Order()]);
            double value = new PartObjective(seen.Trusted(), scratch).Descend(parameters, evaluations, context);
            if (parameters.FillRidge.IsLearned)
                new PartObjective(seen, scratch).LearnFillRidge(parameters, context);

            KernelSystem system = parameters.ToKernel().Factor(Curves, workers, scratch.Factor(Curves.Count));
            Matrix predicted = system.PredictHeldOut(band.Scores, Curves.Groups, Curves.RootWeights, workers);
            return new TunedPart(start.Band, parameters, value, predicted);
        });

    /// <summary>A whole search with each of the smooth kinds of kernel, and the better of them.</summary>
    public TunedPart TuneSmooth(PartStart start, int mostCurves, FitProblem problem)
    {
        int evaluations = KrfdBudgets.For(problem).PartSearching;
        TunedPart With(KernelKind kind) =>
            Tune(start with { Parameters = start.Parameters.Restart(kind) }, evaluations, mostCurves, problem.Context);
        TunedPart[] both = [With(KernelKind.Matern52), With(KernelKind.Gaussian)];
        return both.OrderBy(part => part.Value + KrfdPriors.SmoothnessMargin(part.Parameters.Kernel.Kind)).First();
    }

    /// <summary>The scores of a split's held-out curves, each as the other groups predict it, with one row a curve.</summary>
    /// <param name="split">Its curves are these.</param>
    /// <param name="kernel">The part's kernel.</param>
    /// <param name="retuned">If given, its search goes on for a few evaluations on the training curves, and gives the kernel.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="workers">The threads.</param>
    public Matrix PredictHeldOut(Split split, PartKernel kernel, PartParameters? retuned, FitProblem problem, Workers workers)
    {
        Matrix Predict(PartKernel own, Matrix? storage) =>
            own.Factor(Curves, workers, storage).PredictHeldOut(Scores, split.HeldOutGroups, Curves.RootWeights, workers);
        if (retuned?.Copy() is not { } parameters)
            return Predict(kernel, storage: null);

        return parameters.Scratch.Use(Curves.Count, scratch =>
        {
            ScoreFit training = this with { Curves = split.Training, Scores = Scores.Leading(Scores.Rows, split.Training.Count) };
            new PartObjective(training.Trusted(), scratch).Descend(parameters, KrfdBudgets.For(problem).Retuning, problem.Context);
            return Predict(parameters.ToKernel(), scratch.Factor(Curves.Count));
        });
    }

    /// <summary>The part that predicts one band.</summary>
    public Part Solve(Interval band, PartKernel kernel, KernelSystem system, Workers workers)
    {
        Matrix weights = Of(band).Scores;
        double[] constants = system.Solve(weights, workers);
        Matrix onBasis = weights.ScaleColumns(Curves.RootWeights).Grow(weights.Rows, Curves.Count + 1);
        onBasis.SetColumn(Curves.Count, constants);
        return new Part(Basis.Of(kernel.Kernel.On(Curves.Features), constant: true), onBasis, band.ToArray());
    }

    public ScoreFit Of(Interval band) => this with { Scores = Scores.SelectRows(band.ToArray()) };

    public ScoreFit Subset(int[] curves) => this with { Curves = Curves.Subset(curves), Scores = Scores.SelectColumns(curves) };

    // The curves that are not mostly guesses, if they are enough. Guesses are wrong in a smooth way, and a search that saw them would
    // take the measured curves for the noisy ones.
    private ScoreFit Trusted()
    {
        const double LeastTrust = 0.1;
        const int FewestCurves = 10;
        int[] trusted = [.. Enumerable.Range(0, Curves.Count).Where(i => Curves[i].Trust >= LeastTrust)];
        return trusted.Length < FewestCurves || trusted.Length == Curves.Count ? this : Subset(trusted);
    }
}
