namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>A raw training curve, and what the whole model predicted for it without having seen its group, in the label's units.</summary>
internal sealed record HeldOutCurve(Curve Curve, double[] Predictions)
{
    /// <summary>Null unless a member is aligned.</summary>
    public Realignment? Realignment { get; init; }

    /// <summary>The measurement less the prediction. NaN at a hole.</summary>
    public double ErrorAt(int point) => Curve.Values[point] - Predictions[point];

    public static IEnumerable<RunErrors> ErrorsByRow(IEnumerable<HeldOutCurve> curves, TrainingData data)
    {
        Scaling units = data.Units.Points;
        double[]? grid = data.Sample.Grid is { } nodes ? units.Undo(nodes.Points) : null;
        return curves.Select(held => new RunErrors(
            held.Curve.Row,
            grid ?? units.Undo(Matrix.FromRows(held.Curve.Points, units.Dimension)),
            held.Curve.Minus(held.Predictions).Values,
            held.Curve.Noise
        ));
    }

    public static ErrorSizes SizesOf(IEnumerable<HeldOutCurve> curves)
    {
        var sizes = new ErrorSizes();
        foreach (HeldOutCurve held in curves)
            sizes.Add(held.Curve, held.Predictions);
        return sizes;
    }

    public static double RootMeanSquare(IEnumerable<HeldOutCurve> curves) => SizesOf(curves).RootMeanSquare;
}
