namespace Microsoft.ML.FunctionalRegression;

/// <summary>A kernel's kind and length scale. Whichever is left unset is learned.</summary>
public sealed class KernelOptions
{
    /// <summary>Describes a kernel.</summary>
    /// <param name="kind">The kind, or <see langword="null"/> to learn it.</param>
    /// <param name="scale">One length scale, one for each dimension, or none to learn them.</param>
    public KernelOptions(KernelKind? kind, params double[] scale)
    {
        ArgumentNullException.ThrowIfNull(scale);
        Kind = kind;
        Scale = Array.AsReadOnly<double>([.. scale]);
    }

    /// <summary>The kind, or <see langword="null"/> to learn it.</summary>
    public KernelKind? Kind { get; }

    /// <summary>
    /// One length scale, one for each dimension, or none to learn them. Scales count standard deviations of the
    /// training data, or the data's own units when standardisation is off.
    /// </summary>
    public IReadOnlyList<double> Scale { get; }

    /// <summary>
    /// How far each dimension is bent before distances are taken; <see langword="null"/> for not at all. Zero is straight, and
    /// log(highest / lowest) is the logarithm of a positive input.
    /// </summary>
    public IReadOnlyList<double>? Bend
    {
        get;
        init => field = value is null ? null : Array.AsReadOnly<double>([.. value]);
    }

    /// <summary>
    /// A map of the features, for a part's input kernel. <see cref="Scale"/> is then set, and counts the map's outputs, which are not bent.
    /// </summary>
    public InputMapOptions? InputMap { get; init; }

    /// <summary>The period of a <see cref="KernelKind.Periodic"/> kernel, in the points' own units.</summary>
    public double? Period { get; init; }
}
