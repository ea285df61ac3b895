namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>k(x, x′) = <paramref name="Weight"/> × the mean of x x′ over the dimensions.</summary>
internal sealed record LinearKernel(double Weight) : Kernel
{
    public const string Name = "linear";

    public static KernelType Type { get; } = new((reader, _, _) => new LinearKernel(reader.ReadNonNegative()));

    protected override string Tag => Name;

    public override KernelBasis On(Matrix centers) => new Functions(this, centers);

    public override Operand Formula(Matrix centers, Operand x) => (x * (Weight / x.Length)).Dot(centers);

    public override Operand DiagonalFormula(Operand x) => x.Squared().Sum() * (Weight / x.Length);

    /// <remarks>It has no gradient by its inputs, which are never mapped.</remarks>
    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs)
    {
        Matrix products = Product.RowPairsInto<AddProducts>(pairs.Scratch, pairs.X, pairs.Centers, pairs.Workers);
        double sum = products.IsLower ? products.SymmetricDot(pairs.Weights) : products.Dot(pairs.Weights);
        gradient.LogLinearWeight += Weight / pairs.X.Columns * sum;
    }

    protected override void WriteFields(ModelWriter writer) => writer.Write(Weight);

    private sealed class Functions(LinearKernel kernel, Matrix centers) : KernelBasis(kernel, centers)
    {
        private double Factor => kernel.Weight / Centers.Columns;

        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace) => AddTo(x, destination.Clear(), workspace);

        public override Matrix AddTo(Matrix x, Matrix destination, Workspace workspace) =>
            Product.RowPairsOnto<AddProducts>(destination, workspace.Copy(x).Scale(Factor), Centers, workspace.Workers);

        public override void AddDiagonal(Matrix x, Span<double> destination, Workspace workspace)
        {
            Span<double> squares = workspace.TakeVector(x.Rows).Values;
            x.RowDots(x, squares);
            for (int row = 0; row < x.Rows; row++)
                destination[row] += Factor * squares[row];
        }
    }
}
