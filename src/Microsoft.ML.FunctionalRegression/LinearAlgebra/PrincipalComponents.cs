namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>The directions in which some rows vary most about their mean.</summary>
/// <param name="Mean">The mean row.</param>
/// <param name="Directions">One a row, of unit length. There is at least one, and none that is only rounding error.</param>
/// <param name="Variances">Along each.</param>
/// <param name="Total">The variance along all directions together, also those that were not kept.</param>
internal sealed record PrincipalComponents(double[] Mean, Matrix Directions, double[] Variances, double Total)
{
    /// <summary>The variance that the directions leave of one entry.</summary>
    public double Residual => Math.Max(0, Total - Variances.Sum()) / Mean.Length;

    /// <param name="rows">The rows.</param>
    /// <param name="count">The most directions to keep.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="weights">Of the rows; null for equal ones.</param>
    public static PrincipalComponents Of(Matrix rows, int count, Workers workers, double[]? weights = null)
    {
        double total = weights?.Sum() ?? rows.Rows;
        double[] shares = [.. Enumerable.Range(0, rows.Rows).Select(i => (weights?[i] ?? 1) / total)];
        double[] mean = Product.CombineRows(rows, shares);
        Matrix deviations = rows.Clone(workers).AddToRows(mean, -1).ScaleRows(Array.ConvertAll(shares, Math.Sqrt));
        SymmetricEigen all = SymmetricEigen.OfColumns(deviations, workers).WithoutRoundingError();
        SymmetricEigen kept = all.Leading(Math.Min(count, all.Values.Length));
        return new PrincipalComponents(mean, kept.Vectors, kept.Values, all.Values.Sum());
    }

    /// <summary>One row of scores for each row.</summary>
    public Matrix ScoresOf(Matrix rows) => Product.TimesTransposed(rows.Clone().AddToRows(Mean, -1), Directions, Workers.Serial);

    /// <summary>The rows, as far as the mean and the directions can give them.</summary>
    public Matrix Project(Matrix rows) => Product.TimesTransposed(ScoresOf(rows), Directions.Transpose(), Workers.Serial).AddToRows(Mean);
}
