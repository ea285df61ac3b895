global using DenseMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Tests.LinearAlgebra;

/// <summary>Math.NET as the slow, obvious reference.</summary>
internal static class Dense
{
    /// <summary>Every small size, then both sides of a block, a depth step and a panel.</summary>
    public static int[] Sizes => [.. Enumerable.Range(1, 50), 71, 72, 73, 143, 144, 145, 287, 288, 289, 313];

    public static DenseMatrix Random(int rows, int columns, int seed) => DenseMatrix.Build.Random(rows, columns, seed);

    public static DenseMatrix PositiveDefinite(int order)
    {
        DenseMatrix root = Random(order, order, order);
        return root.TransposeAndMultiply(root) / order + DenseMatrix.Build.DenseIdentity(order);
    }

    /// <summary>With NaN in the padding, which must never reach a result.</summary>
    public static Matrix Ours(this DenseMatrix dense, bool lower = false)
    {
        Matrix matrix = Matrix.Uninitialized(dense.RowCount, dense.ColumnCount, lower);
        for (int strip = 0; strip < matrix.StripCount; strip++)
            matrix.Strip(strip).Fill(double.NaN);
        for (int i = 0; i < dense.RowCount; i++)
        {
            for (int j = 0; j < matrix.ColumnsIn(i / Matrix.Block); j++)
                matrix[i, j] = dense[i, j];
        }

        return matrix;
    }

    public static DenseMatrix ToDense(this Matrix matrix) =>
        DenseMatrix.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix.IsLower ? matrix.Symmetric(i, j) : matrix[i, j]);

    public static void AssertClose(DenseMatrix expected, Matrix actual, double tolerance = 1e-11)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        AssertClose(expected.Enumerate(), actual.ToDense().Enumerate(), tolerance);
    }

    /// <summary>The tolerance is relative to the largest expected value.</summary>
    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-11)
    {
        double[] wanted = [.. expected],
            got = [.. actual];
        Assert.Equal(wanted.Length, got.Length);
        Assert.DoesNotContain(got, double.IsNaN);
        Assert.InRange(wanted.Zip(got, (a, b) => Math.Abs(a - b)).Max(), 0, tolerance * wanted.Max(Math.Abs));
    }
}
