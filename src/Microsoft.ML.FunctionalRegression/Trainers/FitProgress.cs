namespace Microsoft.ML.FunctionalRegression;

/// <summary>How far a fit has come.</summary>
/// <param name="Stage">A few words for a person who is waiting.</param>
/// <param name="Fraction">A rough share of the whole fit that is done, from 0 to 1.</param>
public readonly record struct FitProgress(string Stage, double Fraction);
