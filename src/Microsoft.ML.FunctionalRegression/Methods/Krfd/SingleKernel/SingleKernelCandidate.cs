namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The paper's KRFD: one input kernel, a baseline if it helps, and a smoother along the curve.</summary>
internal sealed class SingleKernelCandidate(FitProblem problem, ScaledData data, Smoothing? smoothing) : ICandidate
{
    private const double HighestRaisedRidge = 1e-3;

    private readonly KrfdTuner _tuner = new(problem, data, smoothing);
    private readonly FitContext _context = problem.Context;

    public ScaledData Data => data;

    public bool IsLearned => _tuner.IsLearned;

    public int Cost => _tuner.Kernels.Baseline is null ? 1 : 2;

    public (Kernel Kernel, double Ridge)? Similarity => (_tuner.Kernels.Input, _tuner.Kernels.InputRidge);

    /// <inheritdoc cref="KrfdTuner.FeatureUnits"/>
    public double[] FeatureUnits => _tuner.FeatureUnits;

    public void Search() => _tuner.Search(data.Of(problem.HoldOut.Searched));

    public void Refine(CurveSet curves) => _tuner.Refine(data.Of(curves));

    public MemberHyperparameters Describe()
    {
        MemberHyperparameters member = new() { Kind = MemberKind.SingleKernel };
        return (_tuner.Smoother as NodeSmoother)?.Smoothing.Describe(member) ?? member;
    }

    public CurveHyperparameters Hyperparameters() => _tuner.Describe();

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        ScaledSplit scaled = split.On(data);
        KrfdKernels kernels = retune ? _tuner.Retune(scaled.Training, workers) : _tuner.Kernels;
        return KrfdTuner.FillsHolesByModel(scaled.All)
            ? Refit(KrfdSystems.Factor(scaled.Training, kernels, workers), scaled.HeldOut, workers)
            : InClosedForm(KrfdSystems.Factor(data.Imputer.Fill(scaled.All), kernels, workers), scaled, workers);
    }

    public Expansion FitTrial(CurveSet curves, Workers workers) =>
        Fit(KrfdSystems.Factor(data.Of(curves), _tuner.Kernels, workers), workers);

    public Solution Solve(bool holdOut)
    {
        _tuner.WarnOfBounds();
        Solution solution = SolveOnce(holdOut);
        while (DrownsInRounding(solution.Mean) && _tuner.LeastRidge < HighestRaisedRidge)
        {
            _tuner.RaiseRidges();
            solution = SolveOnce(holdOut);
        }

        if (_tuner.LeastRidge > 0)
            _context.Warn(
                $"Ridges below {_tuner.LeastRidge:G1} were raised to that.",
                "With these kernels, smaller ones leave only rounding error."
            );
        return solution;
    }

    private Solution SolveOnce(bool holdOut) =>
        problem.Plan.Solver == SolverKind.Exact ? SolveExactly(holdOut) : SolveOnInducingInputs(holdOut);

    private Solution SolveExactly(bool holdOut)
    {
        Workers workers = _context.Workers;
        Split split = problem.HoldOut.Final;
        ScaledCurves curves = data.Of(holdOut ? split.All : problem.Data.Sample);
        bool mayIterate =
            curves.Count >= KrfdBudgets.CostlyFactorCurves && !curves.HasHoles && (!holdOut || split.Training.Count > split.HeldOut.Count);
        KrfdSystems systems = KrfdSystems.Factor(curves, _tuner.Kernels, workers, mayIterate ? _tuner.Smoother : null);
        _context.WarnOfJitter(systems.Main.Factor);
        Solution solution = NewSolver(systems, workers).Solve();
        solution = solution with { Mean = _tuner.MeanCurve.AddTo(solution.Mean, workers) };
        return holdOut ? solution with { HeldOut = PredictFinal(systems, workers) } : solution;
    }

    private HeldOutPredictions PredictFinal(KrfdSystems systems, Workers workers)
    {
        ScaledSplit split = problem.HoldOut.Final.On(data);
        if (KrfdTuner.FillsHolesByModel(systems.Curves))
            return HeldOutPredictions.Join(problem.HoldOut.FinalFolds.Select(fold => Try(fold, retune: false, workers)));

        return systems.HasClosedForm
            ? InClosedForm(systems with { Curves = data.Imputer.Fill(systems.Curves) }, split, workers)
            : Refit(systems.Leading(split.Training), split.HeldOut, workers);
    }

    private Solution SolveOnInducingInputs(bool holdOut)
    {
        KrfdKernels kernels = _tuner.Kernels;
        Matrix inducing = InducingInputs.For(problem, kernels.Input, kernels.InputRidge);
        Matrix forBaseline = kernels.Baseline is { } baseline
            ? InducingInputs.For(problem, baseline, kernels.BaselineRidge, KrfdBudgets.BaselineInducing)
            : inducing;
        var solver = new LowRankKrfdSolver(inducing, forBaseline, kernels, _tuner.Smoother, data, _context.Workers);
        return SummedFit.Run(problem, data, solver, holdOut) with { InducingCount = inducing.Rows };
    }

    private KrfdSolver NewSolver(KrfdSystems systems, Workers workers) => new(systems, _tuner.Smoother, data.Imputer, _context, workers);

    private HeldOutPredictions InClosedForm(KrfdSystems systems, ScaledSplit split, Workers workers)
    {
        Matrix unsmoothed = systems.PredictHeldOut(split.HeldOutGroups, workers);
        return _tuner.MeanCurve.AddTo(_tuner.Smoother.Smooth(unsmoothed, workers), split, workers);
    }

    private HeldOutPredictions Refit(KrfdSystems training, CurveSet heldOut, Workers workers) =>
        HeldOutPredictions.Of(heldOut, Fit(training, workers).Predict(heldOut, workers));

    private Expansion Fit(KrfdSystems systems, Workers workers) =>
        _tuner.MeanCurve.AddTo(NewSolver(systems, workers).Solve().Mean, workers);

    // The coefficients can be as large as 1 / λ_G, and a prediction is a sum over them in which nearly everything cancels.
    private bool DrownsInRounding(Expansion mean)
    {
        const double Rounding = 1e-16;
        const double ToleratedShare = 1e-4;
        CurveSet some = data.Sample.EvenSubset(Predictor.ProbeCount);
        double size = Math.Sqrt(some.SelectMany(curve => curve.Values).Where(double.IsFinite).Average(value => value * value));
        double coefficients = mean.Parts.Sum(part => Math.Sqrt(part.Coefficients.Dot(part.Coefficients)));
        return size > 0 && !(Rounding * coefficients < ToleratedShare * size);
    }
}
