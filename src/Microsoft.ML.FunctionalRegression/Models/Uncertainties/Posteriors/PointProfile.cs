namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The part of a model's uncertainty that depends on the points alone.</summary>
/// <param name="Weights">One row a point: its dot product with a row's summary is the underlying curve's variance there.</param>
/// <param name="Noise">The variance that a new measurement adds at each point, independently of the others.</param>
/// <param name="Factor">The factor of the covariance along the curve, before a row's summary scales it.</param>
internal sealed record PointProfile(Matrix Weights, double[] Noise, Lazy<Matrix> Factor);
