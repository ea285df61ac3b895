namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>θ = (HᵀH + λI)⁻¹Hᵀy for all the curves of a fit, with the plan's solver.</summary>
internal sealed class KrsfdSolver(FitProblem problem, ScaledData data, ProductDesign design, double leastSignal)
{
    private FitContext Context => problem.Context;

    private Workers Workers => problem.Context.Workers;

    // Either form is exact. Only the design shows how few distinct inputs and point functions a process needs.
    private bool IsSmallerAsSums =>
        Context.Settings.Solver == SparseSolverKind.Automatic
        && KrsfdBudgets.HasFewWeights(design, data.Sample)
        && design.WeightCount <= problem.Plan.MostWeights;

    /// <param name="holdOut">Whether to predict <see cref="HoldOut.Measured"/> as well.</param>
    public Solution Solve(bool holdOut) =>
        problem.Plan.Solver switch
        {
            SolverKind.Exact when IsSmallerAsSums => SolveFromSums(holdOut),
            SolverKind.Exact => SolveExactly(holdOut),
            SolverKind.Iterative => SolveIteratively(holdOut),
            _ => SolveFromSums(holdOut),
        };

    /// <summary>θ = Hᵀ(H Hᵀ + λI)⁻¹y.</summary>
    public static Matrix WeightsOf(DualSystem system, Workers workers)
    {
        DesignRows rows = system.Observations.Rows(workers);
        Matrix sums = rows.SumByCurve(system.Factor(workers).Solve(rows.Values, workers));
        return Product.TimesTransposed(sums, rows.Input.Transpose(workers), workers);
    }

    private Solution SolveExactly(bool holdOut)
    {
        HashSet<int> measured = holdOut ? [.. problem.HoldOut.Measured.Select(curve => curve.Group)] : [];
        Split split = Split.Of(data.Sample, curve => measured.Contains(curve.Group));
        var system = new DualSystem(new Observations(design, split.All, leastSignal));
        Context.WarnOfJitter(system.Factor(Workers));
        return Finish(system.Observations, system, WeightsOf(system, Workers)) with
        {
            HeldOut = holdOut ? ClosedFormHoldOut.Predict(system, split.HeldOut, Workers) : null,
        };
    }

    private Solution SolveIteratively(bool holdOut)
    {
        Context.Info($"{data.Sample.ObservationCount} observations are solved for by conjugate gradients.");
        List<HeldOutPredictions> folds = [];
        foreach (Split split in holdOut ? problem.HoldOut.FinalFolds : [])
        {
            Expansion mean = Iterate(data.Of(split.Training)).Mean;
            folds.Add(HeldOutPredictions.Of(split.HeldOut, mean.Predict(split.HeldOut, Workers)));
        }

        return Iterate(data.Sample) with { HeldOut = holdOut ? HeldOutPredictions.Join(folds) : null };
    }

    private Solution SolveFromSums(bool holdOut)
    {
        var solver = new SummedKrsfdSolver(design, data.Sample, problem.Data.Count, problem.Plan.MostWeights, Workers)
        {
            Inspect = Context.WarnOfJitter,
        };
        if (solver.WeightCount < design.WeightCount)
            Context.Info($"Of {design.WeightCount} weights, the {solver.WeightCount} that the data say most about are solved for.");
        return SummedFit.Run(problem, data, solver, holdOut);
    }

    private Solution Iterate(ScaledCurves curves)
    {
        var observations = new Observations(design, curves);
        var system = new IterativeSystem(observations, Context.Settings.MaximumIterations);
        Matrix rightSide = system.Project(observations.Rows(Workers).Values, Workers);
        IterationResult result = system.Solve(rightSide.ToRowMajor(), Workers);
        Context.WarnUnlessConverged(result, "The conjugate gradient solver");
        return Finish(observations, system, Matrix.FromRows(result.Solution, design.Input.Width));
    }

    private Solution Finish(Observations observations, IProductSystem system, Matrix weights) =>
        new(
            design.Expand(weights, Workers),
            observations.Rows(Workers).SquaredResidual(weights, Workers),
            observations.Curves.ObservationCount,
            JointPosterior.Over(system)
        );
}
