using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Operands;

namespace Microsoft.ML.FunctionalRegression.Tests.Seams;

/// <summary>Each input's distance from a pivot.</summary>
internal sealed record ToyMap(Matrix Pivots) : InputMap
{
    public const string Name = "folds";

    public override int OutputCount => Pivots.Columns;

    protected override string Kind => Name;

    protected override Matrix Table => Pivots;

    public static ToyMap From(Matrix table) => table.Rows == 1 ? new(table) : null;

    public override Matrix Apply(Matrix rows, Workspace workspace)
    {
        Matrix folded = workspace.Copy(rows);
        for (int i = 0; i < rows.Rows; i++)
        {
            for (int j = 0; j < rows.Columns; j++)
                folded[i, j] = Math.Abs(rows[i, j] - Pivots[0, j]);
        }

        return folded;
    }

    public override Operand Formula(Operand x) => (x - Pivots.Row(0)).Abs();

    public override string Explain(Func<int, string> featureName) => $"The curves are symmetric in {featureName(0)}.";
}
