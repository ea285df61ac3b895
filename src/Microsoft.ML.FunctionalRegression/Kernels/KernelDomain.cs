namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>The rows that a kernel compares, features or points. It turns the user's description of a kernel into the kernel.</summary>
/// <param name="Ranges">Each dimension's training range, as a bend of zero.</param>
/// <param name="Deviations">Each dimension's standard deviation, or 1 where it has none.</param>
/// <param name="Factors">The model's units in one of the data's, for each dimension.</param>
internal sealed record KernelDomain(Bend[] Ranges, double[] Deviations, double[] Factors)
{
    /// <summary>The scale of a dimension that a kernel ignores: so long that no value of it moves a prediction.</summary>
    public const double IgnoredScale = 1e9;

    public int Dimension => Ranges.Length;

    /// <summary>The dimensions that a search gives a scale, in order. It ignores the others.</summary>
    public int[] Relevant { get; init; } = [.. Enumerable.Range(0, Ranges.Length)];

    /// <summary>The median step between each dimension's distinct values. It is zero where that is of no account.</summary>
    public double[] Steps { get; init; } = new double[Ranges.Length];

    /// <summary>The dimensions, in an order that does not depend on the user's.</summary>
    public int[] Order { get; init; } = [.. Enumerable.Range(0, Ranges.Length)];

    public bool IgnoresSome => Relevant.Length < Dimension;

    /// <summary>The same domain, ignoring what a fitted kernel ignores.</summary>
    public KernelDomain AsSeenBy(KernelOptions? fitted)
    {
        int[] seen = fitted?.Scale.Count == Dimension ? [.. Relevant.Where(j => fitted.Scale[j] < IgnoredScale)] : Relevant;
        return seen.Length > 0 && seen.Length < Relevant.Length ? this with { Relevant = seen } : this;
    }

    /// <summary>One value for each dimension, from one or from as many; null if none is given.</summary>
    public double[]? PerDimension(IReadOnlyList<double>? given, string name, string what = "scale") =>
        given is { Count: > 0 } ? Repeated(given, Dimension, name, what) : null;

    /// <param name="options">With its kind and scale set.</param>
    /// <param name="name">The option's name, for errors.</param>
    /// <param name="linearWeight">The weight of a linear kernel. Its inputs are not bent, so that a trend goes on as it was seen.</param>
    public Kernel Create(KernelOptions? options, string name, double linearWeight = 0)
    {
        if (options is not { Kind: { } kind, Scale.Count: > 0 } || Kernel.TypeOf(kind)?.Create is not { } create)
            throw new ArgumentException($"{name} needs both a kind and a scale.");

        InputMap? map = options.InputMap is { } given ? InputMap.Of(given, Dimension, $"{name}.{nameof(options.InputMap)}") : null;
        if (map is null && PerDimension(options.Bend, name, "bend") is { } amounts)
            map = new Bends([.. Ranges.Select((range, j) => range.By(amounts[j]))]);

        Kernel kernel = create(options, Repeated(options.Scale, map?.OutputCount ?? Dimension, name, "scale"), this);
        return (map is null ? kernel : new MappedKernel(kernel, map)).PlusLinear(linearWeight);
    }

    private static double[] Repeated(IReadOnlyList<double> given, int dimension, string name, string what) =>
        given.Count == 1 || given.Count == dimension
            ? [.. Enumerable.Range(0, dimension).Select(j => given[j % given.Count])]
            : throw new ArgumentException(
                $"{name} has {given.Count} {what}s, and the data have {dimension} dimensions there. "
                    + $"Give one {what}, or one for each dimension."
            );
}
