namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// A Gaussian process with a product kernel, as the ridge regression that KRSFD's solvers take. Kernel functions that are whitened by
/// their centres' Gram matrix have that kernel for their dot product, where KRSFD's raw ones have its square.
/// </summary>
internal static class ProcessDesign
{
    // On the Gram matrices' unit diagonal: enough to factorise a smooth kernel, and far below any ridge.
    private const double Nugget = 1e-11;

    /// <param name="part">The hyperparameters.</param>
    /// <param name="data">All the curves, which place the centres along the curve.</param>
    /// <param name="inputs">The inducing inputs.</param>
    /// <param name="groupWeight">The total weight of a curve's group.</param>
    /// <param name="workers">The threads.</param>
    public static ProductDesign Of(
        PartHyperparameters part,
        TrainingData data,
        Matrix inputs,
        Func<Curve, double> groupWeight,
        Workers workers
    )
    {
        KernelBasis inputFunctions = data.Features.Create(part.InputKernel, nameof(part.InputKernel), part.LinearWeight).On(inputs);
        Kernel pointKernel = data.Points.Create(part.PointKernel, nameof(part.PointKernel));
        Bend? bend = BendOf(pointKernel);
        Matrix centers = DefaultCenters.Along(data.Sample, CenterCount(data), bend ?? data.Points.Ranges[0]);
        var input = new Basis(inputs.Columns, inputFunctions, ConstantFactor: Math.Sqrt(part.MeanCurveWeight));
        var point = new Basis(centers.Columns, pointKernel.On(centers), ConstantFactor: Math.Sqrt(part.LevelWeight));
        var noise = new CurveNoise(part.CurveRidge / part.Ridge, part.CurveNoiseScale ?? 1)
        {
            Bend = bend,
            GroupRatio = curve => groupWeight(curve) / curve.Weight * part.GroupRidge / part.Ridge,
        };

        // The point side is whitened by its eigenvectors, so that a smooth kernel keeps only a few functions.
        SymmetricEigen eigen = SymmetricEigen.Of(Gram(point, workers), workers);
        double least = Math.Max(Nugget, KrsfdBudgets.LeastEigenvalueOverRidge * part.Ridge / (1 + part.MeanCurveWeight));
        eigen = eigen.Leading(Math.Max(1, eigen.Values.Count(value => value > least)));
        return new ProductDesign(input, point, part.Ridge, noise)
        {
            InputWhitening = Cholesky.Factor(_ => Gram(input, workers).AddToDiagonal(Nugget), workers),
            PointWhitening = eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, value => 1 / Math.Sqrt(value))),
        };
    }

    public static int CenterCount(TrainingData data) =>
        DefaultCenters.CountFor(data.Sample.Average(curve => curve.Values.Length), data.Points.Dimension);

    /// <summary>The bend of points on a line, which the deviations share with the kernel.</summary>
    public static Bend? BendOf(Kernel pointKernel) => pointKernel is MappedKernel { Map: Bends { Each: [Bend bend] } } ? bend : null;

    // A constant is its own whitened form.
    private static Matrix Gram(Basis basis, Workers workers)
    {
        Matrix gram = Matrix.Lower(basis.Width);
        basis.Kernel?.Gram(workers, gram.Leading(basis.KernelCount, basis.KernelCount));
        for (int column = 0; basis.Width > basis.KernelCount && column < basis.Width; column++)
            gram[basis.KernelCount, column] = column == basis.KernelCount ? 1 : 0;
        return gram;
    }
}
