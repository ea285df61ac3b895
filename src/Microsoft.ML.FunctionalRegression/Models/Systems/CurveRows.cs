using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// One curve as rows [τ y] whose noise is independent and of unit variance. A regression sees them only through their sums of
/// products, so a long curve is replaced by a few rows that have the same sums.
/// </summary>
internal static class CurveRows
{
    // A curve is read in runs of this many measurements. On a surface, the own deviations of two runs count as independent.
    private const int LongestRun = 2000;

    /// <summary>How many rows a curve with that many points becomes.</summary>
    public static double CountFor(double points, double pointWidth) => IsLong(points, pointWidth) ? pointWidth + 1 : points;

    public static Matrix Of(Curve curve, ProductDesign design, Workspace workspace)
    {
        IEnumerable<Matrix> runs = WhitenedRuns(curve, design, workspace);
        Matrix rows = IsLong(curve.Values.Length, design.PointWidth) ? Reduce(runs, design.PointWidth + 1, workspace) : runs.Single();
        double groupRatio = design.Noise.GroupRatio?.Invoke(curve) ?? 0;
        return groupRatio > 0 ? Whiten(rows, () => PointGram(rows, workspace.Workers), groupRatio, workspace.Workers) : rows;
    }

    /// <summary>The combinations of the rows in which |τ|² is at least that large, and at least the strongest one.</summary>
    public static Matrix Strongest(Matrix rows, double leastSquare, Workers workers)
    {
        SymmetricEigen eigen = SymmetricEigen.Of(PointGram(rows, workers), workers);
        int count = Math.Max(1, eigen.Values.Count(value => value >= leastSquare));
        return count == rows.Rows ? rows : Product.TimesTransposed(eigen.Leading(count).Vectors, rows.Transpose(), workers);
    }

    private static bool IsLong(double points, double pointWidth) => points > Math.Min(2 * (pointWidth + 1), LongestRun);

    private static Matrix PointGram(Matrix rows, Workers workers) => Product.Gram(rows.Leading(rows.Rows, rows.Columns - 1), workers);

    private static Matrix Reduce(IEnumerable<Matrix> runs, int width, Workspace workspace)
    {
        Matrix sums = Matrix.Lower(width);
        foreach (Matrix run in runs)
        {
            Matrix columns = run.Transpose(workspace.Workers, workspace.Take(width, run.Rows));
            Product.RowPairsOnto<AddProducts>(sums, columns, columns, workspace.Workers);
        }

        // The values stay out of the factorisation, so that a reloaded posterior, which has none, gets the same rows of τ.
        int last = width - 1;
        Cholesky factor = Cholesky.Factor(_ => sums.DiagonalBlock(new Interval(0, last)), workspace.Workers);
        Matrix values = factor.Forward(Matrix.Vector(sums.Row(last).AsSpan(0, last)), workspace.Workers);
        Matrix rows = Matrix.Create(width, width, (row, column) => row <= column && column < last ? factor.Lower[column, row] : 0);
        double unreachable = Math.Max(0, sums[last, last] - TensorPrimitives.SumOfSquares<double>(values.Values));
        rows.SetColumn(last, [.. values.Values, Math.Sqrt(unreachable)]);
        return rows;
    }

    private static IEnumerable<Matrix> WhitenedRuns(Curve curve, ProductDesign design, Workspace workspace)
    {
        CurveNoise noise = design.Noise;
        int dimension = design.Point.Dimension;
        double ratio = noise.Ratio;
        double[] points = [.. curve.Points];
        double[] values = [.. curve.Values];
        double[] noises = [.. values.Select((_, i) => curve.NoiseAt(i))];
        DeviationFilter? filter = null;
        if (ratio > 0 && dimension == 1 && !noise.IsFormat1)
        {
            int[] order = new Interval(0, values.Length).ToArray();
            Array.Sort(points, order);
            (values, noises) = (Array.ConvertAll(order, i => curve.Values[i]), Array.ConvertAll(order, curve.NoiseAt));
            filter = new DeviationFilter(ratio, noise.Scale, design.PointWidth + 1);
        }

        var row = new double[design.PointWidth + 1];
        foreach (Interval run in Interval.Chunks(values.Length, LongestRun))
        {
            workspace.Workers.ThrowIfCancelled();
            workspace.InUse = 0;
            double[] runPoints = points[(run.Start * dimension)..(run.End * dimension)];
            Matrix functions = design.PointValues(runPoints, workspace);
            Matrix rows = workspace.Take(run.Length, row.Length);
            for (int i = 0; i < run.Length; i++)
            {
                functions.GetRow(i, row);
                row[^1] = values[run.Start + i];
                filter?.Whiten(noise.Place(runPoints[i]), row, noises[run.Start + i]);
                rows.SetRow(i, row);
            }

            double[] scales =
                filter is null && curve.Noise is not null ? [.. noises[run.Start..run.End].Select(own => 1 / Math.Sqrt(own))] : [];
            rows = scales.Length > 0 ? rows.ScaleRows(scales) : rows;
            if (ratio > 0 && filter is null)
            {
                KernelBasis deviation = noise.KernelIn(dimension).On(Matrix.FromRows(runPoints, dimension));
                Matrix Scaled(Matrix gram) => scales.Length > 0 ? gram.ScaleRows(scales).ScaleColumns(scales) : gram;
                rows = Whiten(rows, () => Scaled(deviation.Gram(workspace.Workers)), ratio, workspace.Workers);
            }

            yield return rows.Scale(Math.Sqrt(curve.Weight));
        }
    }

    // For noise whose covariance is I + ratio × correlation.
    private static Matrix Whiten(Matrix rows, Func<Matrix> correlation, double ratio, Workers workers)
    {
        Cholesky factor = Cholesky.Factor(_ => correlation().Scale(ratio).AddToDiagonal(1), workers);
        return factor.Forward(rows.Transpose(), workers).Transpose();
    }
}
