using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Eigenvalues of a semidefinite matrix, largest first and never negative, with one eigenvector a row.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    /// <summary>Reads the lower half only.</summary>
    public static SymmetricEigen Of(Matrix symmetric)
    {
        int order = symmetric.Rows;

        // Math.NET's iteration can stall on entries near the ends of the floating-point range.
        double size = Math.Max(symmetric.Diagonal().Max(Math.Abs), 1e-280);
        DenseMatrix scaled = DenseMatrix.Create(order, order, (i, j) => symmetric.Symmetric(i, j) / size + (i == j ? 1e-17 : 0));
        if (!scaled.Values.All(value => Math.Abs(value) < 1e100))
            throw Cholesky.Overflowed();
        var decomposition = scaled.Evd(Symmetricity.Symmetric);
        return new SymmetricEigen(
            [.. decomposition.EigenValues.Reverse().Select(value => Math.Max(0, value.Real * size))],
            Matrix.Create(order, order, (i, j) => decomposition.EigenVectors.At(j, order - 1 - i))
        );
    }

    /// <summary>The decomposition of XᵀX from whichever side of X is smaller; directions that X does not span may be left out.</summary>
    public static SymmetricEigen OfColumns(Matrix x, Workers workers)
    {
        Matrix transposed = x.Transpose();
        if (x.Columns <= x.Rows)
            return Of(Product.Gram(transposed, workers));

        SymmetricEigen rows = Of(Product.Gram(x, workers));
        rows = rows.Leading(Math.Max(1, rows.Values.Count(value => value > 1e-13 * rows.Values[0])));
        double[] normalizers = [.. rows.Values.Select(value => value > 0 ? 1 / Math.Sqrt(value) : 0)];
        return rows with { Vectors = Product.Multiply(rows.Vectors, transposed, workers).ScaleRows(normalizers) };
    }

    public SymmetricEigen Leading(int count) => new(Values[..count], Vectors.Leading(count, Vectors.Columns));

    /// <summary>F with F Fᵀ equal to the matrix.</summary>
    public Matrix Root() => Vectors.Transpose().ScaleColumns([.. Values.Select(Math.Sqrt)]);
}
