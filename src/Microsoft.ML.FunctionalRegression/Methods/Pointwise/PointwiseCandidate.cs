namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Per-point regression with each point's kernel and ridge chosen.</summary>
internal sealed class PointwiseCandidate(FitProblem problem, ScaledData data, PointHyperparameters[] perPoint, PointwiseTuner tuner)
    : ICandidate
{
    public ScaledData Data => data;

    public int Cost => 1;

    /// <summary>That of the point with the median ridge.</summary>
    public (Kernel Kernel, double Ridge)? Similarity
    {
        get
        {
            PointHyperparameters typical = perPoint.OrderBy(point => point.Ridge).ElementAt(perPoint.Length / 2);
            return (PointwiseSolver.KernelOf(typical, problem.Data), typical.Ridge);
        }
    }

    public MemberHyperparameters Describe() => new();

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        ScaledCurves training = data.Of(split.Training);
        PointHyperparameters[] chosen = retune ? tuner.Tune(training.EvenSubset(PointwiseBudgets.SearchCurves), workers) : perPoint;
        Expansion mean = new PointwiseSolver(data, training, workers).Solve(chosen).Mean;
        return HeldOutPredictions.Of(split.HeldOut, mean.Predict(split.HeldOut, workers));
    }

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut)
    {
        Workers workers = problem.Context.Workers;
        Solution solution = new PointwiseSolver(data, data.Sample, workers).Solve(perPoint, problem.Context.WarnOfJitter);
        if (!holdOut)
            return solution;

        IEnumerable<HeldOutPredictions> folds = problem.HoldOut.FinalFolds.Select(split => Try(split, retune: false, workers));
        return solution with { HeldOut = HeldOutPredictions.Join(folds) };
    }
}
