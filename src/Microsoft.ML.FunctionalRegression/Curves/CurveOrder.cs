using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// An order of the curves that does not depend on that of the rows or of the features, or on their units. Folds and subsets are dealt
/// from it, so it runs across the features: along a fixed, irregular direction.
/// </summary>
internal static class CurveOrder
{
    // Mixes two numbers in no simple ratio, so that sums seldom tie.
    private const double Irregular = 0.7548776662466927;

    public static Curve[] Sort(IEnumerable<Curve> unordered, bool ignoresLabels)
    {
        // Without the labels, only the order of the rows and of the features can break a tie.
        Curve[] curves = [.. ignoresLabels ? unordered.OrderBy(curve => curve.Row) : unordered];
        double[] responses = ignoresLabels ? new double[curves.Length] : ResponsesOf(curves);

        // No whole multiples of these weights cancel, so no two runs of a factorial tie.
        var direction = new double[curves[0].Features.Length];
        foreach ((int turn, int feature) in OfFeatures(curves, responses).Index())
            direction[feature] = 0.6 + Math.Sin(Math.Pow(turn + 1, 1.5)) / 2;

        double Place(int i) => TensorPrimitives.Dot<double>(curves[i].Features, direction);
        return [.. Enumerable.Range(0, curves.Length).OrderBy(Place).ThenBy(i => responses[i]).Select(i => curves[i])];
    }

    /// <summary>The features, by a signature of their own values and of how the curves go with them.</summary>
    public static int[] OfFeatures(IReadOnlyList<Curve> curves) => OfFeatures(curves, ResponsesOf(curves));

    private static int[] OfFeatures(IReadOnlyList<Curve> curves, double[] responses)
    {
        var signatures = new double[curves[0].Features.Length];
        foreach ((Curve curve, double response) in curves.Zip(responses))
        {
            for (int j = 0; j < signatures.Length; j++)
            {
                double value = curve.Features[j];
                signatures[j] += value * (1 + Irregular * value + value * value) * (1 + response);
            }
        }

        return [.. Enumerable.Range(0, signatures.Length).OrderBy(j => signatures[j])];
    }

    // One number for each curve, from its level and its spread.
    private static double[] ResponsesOf(IReadOnlyList<Curve> curves)
    {
        double[] levels = Standard([.. curves.Select(curve => Measured(curve).Average())]);
        double[] spreads = Standard([.. curves.Select(curve => Measured(curve).PopulationStandardDeviation())]);
        return [.. levels.Zip(spreads, (level, spread) => level + Irregular * spread)];
    }

    private static IEnumerable<double> Measured(Curve curve) => curve.HasHoles ? curve.Values.Where(double.IsFinite) : curve.Values;

    private static double[] Standard(double[] values) => Moments.Of([values], dimension: 1).ToScaling().Apply(values);
}
