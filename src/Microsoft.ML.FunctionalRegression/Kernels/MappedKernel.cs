namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Another kernel, on rows that first pass through a map: k(m(x), m(x′)).</summary>
internal sealed record MappedKernel(Kernel Inner, InputMap Map) : Kernel
{
    public const string Name = "mapped";

    public static KernelType Type { get; } =
        new((reader, dimension, readInner) =>
        {
            InputMap map = InputMap.Read(reader, dimension);
            return new MappedKernel(readInner(map.OutputCount), map);
        });

    protected override string Tag => Name;

    public override KernelBasis On(Matrix centers) => new Functions(this, centers, Inner.On(Map.Apply(centers)));

    public override Operand Formula(Matrix centers, Operand x) => Inner.Formula(Map.Apply(centers), Map.Formula(x));

    public override Operand DiagonalFormula(Operand x) => Inner.DiagonalFormula(Map.Formula(x));

    /// <remarks>Only symmetric weights give the gradient by the map.</remarks>
    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs)
    {
        Matrix mapped = Map.Apply(pairs.X, pairs.Workspace);
        if (!pairs.Weights.IsLower)
        {
            Inner.AddGradient(gradient, pairs with { X = mapped, Centers = Map.Apply(pairs.Centers) });
            return;
        }

        Matrix byOutput = pairs.Workspace.Take(mapped.Rows, mapped.Columns).Clear();
        gradient.Inputs = byOutput;
        Inner.AddGradient(gradient, pairs with { X = mapped, Centers = mapped });
        gradient.Inputs = null;
        gradient.Map = Map.Gradient(pairs.X, byOutput);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        Map.Write(writer);
        Inner.Write(writer);
    }

    private sealed class Functions(MappedKernel kernel, Matrix centers, KernelBasis inner) : KernelBasis(kernel, centers)
    {
        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace) =>
            inner.Evaluate(x.IsSameViewAs(Centers) ? inner.Centers : kernel.Map.Apply(x, workspace), destination, workspace);

        public override void AddDiagonal(Matrix x, Span<double> destination, Workspace workspace) =>
            inner.AddDiagonal(kernel.Map.Apply(x, workspace), destination, workspace);
    }
}
