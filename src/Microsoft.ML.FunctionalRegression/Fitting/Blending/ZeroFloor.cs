namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Labels that are never negative get a floor of zero, unless they are a signed response that has not yet crossed it.</summary>
internal static class ZeroFloor
{
    // In held-out errors: values nearer to zero than this could be zero, and a prediction further below it is no mere error.
    private const double ClearErrors = 3;

    // A quantity that cannot be negative levels off at zero, which leaves at least this share of its values there.
    private const double SettledShare = 0.02;

    // Of each feature's range: how far past its ends a trend is followed.
    private const double Beyond = 0.25;

    /// <summary>The user's limits, or else the floor if the labels allow it.</summary>
    public static ValueRange RangeOf(TrainingData data, FitContext context)
    {
        FitSettings settings = context.Settings;
        bool staysPositive =
            data.LowestLabel >= 0 && settings.Uncertainty.Kind == UncertaintyKind.Calibrated && !(settings.MaximumValue <= 0);
        double minimum = settings.MinimumValue ?? (staysPositive ? 0 : double.NegativeInfinity);
        double maximum = settings.MaximumValue ?? double.PositiveInfinity;
        if (data.LowestLabel < minimum || data.HighestLabel > maximum)
            context.Warn($"The labels run from {data.LowestLabel:G6} to {data.HighestLabel:G6}, beyond the limits that were set.");
        return new ValueRange(minimum, maximum);
    }

    public static FittedBlend LiftIfCrossed(FittedBlend fitted, FitProblem problem)
    {
        (Blend mean, FitContext context) = (fitted.Mean, problem.Context);
        bool isAutomatic = mean.Range.Minimum == 0 && context.Settings.MinimumValue is null;
        if (!isAutomatic || !IsCrossed(mean, fitted.HeldOut, problem.Data.Sample, context.Workers))
            return fitted;

        context.Info($"No label is negative, but the curves head through zero, so predictions may be. To forbid that, set MinimumValue.");
        return fitted with { Mean = mean with { Range = mean.Range with { Minimum = double.NegativeInfinity } }, CrossesZero = true };
    }

    // Whether few labels lie near zero, and yet the mean goes clearly below it in or near the training ranges.
    private static bool IsCrossed(Blend mean, HeldOutCurve[] heldOut, CurveSet training, Workers workers)
    {
        if (heldOut.Length == 0)
            return false;

        double clear = ClearErrors * HeldOutCurve.RootMeanSquare(heldOut);
        IEnumerable<double> labels = heldOut.SelectMany(held => held.Curve.Values).Where(double.IsFinite);
        if (labels.Average(label => label < clear ? 1.0 : 0) >= SettledShare)
            return false;

        Blend unlimited = mean with { Range = ValueRange.Unlimited };
        Matrix probes = ProbeRows.Over(training, Beyond).Features;
        Matrix curves = unlimited.Predict(probes, unlimited.At(mean.Main.Nodes.Thinned(ProbeRows.MostPoints).Points), workers);
        return curves.ToRowMajor().Min() < -clear;
    }
}
