namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Something that the size of errors may follow.</summary>
/// <param name="ValuesOf">A held-out curve's value at each of its points, or one value for them all.</param>
internal sealed record Covariate(Func<int, double[]> ValuesOf)
{
    /// <summary>How many straight pieces its trend has at most.</summary>
    public int Pieces { get; init; } = 1;

    /// <summary>The gradient that is assumed until the errors say otherwise.</summary>
    public double PriorGradient { get; init; }

    /// <summary>Whether a falling trend could only be an artefact of leaving curves out.</summary>
    public bool OnlyRises { get; init; }
}
