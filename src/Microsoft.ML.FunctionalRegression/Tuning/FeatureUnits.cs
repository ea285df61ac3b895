using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The lengths along each feature that a search for scales starts from.</summary>
internal static class FeatureUnits
{
    public static double[] Spreads(TrainingData data) =>
        data.Standardized ? MatrixArithmetic.Repeat(1, data.Sample.FeatureCount) : KernelParameters.SpreadsOf(data.Sample.Features);

    public static IEnumerable<double[]> Candidates(TrainingData data, KernelParameters kernel)
    {
        double[] spreads = Spreads(data);
        yield return spreads;
        if (kernel.PerDimension.Length <= SearchSpace.ManyDimensions)
            yield break;
        var moments = new Moments(spreads.Length);
        moments.Add(data.Sample.Features.ToRowMajor());
        double[] ranges = [.. spreads.Select((spread, j) => moments.Variance(j) > 0 ? moments.Highest[j] - moments.Lowest[j] : spread)];
        double typical = ranges.Zip(spreads, (range, spread) => spread / range).Average();
        yield return [.. ranges.Select(range => range * typical)];
    }
}
