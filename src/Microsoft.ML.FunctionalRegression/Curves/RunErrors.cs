namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>A training row's measurements less its held-out predictions, in the data's units.</summary>
/// <param name="Row">Its row in the data, counted from 0.</param>
/// <param name="Points">One point after another. Rows on a grid share the array.</param>
/// <param name="Errors">NaN at a hole.</param>
/// <param name="Noise">As <see cref="Curve.Noise"/>.</param>
internal sealed record RunErrors(long Row, double[] Points, double[] Errors, double[]? Noise);
