using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The core's one entry: from curves and settings to a finished model.</summary>
internal static class CurveFitter
{
    // A model must beat the mean curve's error by this share to count as better.
    private const double LeastGain = 0.005;

    /// <summary>Reads the source once, or twice if it has too many curves to hold. KRFD and per-point regression need its grid.</summary>
    public static CurveModel Fit(ICurveSource source, FitSettings settings)
    {
        var context = new FitContext(settings);
        bool onGrid = source.Grid is not null && settings.Kind != CurveModelKind.Krsfd;
        if (onGrid && source.Grid is { } grid)
            context.Reserve(
                8.0 * sizeof(double) * Math.Pow(grid.Length / source.PointDimension, 2),
                $"A grid of {grid.Length / source.PointDimension} points",
                "Resample the curves to fewer points with ResampleCurves, or use Krsfd."
            );
        context.Progress("Reading the data", 0);
        var data = new TrainingData(
            source,
            onGrid,
            settings.Given.Standardize,
            Math.Max(settings.ExactCurves, settings.InducingCount ?? 0),
            context.Workers
        );
        if (onGrid && data.Standardized && data.Sample.HasHoles)
            data.Recenter(GridValues.MeanOfFilled(data.Sample, context.Workers));
        if (data.EmptyCount > 0)
            context.Info($"{data.EmptyCount} rows have no measured value or a weight of zero, and so do not affect the fit.");
        if (!data.GroupsByFeatures && data.Count > 1)
            context.Info($"The features take few distinct values, so held-out errors describe new curves at those same values.");

        FittedModel fitted = settings.Kind switch
        {
            CurveModelKind.Krfd => KrfdFitter.Fit(data, context),
            CurveModelKind.PointwiseKernelRidge => PointwiseFitter.Fit(data, context),
            CurveModelKind.FunctionalLinear when onGrid => GridLinearFitter.Fit(data, context),
            _ => RidgeFitter.Fit(data, context),
        };
        CurveModel model = Finish(fitted, data, context);
        context.Progress("Done", 1);
        return model;
    }

    /// <summary>The user's centres in the model's units, if there are any.</summary>
    public static Matrix? GivenCenters(TrainingData data, FitContext context) =>
        context.Given.Centers switch
        {
            null => null,
            { Count: > 0 } centers when centers.Count % data.Units.Points.Dimension == 0 => data.Units.Points.ToMatrix([.. centers]),
            { } centers => throw new ArgumentException(
                $"Centers has {centers.Count} numbers, which is not a whole number of points of dimension {data.Units.Points.Dimension}."
            ),
        };

    private static CurveModel Finish(FittedModel fitted, TrainingData data, FitContext context)
    {
        (Solution solution, FitSettings settings, double scale) = (fitted.Solution, context.Settings, data.Units.LabelScale);
        double noiseVariance =
            (2 * settings.NoisePriorScale + solution.SquaredResidual) / (2 * settings.NoisePriorShape + 2 + solution.ObservationCount);
        context.Progress("Calibrating", 0.9);
        Uncertainty uncertainty =
            settings.Uncertainty.Kind == UncertaintyKind.Calibrated && fitted.HeldOut is { } errors
                ? Calibrator.Calibrate(errors, solution.Mean.Nodes, data, context)
                : solution.Posterior(noiseVariance);

        (double? error, double? meanCurveError) = fitted.HeldOut is { Curves: { Length: > 0 } curves }
            ? (scale * MeanCurveError.RootMeanSquare(curves), scale * MeanCurveError.Of(curves, solution.Mean, data, context))
            : default((double?, double?));
        if (meanCurveError is not null)
            context.Info($"Held-out RMSE is {error:G4}; the mean curve's is {meanCurveError:G4}.");
        if (error >= (1 - LeastGain) * meanCurveError)
            context.Warn(
                $"The model does no better than the mean curve on held-out curves (RMSE {error:G4} against {meanCurveError:G4}). The features may say little about the curves."
            );

        var report = new FitReport(
            settings.Kind,
            fitted.Hyperparameters,
            noiseVariance * scale * scale,
            error,
            meanCurveError,
            fitted.InducingCount,
            [.. context.Warnings]
        )
        {
            NoisePriorShape = settings.NoisePriorShape,
            NoisePriorScale = settings.NoisePriorScale,
        };
        var predictor = new Predictor(
            data.Units,
            solution.Mean,
            uncertainty,
            settings.Uncertainty,
            data.Sample.Spread(Predictor.ProbeCount).Features
        );
        return new CurveModel(predictor, report, data.DefaultPoints(solution.Mean.Nodes));
    }
}
