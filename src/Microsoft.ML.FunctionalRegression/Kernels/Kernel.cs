using System.Collections.Concurrent;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>How one type of kernel is read, and how it is made from the options if they can name it.</summary>
/// <param name="Read">From a reader, the rows' dimension, and a way to read an inner kernel of some dimension.</param>
internal sealed record KernelType(Func<ModelReader, int, Func<int, Kernel>, Kernel> Read)
{
    public KernelKind[] Kinds { get; init; } = [];

    /// <summary>From options of one of those kinds, one scale for each dimension, and the rows' domain.</summary>
    public Func<KernelOptions, double[], KernelDomain, Kernel>? Create { get; init; }
}

/// <summary>The similarity k(x, x′) of two rows. Kernels compose: they can be added, and given mapped inputs.</summary>
internal abstract record Kernel
{
    // A damaged file could otherwise overflow the stack.
    private const int DeepestNesting = 8;

    /// <summary>Every type of kernel, by the tag that it is saved under.</summary>
    public static ConcurrentDictionary<string, KernelType> Types { get; } =
        new()
        {
            [DistanceKernel.Name] = DistanceKernel.Type,
            [LinearKernel.Name] = LinearKernel.Type,
            [MappedKernel.Name] = MappedKernel.Type,
            [PeriodicKernel.Name] = PeriodicKernel.Type,
            [SumKernel.Name] = SumKernel.Type,
        };

    protected abstract string Tag { get; }

    public static KernelType? TypeOf(KernelKind kind) => Types.Values.FirstOrDefault(type => type.Kinds.Contains(kind));

    public static Kernel Read(ModelReader reader, int dimension, int depth = 0)
    {
        reader.Require(depth < DeepestNesting, "its kernels are nested too deeply");
        Kernel Inner(int own) => Read(reader, own, depth + 1);
        return reader.Version < 3
            ? UntaggedKernels.Read(reader, dimension, Inner)
            : reader.ReadTagged(Types, type => type.Read(reader, dimension, Inner));
    }

    public void Write(ModelWriter writer) => writer.WriteSection(Tag, () => WriteFields(writer));

    /// <summary>The kernel plus that much of a linear one.</summary>
    public Kernel PlusLinear(double weight) => weight == 0 ? this : new SumKernel(this, new LinearKernel(weight));

    /// <summary>The functions k(·, centre), one for each row of the centres.</summary>
    public abstract KernelBasis On(Matrix centers);

    /// <summary>The same functions of one row, as a formula.</summary>
    public abstract Operand Formula(Matrix centers, Operand x);

    /// <summary>k(x, x).</summary>
    public virtual Operand DiagonalFormula(Operand x) => 1;

    /// <summary>Adds the gradient of Σ weights[i, j] k(x[i], centres[j]).</summary>
    public abstract void AddGradient(KernelGradient gradient, WeightedPairs pairs);

    protected abstract void WriteFields(ModelWriter writer);
}
