namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Chooses the curves that stand for all the rest.</summary>
internal static class Reference
{
    /// <summary>
    /// At most that many, in an order whose every beginning is spread over the levels of the curves. Neither the order of rows and
    /// features nor their units change it.
    /// </summary>
    public static Curve[] Among(CurveSet curves, int count)
    {
        Curve[] byLevel = [.. curves.OrderBy(curve => curve.Values.Where(double.IsFinite).Average())];
        return [.. CurveSet.EvenOrder(byLevel.Length).Take(count).Select(index => byLevel[index])];
    }
}
