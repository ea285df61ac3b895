namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Standardised points with everything about them that does not depend on a row's features.</summary>
/// <param name="Points">One a row.</param>
/// <param name="Maps">One for each member of the blend.</param>
/// <param name="SmallValueRatios">For the blend's <see cref="SmallValueRule"/>; empty if it has none.</param>
internal sealed record PointSet(Matrix Points, PointMap[] Maps, double[] SmallValueRatios)
{
    private PointProfile? _profile;
    private CalibratedPoints? _calibrated;

    public int Count => Points.Rows;

    /// <summary>The points among the nodes of the blend's main member.</summary>
    public Stencil Stencil => Maps[0].Stencil;

    /// <summary>The main member's τ, with one row a point.</summary>
    public Matrix Basis =>
        (Maps[0] as LinearPointMap)?.Functions ?? throw new InvalidOperationException("This model has no functions along the curve.");

    /// <summary>The places of points that were NaN or infinite, and were replaced.</summary>
    public int[] Invalid { get; init; } = [];

    // A set belongs to one model, so it only ever meets one uncertainty. Threads that race compute the same value.
    public PointProfile ProfileFor(NormalUncertainty uncertainty) => _profile ??= uncertainty.ProfileAt(this);

    public CalibratedPoints ProfileFor(CalibratedUncertainty uncertainty) => _calibrated ??= uncertainty.ProfileAt(Points);
}
