namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// A kernel on training rows with a ridge. Scaling each row by the root of its weight turns the weighted problem into the plain
/// one.
/// </summary>
internal sealed record WeightedKernel(KernelBasis Basis, double[] RootWeights, double Ridge)
{
    private readonly bool _isUnweighted = RootWeights.All(root => root == 1);

    public static WeightedKernel Read(ModelReader reader, int dimension)
    {
        KernelBasis basis = KernelBasis.Read(reader, dimension);
        return new WeightedKernel(basis, reader.ReadFinite(basis.Count, double.Epsilon), reader.ReadPositive());
    }

    public void Write(ModelWriter writer)
    {
        Basis.Write(writer);
        writer.Write(RootWeights);
        writer.Write(Ridge);
    }

    /// <summary>Scales a matrix over the training rows on both sides, in place.</summary>
    public Matrix Weigh(Matrix gram) => _isUnweighted ? gram : gram.ScaleRows(RootWeights).ScaleColumns(RootWeights);

    public Matrix Gram(Workers workers, Matrix? reuse = null) => Weigh(Basis.Gram(workers, reuse));

    public Cholesky Factor(Workers workers) => Cholesky.Factor(reuse => Gram(workers, reuse).AddToDiagonal(Ridge), workers);

    public Operand Formula(Operand x) => Basis.Kernel.Formula(Basis.Centers, x) * RootWeights;

    public Matrix Evaluate(Matrix x, Workspace workspace)
    {
        Matrix values = Basis.Evaluate(x, workspace.Take(x, Basis.Count), workspace);
        return _isUnweighted ? values : values.ScaleColumns(RootWeights);
    }
}
