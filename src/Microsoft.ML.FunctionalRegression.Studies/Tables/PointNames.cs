namespace Microsoft.ML.FunctionalRegression.Studies.Tables;

/// <summary>Points as slot names: "850", or "250_230" in two dimensions.</summary>
internal static class PointNames
{
    public static string[] Of(CurveModel model) => [.. model.Points.Chunk(model.PointDimension).Select(Of)];

    public static string Of(double[] point) => new Grid(point, point.Length).Name(0);

    public static string RangeOf(CurveModel model) =>
        string.Join(" by ", Axes(model).Select(axis => $"{Of([axis[0]])} to {Of([axis[^1]])}"));

    /// <summary>For each dimension, the distinct coordinates in ascending order.</summary>
    public static double[][] Axes(CurveModel model) =>
        [
            .. Enumerable
                .Range(0, model.PointDimension)
                .Select(axis => model.Points.Where((_, i) => i % model.PointDimension == axis).Distinct().Order().ToArray()),
        ];
}
