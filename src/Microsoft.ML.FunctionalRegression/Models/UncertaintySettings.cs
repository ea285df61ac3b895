namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>What a model's variance, bounds and samples describe.</summary>
internal sealed record UncertaintySettings
{
    public UncertaintyKind Kind { get; init; }

    public bool IncludeNoise { get; init; } = true;

    public double ConfidenceLevel { get; init; } = 0.95;

    public BandKind Band { get; init; }

    /// <summary>With a row's features, this fixes its samples.</summary>
    public int Seed { get; init; }
}
