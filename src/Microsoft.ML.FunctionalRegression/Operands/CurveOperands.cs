namespace Microsoft.ML.FunctionalRegression.Operands;

/// <summary>A curve's mean, variance and band, with one value a point.</summary>
internal sealed record CurveOperands(Operand Mean, Operand Variance, Operand Lower, Operand Upper);
