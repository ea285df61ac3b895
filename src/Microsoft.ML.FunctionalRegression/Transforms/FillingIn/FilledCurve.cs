namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>One curve's prediction, given some of its own measurements.</summary>
internal sealed record FilledCurve(double[] Mean, double[] Variance, double[] Lower, double[] Upper)
{
    /// <summary>The model's own band moves with the mean and narrows with the deviation, so it keeps its level and its skew.</summary>
    public static FilledCurve Of(
        CurveModel model,
        ReadOnlySpan<double> features,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> bars
    )
    {
        int count = model.PointCount;
        var curve = new FilledCurve(new double[count], new double[count], new double[count], new double[count]);
        double[] plainMean = new double[count];
        double[] plainVariance = new double[count];
        model.Predict(features, plainMean, plainVariance);
        model.PredictBand(features, curve.Lower, curve.Upper);
        if (values.IndexOfAnyExcept(double.NaN) < 0)
            return curve with { Mean = plainMean, Variance = plainVariance };

        model.FillIn(features, points, values, bars, curve.Mean, curve.Variance);
        double least = model.MinimumValue ?? double.NegativeInfinity;
        double most = model.MaximumValue ?? double.PositiveInfinity;
        for (int i = 0; i < count; i++)
        {
            double narrowing = plainVariance[i] > 0 ? Math.Sqrt(curve.Variance[i] / plainVariance[i]) : 1;
            curve.Lower[i] = Math.Max(least, curve.Mean[i] + (narrowing * (curve.Lower[i] - plainMean[i])));
            curve.Upper[i] = Math.Min(most, curve.Mean[i] + (narrowing * (curve.Upper[i] - plainMean[i])));
        }

        return curve;
    }
}
