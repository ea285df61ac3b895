namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The core's one entry: from curves and settings to a finished model.</summary>
internal static class CurveFitter
{
    // A model must beat the mean curve's error by this share to count as better.
    private const double LeastSaving = 0.005;

    /// <summary>
    /// Reads the source once, again if the screen has errors to name or leave out, and more often if it has too many curves to hold.
    /// KRFD and per-point regression need its grid.
    /// </summary>
    public static CurveModel Fit(ICurveSource source, FitSettings settings)
    {
        bool startFits = settings.Start is not { } start || start.Suits(settings.Kind, source.FeatureCount);
        CurveHyperparameters? usable = startFits ? settings.Start?.AsStartOn(settings.LabelScale) : null;
        var context = new FitContext(settings with { Start = usable }, source.FeatureNames);
        foreach (string warning in settings.IgnoredOptions)
            context.Warn($"{warning}");
        if (!startFits)
            context.Warn($"The model to start from has another method or other features, so the search starts afresh.");
        context.Progress("Reading the data", 0);
        (TrainingData data, Outlier[] outliers) = OutlierScreen.Read(source, curves => ReadTrainingData(curves, context), context);
        ReportOnData(data, outliers, context);

        var problem = new FitProblem(data, Planner.Plan(DataShape.Of(data), settings), context);
        IMethod method = MethodFor(problem);
        bool isSearched = settings.Given.Members is null && (method.IsLearned || problem.Plan.Blends);
        FittedBlend fitted = new BlendFitter(problem).Fit(Candidates.For(problem, method), isSearched);

        if (settings.InducingCount is null && fitted.MainSolution.InducingCount is int inducingCount)
            context.AnnounceLowRank(data.Count, inducingCount);

        context.Progress("Calibrating", 0.9);
        Solution main = fitted.MainSolution;
        double noiseVariance =
            (2 * settings.NoisePriorScale + main.SquaredResidual) / (2 * settings.NoisePriorShape + 2 + main.ObservationCount);
        Uncertainty uncertainty =
            settings.Uncertainty.Kind == UncertaintyKind.Posterior && main.Posterior is { } posterior
                ? posterior(noiseVariance)
                : Calibrator.Calibrate(fitted.HeldOut, fitted.Mean, fitted.Similarity, data, context);

        context.Workers.ThrowIfCancelled();
        CurveHyperparameters hyperparameters = method.Describe();
        hyperparameters.Members = fitted.Members;
        hyperparameters.MinimumValue = fitted.CrossesZero ? double.NegativeInfinity : settings.MinimumValue;
        hyperparameters.MaximumValue = settings.MaximumValue;
        hyperparameters.Outliers = settings.Outliers == OutlierHandling.Keep ? OutlierHandling.Keep : null;
        FitReport report = Report(fitted, hyperparameters, noiseVariance, problem) with { Outliers = outliers };
        Matrix probes = data.Sample.EvenSubset(Predictor.ProbeCount).Features;
        var predictor = new Predictor(data.Units, fitted.Mean, uncertainty, settings.Uncertainty, probes) { Domain = data.Domain };
        settings.ReceiveErrors?.Invoke(HeldOutCurve.ErrorsByRow(fitted.HeldOut, data));
        context.Progress("Done", 1);
        return new CurveModel(predictor, report, data.DefaultPoints(() => fitted.Mean.Main.Nodes.Points)) { Threads = settings.Threads };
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

    private static void ReportOnData(TrainingData data, Outlier[] outliers, FitContext context)
    {
        long emptyCount = data.EmptyCount - outliers.Count(outlier => outlier.Value is null);
        if (emptyCount > 0)
            context.Info($"{emptyCount} rows have no measured value or a weight of zero, and so do not affect the fit.");

        if (data.Grouping.Abandoned)
        {
            context.Warn(
                $"The groups and the repeated features link all the curves, so one of those links is ignored in holding curves out.",
                "The held-out error and the band may be too small. Check the group column."
            );
        }
        else if (!data.Grouping.ByFeatures && data.Count > 1)
        {
            context.Info($"The features take few distinct values, so held-out errors describe new curves at those same values.");
        }

        if (data.HasNearRepeats)
            context.Info($"The runs form {data.Sample.Groups.Length} clusters of near repeats, each of which is held out as one.");

        if (data.RoundedFeatures.Length > 0)
        {
            IEnumerable<string> names = data.RoundedFeatures.Select(feature => FeatureWording.Name(context.FeatureNames, feature));
            context.Warn(
                $"These features are constant but for rounding, and are ignored: {string.Join(", ", names)}.",
                "If one does vary, subtract its offset."
            );
        }
    }

    private static FitReport Report(FittedBlend fitted, CurveHyperparameters hyperparameters, double noiseVariance, FitProblem problem)
    {
        FitContext context = problem.Context;
        double? error = fitted.HeldOut.Length > 0 ? HeldOutCurve.RootMeanSquare(fitted.HeldOut) : null;
        if (error is not null)
            context.Info($"Held-out RMSE is {error:G4}; the mean curve's is {fitted.MeanCurveRmse:G4}.");

        // Smoothing alone can remove the mean curve's own noise, which adds up to this share to its error.
        DataShape shape = DataShape.Of(problem.Data);
        double meanCurveNoise = Math.Min(1, problem.Data.Nodes.Count / shape.Points / shape.Groups);
        if (error * (1 + LeastSaving + meanCurveNoise) >= fitted.MeanCurveRmse)
        {
            context.Warn(
                $"The model does no better than the mean curve on held-out curves (RMSE {error:G4} against {fitted.MeanCurveRmse:G4}).",
                "The features may say little about the curves."
            );
        }

        // On a curved scale the residuals have no one size in the label's units, so the held-out errors stand in.
        LabelMap label = fitted.Mean.Members[0].Label;
        double inLabelUnits =
            label.Scale != LabelScale.Linear && error is double rmse ? rmse * rmse : noiseVariance * label.Unit * label.Unit;
        int? inducingCount = fitted.MainSolution.InducingCount;
        return new FitReport(
            context.Settings.Kind,
            hyperparameters,
            inLabelUnits,
            error,
            fitted.MeanCurveRmse,
            inducingCount,
            [.. context.Warnings]
        )
        {
            NoisePriorShape = context.Settings.NoisePriorShape,
            NoisePriorScale = context.Settings.NoisePriorScale,
        };
    }
}
