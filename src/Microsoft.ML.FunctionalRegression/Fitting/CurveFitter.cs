namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The core's one entry: from curves and settings to a finished model.</summary>
internal static class CurveFitter
{
    /// <summary>
    /// Reads the source once, again if the screen has errors to name or leave out, and more often if it has too many curves to hold.
    /// KRFD and per-point regression need its grid.
    /// </summary>
    public static CurveModel Fit(ICurveSource source, FitSettings settings)
    {
        FitContext context = Begin(source, settings);
        (TrainingData data, Outlier[] outliers) = OutlierScreen.Read(source, curves => ReadTrainingData(curves, context), context);
        FitReporter.OnData(data, outliers, context);

        var problem = new FitProblem(data, Planner.Plan(DataShape.Of(data), settings), context);
        IMethod method = MethodFor(problem);
        ICandidate[] candidates = Candidates.For(problem, method);

        bool isSearched = settings.Given.Members is null && (method.IsLearned || problem.Plan.Blends);
        FittedBlend fitted = new BlendFitter(problem).Fit(candidates, isSearched);
        if (settings.InducingCount is null && fitted.MainSolution.InducingCount is int inducingCount)
            context.AnnounceLowRank(data.Count, inducingCount);

        Predictor predictor = WithUncertainty(fitted, data, context);
        FitReport report = FitReporter.OnFit(fitted, method.Describe(), problem) with { Outliers = outliers };
        settings.ReceiveErrors?.Invoke(HeldOutCurve.ErrorsByRow(fitted.HeldOut, data));
        context.Progress("Done", 1);
        return new CurveModel(predictor, report, data.DefaultPoints(() => fitted.Mean.Main.Nodes.Points)) { Threads = settings.Threads };
    }

    private static FitContext Begin(ICurveSource source, FitSettings settings)
    {
        bool startFits = settings.Start is not { } start || start.Suits(settings.Kind, source.FeatureCount);
        CurveHyperparameters? usable = startFits ? settings.Start?.AsStartOn(settings.LabelScale) : null;
        var context = new FitContext(settings with { Start = usable }, source.FeatureNames);
        foreach (string warning in settings.IgnoredOptions)
            context.Warn($"{warning}");
        if (!startFits)
            context.Warn($"The model to start from has another method or other features, so the search starts afresh.");
        context.Progress("Reading the data", 0);
        return context;
    }

    private static Predictor WithUncertainty(FittedBlend fitted, TrainingData data, FitContext context)
    {
        context.Progress("Calibrating", 0.9);
        FitSettings settings = context.Settings;
        (LandmarkErrors? shifts, HeldOutCurve[] heldOut) = Realignment.Split(fitted.HeldOut, fitted.Mean);
        Uncertainty uncertainty =
            settings.Uncertainty.Kind == UncertaintyKind.Posterior && fitted.MainSolution.Posterior is { } posterior
                ? posterior(fitted.MainSolution.NoiseVariance(settings))
                : Calibrator.Calibrate(heldOut, fitted.Mean, fitted.Similarity, data, context);

        context.Workers.ThrowIfCancelled();
        Matrix probes = data.Sample.EvenSubset(Predictor.ProbeCount).Features;
        return new Predictor(data.Units, fitted.Mean, uncertainty, settings.Uncertainty, probes)
        {
            Domain = data.Domain,
            Shifts = shifts,
            Trends = ResidualTrendsFit.Fit(fitted.HeldOut, fitted.Mean, data, context.Workers),
        };
    }

    private static TrainingData ReadTrainingData(ICurveSource source, FitContext context)
    {
        FitSettings settings = context.Settings;
        bool onGrid = source.Grid is not null && settings.Kind != CurveModelKind.Krsfd;
        int capacity = Planner.Capacity(source.FeatureCount, (source.Grid?.Length ?? 0) / source.PointDimension, settings);
        return new TrainingData(
            source,
            onGrid,
            settings.Given.Standardize,
            capacity,
            context.Workers,
            IrregularPlanner.MostValues(settings),
            sortsGrid: settings.Kind == CurveModelKind.Krfd,
            settings.SharesFolds
        );
    }

    private static IMethod MethodFor(FitProblem problem) =>
        problem.Context.Settings.Kind switch
        {
            CurveModelKind.Krfd => new KrfdMethod(problem),
            CurveModelKind.PointwiseKernelRidge => new PointwiseMethod(problem),
            CurveModelKind.FunctionalLinear when problem.Data.Sample.Grid is not null => new LinearMethod(problem),

            // Off a grid, the linear model is KRSFD with a linear input kernel.
            _ => new KrsfdMethod(problem),
        };
}
