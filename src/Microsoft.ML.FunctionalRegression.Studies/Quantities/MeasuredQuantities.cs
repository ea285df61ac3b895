namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>Reads a quantity from a run's own measurements.</summary>
internal static class MeasuredQuantities
{
    /// <summary>A curve that covers the model's points is smoothed, and any other is filled in by the model.</summary>
    public static double Of(Quantity quantity, (CurveModel Model, CurveShape Shape) channel, double[] features, MeasuredCurve curve)
    {
        (CurveModel model, CurveShape shape) = channel;
        if (quantity.Kind == QuantityKind.Value)
            return curve.Values.Average();

        double[] line = curve.FlatPoints;
        double slack = 1e-6 * (model.Points[^1] - model.Points[0]);
        bool covers =
            model.PointDimension == 1
            && 2 * line.Length >= model.PointCount
            && Math.Abs(line[0] - model.Points[0]) + Math.Abs(line[^1] - model.Points[^1]) <= slack
            && line.Distinct().Count() == line.Length;
        if (!covers)
            return shape.Measure(quantity, new CurveDraws(model, features, curve).Mean);
        double[] smooth = LocalParabolas.Best(LocalParabolas.On(line), curve.Values)?.Apply(curve.Values) ?? curve.Values;
        return new CurveShape(curve.Points).Measure(quantity, smooth);
    }
}
