namespace Microsoft.ML.FunctionalRegression.Kernels;

internal sealed record SumKernel(Kernel First, Kernel Second) : Kernel
{
    public const string Name = "sum";

    public static KernelType Type { get; } = new((_, dimension, readInner) => new SumKernel(readInner(dimension), readInner(dimension)));

    protected override string Tag => Name;

    public override KernelBasis On(Matrix centers) => new Functions(this, First.On(centers), Second.On(centers));

    public override Operand Formula(Matrix centers, Operand x) => First.Formula(centers, x) + Second.Formula(centers, x);

    public override Operand DiagonalFormula(Operand x) => First.DiagonalFormula(x) + Second.DiagonalFormula(x);

    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs)
    {
        First.AddGradient(gradient, pairs);
        Second.AddGradient(gradient, pairs);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        First.Write(writer);
        Second.Write(writer);
    }

    private sealed class Functions(Kernel kernel, KernelBasis first, KernelBasis second) : KernelBasis(kernel, first.Centers)
    {
        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace) =>
            second.AddTo(x, first.Evaluate(x, destination, workspace), workspace);

        public override void AddDiagonal(Matrix x, Span<double> destination, Workspace workspace)
        {
            first.AddDiagonal(x, destination, workspace);
            second.AddDiagonal(x, destination, workspace);
        }
    }
}
