namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>KRSFD, the linear model or a Gaussian process on irregular curves, as far as its search has got.</summary>
internal sealed class KrsfdCandidate(FitProblem problem, DesignSearch search) : ICandidate
{
    private DesignSearch _search = search;

    public DesignParameters Parameters => _search.Parameters;

    public ScaledData Data => Parameters.Data;

    public bool IsPlain => Parameters is ProcessParameters { Family.IsPlain: true };

    public int Cost => 1;

    public (Kernel Kernel, double Ridge)? Similarity =>
        Parameters.Similarity() is (Kernel kernel, double ridge) ? (kernel, KrsfdPriors.UsableRidge(ridge)) : null;

    private FitContext Context => problem.Context;

    private KrsfdBudgets Budgets => KrsfdBudgets.For(Context.Settings);

    public MemberHyperparameters Describe() => Parameters.Describe();

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        DesignSearch tuned = _search;
        if (retune)
        {
            HashSet<int> heldOut = [.. split.HeldOut.Select(curve => curve.Group)];
            tuned = tuned with { Curves = tuned.Curves.Where(curve => !heldOut.Contains(curve.Group)) };
            tuned = tuned.Run(Budgets.RetuningEvaluations, workers);
        }

        ScaledCurves curves = TuningSubset.Thin(Data.Of(split.All), Budgets.TrialObservations);
        ProductDesign design = tuned.Parameters.TrialDesign(curves, workers);
        if (KrsfdBudgets.HasFewWeights(design, curves))
        {
            ScaledCurves training = curves.Subset(Enumerable.Range(0, split.Training.Count));
            var solver = new SummedKrsfdSolver(design, training, training.Count, int.MaxValue, workers);
            return HeldOutPredictions.Of(split.HeldOut, solver.Solve(solver.Sum(training)).Mean.Predict(split.HeldOut, workers));
        }

        var system = new DualSystem(new Observations(design, curves, KrsfdBudgets.LeastSignal(curves.Count)));
        return ClosedFormHoldOut.Predict(system, split.HeldOut, workers);
    }

    public Expansion FitTrial(CurveSet curves, Workers workers)
    {
        curves = TuningSubset.Thin(Data.Of(curves), Budgets.TrialObservations);
        ProductDesign design = Parameters.TrialDesign(curves, workers);
        var system = new DualSystem(new Observations(design, curves, KrsfdBudgets.LeastSignal(curves.Count)));
        return design.Expand(KrsfdSolver.WeightsOf(system, workers), workers);
    }

    public void Refine(CurveSet curves) =>
        _search = _search.On(curves, Budgets.RefiningObservations).Run(Budgets.RefiningEvaluations, Context.Workers);

    public Solution Solve(bool holdOut)
    {
        WarnOfBounds();
        int? inducingCount = problem.Plan.InducingCount;
        double width = Parameters.Input is null ? problem.Data.Features.Dimension : inducingCount ?? problem.Data.Sample.Count;
        Context.Reserve(KrsfdBudgets.InputBytes(width), $"A fit with {width} input functions", "Lower InducingCount, or leave it unset.");

        // The paper's models are solved exactly, since their posterior needs every observation.
        double leastSignal = Parameters is ProcessParameters ? KrsfdBudgets.LeastSignal(problem.Data.Count) : 0;
        var solver = new KrsfdSolver(problem, Data, Parameters.FinalDesign(Context.Workers), leastSignal);
        return solver.Solve(holdOut) with { InducingCount = inducingCount };
    }

    // The other bounds are where a term has vanished or the noise has, which does no harm.
    private void WarnOfBounds()
    {
        if (Parameters.Point.Overall.IsAtLowest)
        {
            Context.Warn(
                $"The point kernel's scale ended on the shortest that its centres allow, so the model may miss fine detail.",
                "Give more Centers, or resample the curves to a grid for Krfd."
            );
        }

        if (Parameters.Input?.Overall.IsAtLowest == true)
        {
            Context.Warn(
                $"The input kernel's scale ended on its lower bound, so the model takes hardly any two rows for alike.",
                "If some rows are repeats of one specimen, give them one group."
            );
        }
    }
}
