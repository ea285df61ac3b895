namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The functions g(x) or τ(t): kernel functions, then the coordinates themselves, then a constant, each with its factor or
/// absent.
/// </summary>
internal sealed record Basis(
    int Dimension,
    KernelBasis? Kernel,
    double KernelFactor = 1,
    double LinearFactor = 0,
    double ConstantFactor = 0
)
{
    public int KernelCount => Kernel?.Count ?? 0;

    public int Width => KernelCount + (LinearFactor > 0 ? Dimension : 0) + (ConstantFactor > 0 ? 1 : 0);

    public static Basis Of(KernelBasis kernel, bool constant = false) =>
        new(kernel.Centers.Columns, kernel, ConstantFactor: constant ? 1 : 0);

    public static Basis Read(ModelReader reader, int dimension)
    {
        var basis = new Basis(
            dimension,
            reader.ReadOptional(() => KernelBasis.Read(reader, dimension)),
            reader.ReadPositive(),
            reader.ReadNonNegative(),
            reader.ReadNonNegative()
        );
        reader.Require(basis.Width > 0, "a basis is empty");
        return basis;
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Kernel, kernel => kernel.Write(writer));
        writer.Write(KernelFactor);
        writer.Write(LinearFactor);
        writer.Write(ConstantFactor);
    }

    public Operand Formula(Operand x)
    {
        List<Operand> pieces = [];
        if (Kernel is { } functions)
            pieces.Add(functions.Kernel.Formula(functions.Centers, x) * KernelFactor);
        if (LinearFactor > 0)
            pieces.Add(x * LinearFactor);

        // A piece must have a value for each row, which a constant alone has not.
        if (ConstantFactor > 0)
            pieces.Add(x.Gather(0) * 0 + ConstantFactor);
        return Operand.Concat(pieces);
    }

    public Matrix Evaluate(Matrix x, Workers workers) => Evaluate(x, new Workspace(workers));

    public Matrix Evaluate(Matrix x, Workspace workspace)
    {
        Matrix values = workspace.Take(x, Width);
        if (Kernel is not null)
        {
            int inUse = workspace.InUse;
            Matrix kernelValues = Kernel.Evaluate(x, values.Leading(x.Rows, Kernel.Count), workspace);
            workspace.InUse = inUse;
            if (KernelFactor != 1)
                kernelValues.Scale(KernelFactor);
        }

        if (LinearFactor > 0)
            values.SetColumns(KernelCount, workspace.Copy(x).Scale(LinearFactor));
        for (int row = 0; ConstantFactor > 0 && row < x.Rows; row++)
            values[row, Width - 1] = ConstantFactor;
        return values;
    }
}
