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

    /// <summary>Whether few labels lie near zero, and yet the mean goes clearly below it in or near the training ranges.</summary>
    public static bool IsCrossed(Blend mean, HeldOutCurve[] heldOut, CurveSet training, Workers workers)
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
