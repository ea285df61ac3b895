using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Standardised points with everything about them that does not depend on a row's features.</summary>
internal sealed record PointSet(Matrix Points, Stencil Stencil, Matrix Basis, double[] Offset)
{
    private PointProfile? _profile;

    public int Count => Points.Rows;

    /// <summary>The places of points that were NaN or infinite, and were replaced.</summary>
    public int[] Invalid { get; init; } = [];

    // A set belongs to one model, so it only ever meets one uncertainty. Threads that race compute the same value.
    public PointProfile ProfileFor(Uncertainty uncertainty) => _profile ??= uncertainty.ProfileAt(this);
}
