using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>One feature of one curve, with its 95% interval, in one solution or (as number 0) in all of them.</summary>
internal sealed record FeatureEstimate(
    string Id,
    Feature Feature,
    double Value,
    double Lower,
    double Upper,
    int Solution,
    double Probability
);

/// <summary>One output of one experiment, at the features that fit best.</summary>
/// <param name="Channel">The output.</param>
/// <param name="Measured">Its measurements.</param>
/// <param name="Fitted">The prediction at their points.</param>
/// <param name="Discrepancy">What reality is expected to add to that. Empty if none was found or allowed for.</param>
/// <param name="Noise">The standard deviation of the noise that was found beyond what was stated or trained on.</param>
internal sealed record ChannelFit(Channel Channel, MeasuredCurve Measured, double[] Fitted, double[] Discrepancy, double Noise)
{
    public double Miss => Math.Sqrt(Fitted.Zip(Measured.Values, (fitted, measured) => Math.Pow(fitted - measured, 2)).Average());

    public double DiscrepancySize => Math.Sqrt(Discrepancy.DefaultIfEmpty().Average(value => value * value));
}

/// <summary>What was inferred of one experiment, or of the features that a group shares.</summary>
internal sealed class InferredCurve
{
    private const double Tail = 0.025;

    public required string Id { get; init; }

    public required IReadOnlyList<Feature> Features { get; init; }

    public required int[] Unknown { get; init; }

    public required double[][] Draws { get; init; }

    public required double[][][] Solutions { get; init; }

    /// <summary>None for a group.</summary>
    public ChannelFit[] Fits { get; init; } = [];

    public double Misfit { get; init; }

    public bool IsExplained { get; init; } = true;

    public string Title => $"{(Fits.Length > 0 ? "Curve" : "Group")} '{Id}'";

    public IEnumerable<FeatureEstimate> Estimates => Unknown.Select(feature => Estimate(feature, Solutions[0], Draws, 0));

    public IEnumerable<FeatureEstimate> SolutionEstimates =>
        Solutions.SelectMany((runs, index) => Unknown.Select(feature => Estimate(feature, runs, runs, index + 1)));

    private FeatureEstimate Estimate(int feature, double[][] central, double[][] all, int solution)
    {
        double value = central.Select(run => run[feature]).Median();
        double[] values = [.. all.Select(run => run[feature])];
        return new(
            Id,
            Features[feature],
            value,
            Math.Min(value, values.Quantile(Tail)),
            Math.Max(value, values.Quantile(1 - Tail)),
            solution,
            (double)all.Length / Draws.Length
        );
    }
}
