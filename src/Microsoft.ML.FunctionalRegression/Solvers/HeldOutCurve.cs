using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>A curve's measurements minus what a model that had not seen its group predicted. NaN where it has a hole.</summary>
internal sealed record HeldOutCurve(Curve Curve, double[] Errors)
{
    /// <summary>The same for the mean curve, where a fold had its own.</summary>
    public double[]? MeanCurveErrors { get; init; }
}
