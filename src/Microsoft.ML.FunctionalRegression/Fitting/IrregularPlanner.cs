namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The plan for irregular curves. Whatever does not fit the memory gives way to a solver that needs less.</summary>
internal static class IrregularPlanner
{
    // Conjugate gradients factorise a dozen matrices over the inputs, which takes seconds at this size.
    private const int MostInputsInMemory = 4000;
    private const int IterativeBytesPerSquaredInput = 64;

    // A fit from sums keeps only the leading directions among its inputs, so more would gain little.
    private const int SummedInputs = 600;

    // The normal equations take seconds at this size.
    private const int MostWeights = 6000;

    // A trial keeps at least this many points of a curve.
    private const int FewestTriedPoints = 4;

    // A trial's errors serve for the bands if it keeps this share of the observations, or this many of each curve.
    private const double FaithfulShare = 0.5;
    private const int FaithfulPoints = 40;

    // Each group that the exact solver holds out costs it a solve.
    private const int ClosedFormCurves = 500;
    private const int RefiningCurves = 3000;

    // A sampled value is held with its point, on each scale of the label, and perhaps with held-out predictions.
    private const int BytesPerSampledValue = 64;
    private const long MostSampledValues = 4_000_000;

    /// <summary>How many values of irregular curves to hold in memory. With more, the curves are streamed however few they are.</summary>
    public static long MostValues(FitSettings settings) =>
        Math.Min(MostSampledValues, (long)(Planner.MemoryShare * settings.Memory / 2 / BytesPerSampledValue));

    public static FitPlan Plan(DataShape shape, FitSettings settings)
    {
        double memory = Planner.MemoryShare * settings.Memory;
        int? inducing = InducingCount(shape, settings, memory);
        SolverKind solver = Solver(shape, settings, inducing, memory);
        if (solver == SolverKind.Summed && HasInputKernel(settings) && settings.InducingCount is null && shape.Curves > SummedInputs)
            inducing = Math.Min(SummedInputs, inducing ?? shape.SampledCurves);

        // Each fold's sums take 2 bytes for each squared weight, and a factor of the normal equations 4.
        HoldOutPlan holdOut = PlanHoldOut(shape, settings, solver);
        double affordableWeights = Math.Sqrt(memory / (2 * (holdOut.FinalFolds + 2) + 8));
        return new FitPlan
        {
            Solver = solver,
            InducingCount = inducing,
            HoldOut = holdOut,
            MostWeights = (int)Math.Min(MostWeights, affordableWeights),

            // Every member takes a solve of its own, and a stream a pass for each.
            MostCost =
                (
                    solver == SolverKind.Exact ? 3
                    : shape.IsStreamed ? 1
                    : 2
                ) + (settings.Effort == Effort.Thorough ? 2 : 0),
        };
    }

    private static bool HasInputKernel(FitSettings settings) => settings.Kind != CurveModelKind.FunctionalLinear;

    private static int? InducingCount(DataShape shape, FitSettings settings, double memory)
    {
        if (!HasInputKernel(settings))
            return null;
        if (settings.InducingCount is int asked)
            return asked >= shape.Curves && !shape.IsStreamed ? null : Math.Min(asked, shape.SampledCurves);
        if (shape.IsStreamed)
            return Math.Min(SummedInputs, shape.SampledCurves);

        // Past the limit, the inputs times the curves stay the same.
        double most = Math.Min(MostInputsInMemory, Math.Sqrt(memory / 2 / IterativeBytesPerSquaredInput));
        if (shape.Curves <= most || settings.Solver != SparseSolverKind.Automatic)
            return null;
        return (int)Math.Max(most * most / shape.Curves, Math.Min(most, SummedInputs));
    }

    private static SolverKind Solver(DataShape shape, FitSettings settings, int? inducing, double memory)
    {
        if (shape.IsStreamed)
            return SolverKind.Summed;
        if (settings.Solver != SparseSolverKind.Automatic)
            return settings.Solver == SparseSolverKind.Exact ? SolverKind.Exact : SolverKind.Iterative;

        double centers =
            settings.Given.Centers?.Count / shape.PointDimension ?? DefaultCenters.CountFor(shape.Points, shape.PointDimension);
        double inputs = HasInputKernel(settings) ? inducing ?? shape.Curves : shape.Features + 1;
        double rows = shape.Curves * CurveRows.CountFor(shape.Points, centers + 1);
        if (inputs * centers <= Math.Min(KrsfdBudgets.FewWeights, rows))
            return SolverKind.Summed;

        // The exact solver's factor is half a square, and its hold-out needs about as much again.
        double designBytes = 3 * sizeof(double) * (rows * centers + shape.Curves * inputs);
        double exactBytes = sizeof(double) * (rows * rows + 2.0 * shape.Curves * shape.Curves);
        if (rows <= settings.ExactObservations && designBytes + exactBytes <= memory)
            return SolverKind.Exact;
        return designBytes + IterativeBytesPerSquaredInput * inputs * inputs <= memory ? SolverKind.Iterative : SolverKind.Summed;
    }

    private static HoldOutPlan PlanHoldOut(DataShape shape, FitSettings settings, SolverKind solver)
    {
        // The linear model's sums hold every fold out for less than a trial costs, and its few hyperparameters cannot overfit.
        bool isExact = solver == SolverKind.Exact;
        bool needsTrials = isExact || HasInputKernel(settings);
        double observations = KrsfdBudgets.For(settings).TrialObservations;
        double triedPoints = observations / shape.Curves;
        bool isFaithful = !shape.IsStreamed && triedPoints >= Math.Min(FaithfulShare * shape.Points, FaithfulPoints);

        int trialCurves = (int)(observations / Math.Min(shape.Points, FewestTriedPoints));
        HoldOutPlan plan = HoldOutPlanner.Plan(shape, settings, needsTrials && isFaithful, trialCurves, trialCurves, RefiningCurves);
        return isExact ? plan with { MeasuredCurves = Math.Min(plan.MeasuredCurves, ClosedFormCurves) } : plan;
    }
}
