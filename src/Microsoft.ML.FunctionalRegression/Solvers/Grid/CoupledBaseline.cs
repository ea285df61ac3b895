using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>
/// The paper's baseline weights: (S + κ G M / λ_M) c = (λ_G ȳ + G (ȳ − w)) / λ_M, where S = G + (λ_G / λ_M) M + λ_G I, and ȳ and w
/// are the curves' levels before and after smoothing. GMRES needs only S's factor; a direct form takes over if it stalls.
/// </summary>
internal sealed class CoupledBaseline(Matrix gram, Matrix baselineGram, Cholesky level, GridParameters parameters, PointSmoother smoother, Workers workers)
{
    private const double Tolerance = 1e-13;
    private const int MaximumIterations = 250;

    private (Cholesky Damped, Cholesky System)? _direct;

    /// <returns>c, and M c.</returns>
    public (double[] Weights, double[] Shift) Solve(Matrix valuesByPoint, int maximumIterations = MaximumIterations)
    {
        double[] levels = valuesByPoint.MeanRow(), rightSide = Product.CombineRows(valuesByPoint, smoother.LevelWeights);
        TensorPrimitives.Subtract(levels, rightSide, rightSide);
        TensorPrimitives.MultiplyAdd(levels, parameters.InputRidge, Product.ApplySymmetric(gram, rightSide, workers), rightSide);
        IterationResult? result = _direct is null
            ? Gmres.Solve(Preconditioned, [.. level.Solve(rightSide).Select(value => value / parameters.BaselineRidge)], Tolerance, maximumIterations)
            : null;
        double[] weights = result is { Converged: true } ? result.Solution : SolveDirectly(rightSide);
        return (weights, Product.ApplySymmetric(baselineGram, weights, workers));
    }

    private double[] Preconditioned(double[] weights)
    {
        double[] coupling = level.Solve(Product.ApplySymmetric(gram, Product.ApplySymmetric(baselineGram, weights, workers), workers));
        TensorPrimitives.MultiplyAdd(coupling, smoother.LostLevel / parameters.BaselineRidge, weights, coupling);
        return coupling;
    }

    // With W = (κG + λ_G I)⁻¹, the matrix M + λ_M W (G + λ_G I) is symmetric and positive definite.
    private double[] SolveDirectly(double[] rightSide)
    {
        if (_direct is null)
        {
            Cholesky damped = Cholesky.Factor(_ => gram.Clone().Scale(smoother.LostLevel).AddToDiagonal(parameters.InputRidge), workers);
            Matrix ratio = damped.Solve(gram.ToFull().AddToDiagonal(parameters.InputRidge), workers);
            _direct = (damped, Cholesky.Factor(_ => baselineGram.Clone().Add(ratio, parameters.BaselineRidge), workers));
        }

        return _direct.Value.System.Solve(_direct.Value.Damped.Solve(rightSide));
    }
}
