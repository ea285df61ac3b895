namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>What a curve's landmarks are, and what happens outside them.</summary>
/// <param name="OnFronts">Whether they lie where the curve is steep. Otherwise they lie where it departs from its baseline.</param>
/// <param name="Count">How many peaks or fronts there are.</param>
/// <param name="HasWidths">Whether each has a landmark on both its sides, so that its width is aligned too.</param>
/// <param name="KeepsEnds">Whether the ends of the range stay in place.</param>
internal sealed record AlignmentRule(bool OnFronts, int Count, bool HasWidths, bool KeepsEnds)
{
    /// <summary>The simplest first.</summary>
    public static AlignmentRule[] All { get; } =
    [
        .. from count in (int[])[1, 2, 3]
        from hasWidths in (bool[])[false, true]
        from onFronts in (bool[])[false, true]
        from keepsEnds in (bool[])[false, true]
        where !(onFronts && hasWidths)
        select new AlignmentRule(onFronts, count, hasWidths, keepsEnds),
    ];

    public int LandmarkCount => HasWidths ? 2 * Count : Count;

    /// <summary>The member's <see cref="MemberHyperparameters.Form"/>, which saved options hold, so it must not be reworded.</summary>
    public string Form =>
        $"curves aligned on {Count} {(OnFronts ? "front" : "peak")}{(Count > 1 ? "s" : "")}"
        + $"{(HasWidths ? " by place and width" : "")}{(KeepsEnds ? " between fixed ends" : "")}";

    public static AlignmentRule Named(string? form) =>
        Array.Find(All, rule => rule.Form == form)
        ?? throw new ArgumentException($"An aligned member's Form must be like '{All[0].Form}' or '{All[^1].Form}', but is '{form}'.");
}
