using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>Standardised errors split into noise and a part that is correlated along the curve.</summary>
/// <param name="NoiseShare">The noise's share of their variance.</param>
/// <param name="Factor">One row a node. Scaled to unit length, the rows' products are the other part's correlations.</param>
internal sealed record ErrorCorrelation(double NoiseShare, Matrix Factor)
{
    private const int MostColumns = 512;
    private const int MostPairs = 100_000;

    /// <summary>
    /// On a grid the errors themselves are the factor, once as much of their noise is smoothed away as lowers their risk
    /// (Mallows' Cp).
    /// </summary>
    public static ErrorCorrelation OnGrid(ErrorSample[] samples, double[][] standardized, Nodes grid, Workers workers)
    {
        int[] chosen = [.. CurveSet.SpreadOrder(samples.Length).Take(grid.Count <= MostColumns ? samples.Length : MostColumns)];
        var errors = new Matrix(chosen.Length, grid.Count);
        foreach ((int row, int index) in chosen.Index())
        {
            for (int i = 0; i < standardized[index].Length; i++)
                errors[row, samples[index].Nodes[i]] = standardized[index][i];
        }

        double total = errors.Dot(errors),
            share = Nugget(samples, standardized, grid),
            noise = share * total / grid.Count;
        Matrix byNode = errors.Transpose(workers);
        Matrix factor = NodeSmoothers
            .Of(grid, workers)
            .Select(smoother =>
            {
                Matrix smoothed = Product.Multiply(smoother, errors, workers),
                    removed = smoothed.Clone().Add(byNode, -1);
                return (smoothed, Risk: removed.Dot(removed) + 2 * noise * smoother.Diagonal().Sum());
            })
            .MinBy(candidate => candidate.Risk)
            .smoothed;
        return new ErrorCorrelation(share, factor.Columns > factor.Rows ? RootOf(() => Product.Gram(factor, workers), workers) : factor);
    }

    /// <summary>
    /// Irregular curves share no points, so a stationary correlation is fitted to the products of each curve's pairs of errors.
    /// </summary>
    public static ErrorCorrelation OfPairs(ErrorSample[] samples, double[][] standardized, Nodes nodes, Workers workers)
    {
        int dimension = nodes.Dimension;
        List<double> distances = [],
            products = [];
        foreach ((int index, ErrorSample sample) in samples.Index())
        {
            double[] points = sample.Curve.Points,
                errors = standardized[index];
            int[] some = [.. CurveSet.SpreadOrder(errors.Length).Take((int)Math.Sqrt(2.0 * MostPairs / samples.Length) + 2)];
            foreach ((int i, int j) in some.SelectMany((i, rank) => some.Take(rank).Select(j => (i, j))))
            {
                distances.Add(
                    TensorPrimitives.Distance<double>(points.AsSpan(i * dimension, dimension), points.AsSpan(j * dimension, dimension))
                );
                products.Add(errors[i] * errors[j]);
            }
        }

        double spread = KernelParameters.SpreadsOf(nodes.Points).Average(),
            variance = standardized.SelectMany(errors => errors).Average(error => error * error) + 1e-200;
        (double scale, double size) = distances.Count == 0 ? (spread, variance / 2) : FitDecay([.. distances], [.. products], spread);
        var kernel = new KernelBasis(Kernel.Isotropic(KernelKind.Matern32, scale, dimension), nodes.Points);
        return new ErrorCorrelation(1 - Math.Clamp(size / variance, 0, 1), RootOf(() => kernel.Gram(workers), workers));
    }

    private static (double Scale, double Size) FitDecay(double[] distances, double[] products, double spread)
    {
        Matrix squares = Matrix.Vector([.. distances.Select(distance => distance * distance)]),
            shape = Matrix.Vector(distances.Length);
        (double scale, double size, _) = Enumerable
            .Range(-6, 17)
            .Select(step =>
            {
                double candidate = spread * Math.Pow(1.5, step);
                KernelShape.Values(
                    Kernel.Isotropic(KernelKind.Matern32, 1, 1),
                    1 / (candidate * candidate),
                    squares.Strip(0),
                    shape.Strip(0)
                );
                double overlap = Math.Max(0, TensorPrimitives.Dot<double>(shape.Values, products)),
                    norm = TensorPrimitives.SumOfSquares<double>(shape.Values) + 1e-9;
                return (candidate, overlap / norm, Explained: overlap * overlap / norm);
            })
            .MaxBy(fit => fit.Explained);
        return (scale, size);
    }

    // Half the mean squared difference between neighbours, extrapolated to no distance from one step and two.
    private static double Nugget(ErrorSample[] samples, double[][] standardized, Nodes grid)
    {
        double[][] points = [.. Enumerable.Range(0, grid.Count).Select(grid.Points.Row)];
        (int Node, int Near, int Far)[] triples =
        [
            .. CurveSet
                .SpreadOrder(grid.Count < 3 ? 0 : grid.Count)
                .Take(MostColumns)
                .Select(node =>
                {
                    double[] distances = Array.ConvertAll(points, other => TensorPrimitives.Distance<double>(points[node], other));
                    IEnumerable<int> others = Enumerable.Range(0, grid.Count).Where(other => other != node);
                    int near = others.MinBy(other => distances[other]);
                    return (
                        node,
                        near,
                        others.Where(other => other != near).MinBy(other => Math.Abs(distances[other] - 2 * distances[near]))
                    );
                }),
        ];

        double oneStep = 0,
            twoSteps = 0,
            variance = 0;
        var errors = new double[grid.Count];
        foreach ((int index, ErrorSample sample) in samples.Index())
        {
            Array.Fill(errors, double.NaN);
            foreach ((int i, int node) in sample.Nodes.Index())
                errors[node] = standardized[index][i];
            foreach ((int node, int near, int far) in triples)
            {
                (double own, double first, double second) = (errors[node], errors[node] - errors[near], errors[node] - errors[far]);
                if (!double.IsNaN(first + second))
                    (oneStep, twoSteps, variance) = (oneStep + first * first / 2, twoSteps + second * second / 2, variance + own * own);
            }
        }

        return variance > 0 ? Math.Clamp(Math.Min(2 * oneStep - twoSteps, oneStep) / variance, 0, 1) : 1;
    }

    private static Matrix RootOf(Func<Matrix> covariance, Workers workers)
    {
        Matrix lower = Cholesky.Factor(_ => covariance(), workers).Lower;
        return Matrix.Create(lower.Rows, lower.Rows, (i, j) => j <= i ? lower[i, j] : 0);
    }
}
