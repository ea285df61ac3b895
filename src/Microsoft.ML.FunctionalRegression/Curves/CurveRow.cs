namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>One training curve, valid only while it is being visited.</summary>
internal readonly ref struct CurveRow
{
    public required ReadOnlySpan<double> Features { get; init; }

    /// <summary>Empty when the source has a grid.</summary>
    public ReadOnlySpan<double> Points { get; init; }

    /// <summary>NaN is "not measured".</summary>
    public required ReadOnlySpan<double> Values { get; init; }

    /// <summary>Each value's standard deviation, as it was given. Empty if none were.</summary>
    public ReadOnlySpan<double> Deviations { get; init; }

    /// <summary>As <see cref="Curve.Noise"/>. Empty unless the fit weighs the values.</summary>
    public ReadOnlySpan<double> Noise { get; init; }

    /// <summary>Zero or more.</summary>
    public required double Weight { get; init; }

    /// <summary>A hash of the row's group key that is the same in every process, or null without a group column.</summary>
    public ulong? Group { get; init; }

    /// <summary>The row's own name; empty if it has none.</summary>
    public ReadOnlySpan<char> Id { get; init; }

    /// <summary>A hash of all that a fit learns from the row.</summary>
    public ulong Fingerprint()
    {
        ulong hash = VectorComparer.Hash([Weight], Group ?? 0);
        return VectorComparer.Hash(Values, VectorComparer.Hash(Points, VectorComparer.Hash(Features, hash)));
    }
}
