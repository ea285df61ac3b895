using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// The paper's baseline weights: (S + κ G M / λ_M) c = (λ_G ȳ + G (ȳ − w)) / λ_M, where S = G + (λ_G / λ_M) M + λ_G I, and ȳ and w
/// are the curves' levels before and after smoothing. GMRES solves for z = S c, since M c then follows from z and G, and M need
/// not be kept. A direct form takes over if it stalls.
/// </summary>
internal sealed class CoupledBaseline(
    Matrix gram,
    Func<Matrix> buildBaselineGram,
    Cholesky level,
    KrfdKernels kernels,
    PointSmoother smoother,
    Workers workers
)
{
    private const double Tolerance = 1e-13;
    private const int MaximumIterations = 250;

    private (Matrix BaselineGram, Cholesky Damped, Cholesky System)? _direct;

    /// <returns>c, and M c.</returns>
    public (double[] Weights, double[] Shift) Solve(Matrix valuesByPoint, int maximumIterations = MaximumIterations)
    {
        double[] levels = valuesByPoint.MeanRow();
        double[] rightSide = Product.CombineRows(valuesByPoint, smoother.LevelWeights);
        TensorPrimitives.Subtract(levels, rightSide, rightSide);
        TensorPrimitives.MultiplyAdd(levels, kernels.InputRidge, Product.ApplySymmetric(gram, rightSide, workers), rightSide);
        if (_direct is not null)
            return SolveDirectly(rightSide);

        double[] scaled = Array.ConvertAll(rightSide, value => value / kernels.BaselineRidge);
        IterationResult result = Gmres.Solve(Apply, scaled, Tolerance, maximumIterations);
        return result.Converged ? Unpack(result.Solution) : SolveDirectly(rightSide);
    }

    private (double[] Weights, double[] Shift) Unpack(double[] z)
    {
        double[] weights = level.Solve(z, workers);
        double[] image = Product.ApplySymmetric(gram, weights, workers);
        return (weights, [.. z.Select((value, i) => (value - image[i] - kernels.InputRidge * weights[i]) / kernels.BaselineRatio)]);
    }

    private double[] Apply(double[] z)
    {
        double[] coupling = Product.ApplySymmetric(gram, Unpack(z).Shift, workers);
        TensorPrimitives.MultiplyAdd(coupling, smoother.LostLevel / kernels.BaselineRidge, z, coupling);
        return coupling;
    }

    // With W = (κG + λ_G I)⁻¹, the matrix M + λ_M W (G + λ_G I) is symmetric and positive definite.
    private (double[] Weights, double[] Shift) SolveDirectly(double[] rightSide)
    {
        if (_direct is null)
        {
            Cholesky damped = Cholesky.Factor(_ => gram.Clone().Scale(smoother.LostLevel).AddToDiagonal(kernels.InputRidge), workers);
            Matrix ratio = damped.Solve(gram.ToFull().AddToDiagonal(kernels.InputRidge), workers);
            Matrix baselineGram = buildBaselineGram();
            _direct = (baselineGram, damped, Cholesky.Factor(_ => baselineGram.Clone().Add(ratio, kernels.BaselineRidge), workers));
        }

        double[] weights = _direct.Value.System.Solve(_direct.Value.Damped.Solve(rightSide));
        return (weights, Product.ApplySymmetric(_direct.Value.BaselineGram, weights, workers));
    }
}
