namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>The models as their definitions read, with every Kronecker product and inverse formed.</summary>
internal static class Formulas
{
    public static double Kernel(KernelOptions kernel, double[] x, double[] y)
    {
        double[] d = [.. x.Select((value, j) => (value - y[j]) / kernel.Scale[j % kernel.Scale.Count])];
        double r = Math.Sqrt(d.Sum(value => value * value));
        return kernel.Kind switch
        {
            KernelKind.Gaussian => Math.Exp(-r * r / 2),
            KernelKind.Laplacian => Math.Exp(-d.Sum(Math.Abs)),
            KernelKind.Matern32 => (1 + Math.Sqrt(3) * r) * Math.Exp(-Math.Sqrt(3) * r),
            _ => (1 + Math.Sqrt(5) * r + 5 * r * r / 3) * Math.Exp(-Math.Sqrt(5) * r),
        };
    }

    public static DenseMatrix Gram(KernelOptions kernel, double[][] x, double[][] y) =>
        DenseMatrix.Build.Dense(x.Length, y.Length, (i, j) => Kernel(kernel, x[i], y[j]));

    public static DenseMatrix Identity(int order) => DenseMatrix.Build.DenseIdentity(order);

    public static DenseMatrix Ones(int rows, int columns = 1) => DenseMatrix.Build.Dense(rows, columns, 1);

    public static double[][] Features(this GeneratedCurves curves) => [.. curves.Rows.Select(row => row.Features)];

    public static double[][] AsPoints(this IEnumerable<double> values) => [.. values.Chunk(1)];

    /// <summary>Each row's weight, relative to their mean.</summary>
    public static double[] Weights(this GeneratedCurves curves) =>
        [.. curves.Rows.Select(row => row.Weight / curves.Rows.Average(other => other.Weight))];

    /// <summary>KRFD's normal equations over the measured values only, predicting on the grid.</summary>
    public static double[] Krfd(GeneratedCurves train, CurveHyperparameters given, double[][] queries)
    {
        double[][] x = train.Features(),
            grid = train.Grid.AsPoints();
        DenseMatrix g = Gram(given.InputKernel, x, x),
            m = Gram(given.BaselineKernel, x, x),
            t = Gram(given.PointKernel, grid, grid);
        (double input, double point) = (given.InputRidge.Value, given.PointRidge.Value);
        DenseMatrix prior = (
            input * g.KroneckerProduct(t * t)
            + point * (g * DenseMatrix.Build.DenseOfDiagonalArray(train.Weights()) * g).KroneckerProduct(t)
            + input * point * g.KroneckerProduct(t)
        ).DiagonalStack(grid.Length * given.BaselineRidge.Value * m);
        DenseMatrix Design(double[][] rows) =>
            Gram(given.InputKernel, rows, x)
                .KroneckerProduct(t)
                .Append(Gram(given.BaselineKernel, rows, x).KroneckerProduct(Ones(grid.Length)));
        return Solve(Design(x), train, prior, Design(queries)).Mean;
    }

    /// <summary>Weighted least squares under a Gaussian prior, skipping NaN values. The variance is in units of the noise's.</summary>
    public static (double[] Mean, double[] Variance) Solve(
        DenseMatrix design,
        GeneratedCurves train,
        DenseMatrix priorPrecision,
        DenseMatrix queries,
        Func<Row, DenseMatrix>? noise = null
    )
    {
        DenseMatrix precision = train
            .Rows.Zip(train.Weights(), (row, weight) =>
                weight
                * (
                    noise?.Invoke(row).Inverse()
                    ?? DenseMatrix.Build.DenseOfDiagonalArray([.. row.Values.Select(value => double.IsNaN(value) ? 0.0 : 1)])
                )
            )
            .Aggregate((a, b) => a.DiagonalStack(b));
        DenseMatrix values = DenseMatrix.Build.DenseOfColumnArrays([
            .. train.Rows.SelectMany(row => row.Values).Select(value => double.IsNaN(value) ? 0 : value),
        ]);
        DenseMatrix weighted = design.TransposeThisAndMultiply(precision),
            spread = (weighted * design + priorPrecision).Solve(queries.Transpose());
        return (spread.TransposeThisAndMultiply(weighted * values).ToColumnMajorArray(), (queries * spread).Diagonal().ToArray());
    }

    /// <summary>One row g(x) ⊗ τ(t) for each point of each curve.</summary>
    public static DenseMatrix Design(
        GeneratedCurves curves,
        Func<double[], DenseMatrix> input,
        KernelOptions pointKernel,
        IEnumerable<double> centers
    ) =>
        curves
            .Rows.Select(row => input(row.Features).KroneckerProduct(Gram(pointKernel, row.Points.AsPoints(), centers.AsPoints())))
            .Aggregate((a, b) => a.Stack(b));
}
