using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Chooses the curves that stand for all the rest.</summary>
internal static class Reference
{
    // Enough values to order the curves that lie equally far out.
    private const int ComparedValues = 16;

    /// <summary>
    /// At most that many, in an order whose every beginning is spread from the middle of the features to their rim. Neither the order
    /// of rows and features nor their units change it: single precision hides the rounding that those bring.
    /// </summary>
    public static Curve[] Among(CurveSet curves, int count)
    {
        Curve[] outward =
        [
            .. curves
                .OrderBy(curve => (float)TensorPrimitives.SumOfSquares<double>(curve.Features))
                .ThenBy(curve => curve.Values.Where(double.IsFinite).Take(ComparedValues).Average()),
        ];
        return [.. CurveSet.EvenOrder(outward.Length).Take(count).Select(index => outward[index])];
    }
}
