namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>A model's mean, and what the fit learned of it.</summary>
internal sealed record FittedBlend
{
    public required Blend Mean { get; init; }

    /// <summary>That of the member with the most weight.</summary>
    public required Solution MainSolution { get; init; }

    /// <summary>Null for one kernel on the label as it is.</summary>
    public required IReadOnlyList<MemberHyperparameters>? Members { get; init; }

    /// <summary>Empty if the fit needed to hold nothing out, or could not.</summary>
    public required HeldOutCurve[] HeldOut { get; init; }

    public required double? MeanCurveRmse { get; init; }

    /// <summary>Whether the labels are never negative, but got no floor.</summary>
    public bool CrossesZero { get; init; }

    /// <summary>That of the weightiest member that has one.</summary>
    public required (Kernel Kernel, double Ridge)? Similarity { get; init; }
}
