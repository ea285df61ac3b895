namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>What one output's misfit holds besides the model's own error and any stated noise.</summary>
/// <param name="Noise">The variance of a white noise.</param>
/// <param name="Own">The variance of each of the discrepancy's waves, in the part that differs between experiments.</param>
/// <param name="Common">The same, in the part that all the experiments have in common.</param>
internal sealed record ExtraErrors(double Noise, double[] Own, double[] Common)
{
    /// <summary>The chance that there is a discrepancy at all.</summary>
    public double Chance { get; init; }

    public static ExtraErrors None { get; } = White(0);

    public static ExtraErrors White(double variance) => new(variance, [], []);
}
