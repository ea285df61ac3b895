using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>The generalised minimal residual method, without restarts, for a matrix that is known only by its action.</summary>
internal static class Gmres
{
    public static IterationResult Solve(Func<double[], double[]> apply, double[] rightSide, double tolerance, int maximumIterations)
    {
        double norm = TensorPrimitives.Norm<double>(rightSide);
        List<double[]> basis =

            [
                [.. rightSide.Select(value => value / norm)],
            ],
            triangle = [];
        List<(double Cosine, double Sine)> rotations = [];
        List<double> projected = [norm];
        while (triangle.Count < maximumIterations && Math.Abs(projected[^1]) > tolerance * norm)
        {
            double[] next = apply(basis[^1]),
                column = Orthogonalize(next, basis);
            basis.Add(next);
            for (int i = 0; i < rotations.Count; i++)
            {
                (double cosine, double sine) = rotations[i];
                (column[i], column[i + 1]) = (cosine * column[i] + sine * column[i + 1], cosine * column[i + 1] - sine * column[i]);
            }

            double length = double.Hypot(column[^2], column[^1]);
            rotations.Add((column[^2] / length, column[^1] / length));
            column[^2] = length;
            triangle.Add(column);
            projected.Add(-rotations[^1].Sine * projected[^1]);
            projected[^2] *= rotations[^1].Cosine;
        }

        var solution = new double[rightSide.Length];
        for (int j = triangle.Count - 1; j >= 0; j--)
        {
            double weight = projected[j] / triangle[j][j];
            for (int i = 0; i < j; i++)
                projected[i] -= weight * triangle[j][i];
            TensorPrimitives.MultiplyAdd(basis[j], weight, solution, solution);
        }

        double residual = norm > 0 ? Math.Abs(projected[^1]) / norm : 0;
        return new IterationResult(solution, residual <= tolerance, triangle.Count, residual);
    }

    // Leaves a unit vector orthogonal to the basis, and returns what was taken from it. One pass alone loses orthogonality.
    private static double[] Orthogonalize(double[] vector, List<double[]> basis)
    {
        var column = new double[basis.Count + 1];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < basis.Count; i++)
            {
                double overlap = TensorPrimitives.Dot<double>(vector, basis[i]);
                column[i] += overlap;
                TensorPrimitives.MultiplyAdd(basis[i], -overlap, vector, vector);
            }
        }

        column[^1] = TensorPrimitives.Norm<double>(vector);
        if (column[^1] > 0)
            TensorPrimitives.Divide(vector, column[^1], vector);
        return column;
    }
}
