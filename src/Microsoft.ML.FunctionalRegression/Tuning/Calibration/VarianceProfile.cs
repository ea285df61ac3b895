namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>a(t) and b(t) at the nodes, in variance = a(t) v(x) + b(t) / weight.</summary>
internal sealed record VarianceProfile(double[] Slope, double[] Floor)
{
    public double VarianceOf(ErrorSample sample, int index) =>
        Slope[sample.Nodes[index]] * sample.Novelty + Floor[sample.Nodes[index]] / sample.Curve.Weight;

    public double[] Standardize(ErrorSample sample) => [.. sample.Errors.Select((error, i) => error / Math.Sqrt(VarianceOf(sample, i)))];
}
