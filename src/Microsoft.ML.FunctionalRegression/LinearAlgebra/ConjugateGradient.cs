using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Preconditioned conjugate gradients for a positive definite matrix that is known only by its action.</summary>
internal static class ConjugateGradient
{
    public static IterationResult Solve(
        Func<double[], double[]> apply,
        Func<double[], double[]> precondition,
        double[] rightSide,
        double tolerance,
        int maximumIterations
    )
    {
        var solution = new double[rightSide.Length];
        double[] residual = [.. rightSide],
            direction = [.. precondition(residual)];

        // Progress is measured in the preconditioner's norm, which tracks the error itself when the matrix is ill-conditioned.
        double energy = TensorPrimitives.Dot<double>(residual, direction),
            firstEnergy = energy;
        int iterations = 0;
        for (; iterations < maximumIterations && energy > tolerance * tolerance * firstEnergy; iterations++)
        {
            double[] image = apply(direction);
            double curvature = TensorPrimitives.Dot<double>(direction, image);
            if (!(curvature > 0))
                break;
            TensorPrimitives.MultiplyAdd(direction, energy / curvature, solution, solution);
            TensorPrimitives.MultiplyAdd(image, -energy / curvature, residual, residual);
            double[] preconditioned = precondition(residual);
            double nextEnergy = TensorPrimitives.Dot<double>(residual, preconditioned);
            TensorPrimitives.MultiplyAdd(direction, nextEnergy / energy, preconditioned, direction);
            energy = nextEnergy;
        }

        double relative = firstEnergy > 0 ? Math.Sqrt(Math.Abs(energy) / firstEnergy) : 0;
        return new IterationResult(solution, relative <= tolerance, iterations, relative);
    }
}
