namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>The candidates that were chosen, with their scales of the label and their mix.</summary>
internal sealed record Choice(ICandidate[] Members, LabelMap[] Labels, Mix Mix)
{
    /// <summary>The mix's predictions of curves that it has not seen. Empty until there are any.</summary>
    public HeldOutCurve[] HeldOut { get; init; } = [];
}
