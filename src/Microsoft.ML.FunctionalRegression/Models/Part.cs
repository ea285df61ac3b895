namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Adds Coefficients × basis(x) to the coefficients of the point functions that <paramref name="Targets"/> lists, one a row.
/// </summary>
internal sealed record Part(Basis Basis, Matrix Coefficients, int[] Targets)
{
    public Part(Basis basis, Matrix coefficients)
        : this(basis, coefficients, new Interval(0, coefficients.Rows).ToArray()) { }

    public static Part Read(ModelReader reader, int featureCount, int outputCount)
    {
        Basis basis = Basis.Read(reader, featureCount);
        var part = new Part(basis, reader.ReadMatrix(columns: basis.Width), reader.ReadInt32s());
        reader.Require(
            part.Targets.Length == part.Coefficients.Rows && part.Targets.All(target => target >= 0 && target < outputCount),
            "a part has the wrong outputs"
        );
        return part;
    }

    public void Write(ModelWriter writer)
    {
        Basis.Write(writer);
        writer.Write(Coefficients);
        writer.Write(Targets);
    }

    /// <summary>
    /// The same function, with a linear kernel summed over its centres into one coefficient a feature. The centres' large
    /// coefficients then cancel once, and not again in each row, whose rounding would grow with its distance from the data.
    /// </summary>
    public Part WithLinearKernelSummed()
    {
        // With more features than centres nothing need cancel, and the sums would take more room than the coefficients.
        if (Basis is not { Kernel: { Kernel: SumKernel(Kernel rest, LinearKernel linear), Centers: var centers }, LinearFactor: 0 })
            return this;
        if (centers.Columns > centers.Rows)
            return this;

        Basis basis = Basis with { Kernel = rest.On(centers), LinearFactor = Basis.KernelFactor * linear.Weight / centers.Columns };
        Matrix ofCenters = Coefficients.Leading(Coefficients.Rows, centers.Rows);
        Matrix coefficients = ofCenters.Grow(Coefficients.Rows, basis.Width);
        coefficients.SetColumns(centers.Rows, Product.TimesTransposed(ofCenters, centers.Transpose(), Workers.Serial));
        if (basis.ConstantFactor > 0)
            coefficients.SetColumn(basis.Width - 1, Coefficients.Column(centers.Rows));
        return new Part(basis, coefficients, Targets);
    }

    public void AddTo(Matrix total, Matrix features, Workspace workspace)
    {
        int inUse = workspace.InUse;
        Matrix basis = Basis.Evaluate(features, workspace);
        Matrix outputs = workspace.Take(features, Targets.Length);
        Product.RowPairsInto<AddProducts>(outputs, basis, Coefficients, workspace.Workers);
        for (int i = 0; i < Targets.Length; i++)
        {
            for (int row = 0; row < features.Rows; row++)
                total[row, Targets[i]] += outputs[row, i];
        }

        workspace.InUse = inUse;
    }
}
