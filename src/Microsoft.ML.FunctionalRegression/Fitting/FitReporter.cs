namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What a fit tells the user of its data and of its result.</summary>
internal static class FitReporter
{
    // A model must beat the mean curve's error by this share to count as better.
    private const double LeastSaving = 0.005;

    public static void OnData(TrainingData data, Outlier[] outliers, FitContext context)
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

    public static FitReport OnFit(FittedBlend fitted, CurveHyperparameters hyperparameters, FitProblem problem)
    {
        FitContext context = problem.Context;
        FitSettings settings = context.Settings;
        hyperparameters.Members = fitted.Members;
        hyperparameters.MinimumValue = fitted.CrossesZero ? double.NegativeInfinity : settings.MinimumValue;
        hyperparameters.MaximumValue = settings.MaximumValue;
        hyperparameters.Outliers = settings.Outliers == OutlierHandling.Keep ? OutlierHandling.Keep : null;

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
        double noiseVariance = fitted.MainSolution.NoiseVariance(settings);
        double inLabelUnits =
            label.Scale != LabelScale.Linear && error is double rmse ? rmse * rmse : noiseVariance * label.Unit * label.Unit;
        int? inducingCount = fitted.MainSolution.InducingCount;
        return new FitReport(
            settings.Kind,
            hyperparameters,
            inLabelUnits,
            error,
            fitted.MeanCurveRmse,
            inducingCount,
            [.. context.Warnings]
        )
        {
            NoisePriorShape = settings.NoisePriorShape,
            NoisePriorScale = settings.NoisePriorScale,
        };
    }
}
