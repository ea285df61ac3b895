using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The lengths along each feature that a search for scales starts from.</summary>
internal static class FeatureUnits
{
    private const int MostCurves = 2000;

    public static double[] Spreads(TrainingData data) =>
        data.Standardized
            ? MatrixArithmetic.Repeat(1, data.Sample.FeatureCount)
            : KernelParameters.SpreadsOf(data.Sample.Spread(MostCurves).Features);

    /// <summary>
    /// Descriptors and fingerprints share one unit, and standardising them one by one inflates the rare ones. Their ranges
    /// recover that common scale without depending on any feature's unit, so many features get a second start from those.
    /// </summary>
    public static IEnumerable<double[]> Candidates(TrainingData data, KernelParameters kernel)
    {
        double[] spreads = Spreads(data);
        yield return spreads;
        if (kernel.PerDimension.Length <= ParameterSpace.ManyDimensions)
            yield break;
        var moments = new Moments(spreads.Length);
        moments.Add(data.Sample.Spread(MostCurves).Features.ToRowMajor());
        double[] ranges = [.. spreads.Select((spread, j) => moments.Variance(j) > 0 ? moments.Highest[j] - moments.Lowest[j] : spread)];
        double typical = ranges.Zip(spreads, (range, spread) => spread / range).Average();
        yield return [.. ranges.Select(range => range * typical)];
    }
}
