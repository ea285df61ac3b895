using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Tuning;

internal static class NodeSmoothers
{
    private const double Step = 3;

    /// <summary>Local averages over the nodes, one a row, from none at all to the plain mean.</summary>
    public static IEnumerable<Matrix> Of(Nodes nodes, Workers workers)
    {
        double extent = 4 * TensorPrimitives.Norm<double>(KernelParameters.SpreadsOf(nodes.Points)),
            finest = Math.Max(0.8 * nodes.Spacing(), 1e-4 * extent);
        yield return new Matrix(nodes.Count, nodes.Count).AddToDiagonal(1);
        for (double width = finest; nodes.Count > 1 && width < Step * Step * extent; width *= Step)
        {
            Matrix weights = new KernelBasis(Kernel.Isotropic(KernelKind.Gaussian, width, nodes.Dimension), nodes.Points)
                .Gram(workers)
                .ToFull();
            yield return weights.ScaleRows([.. Product.Apply(weights, MatrixArithmetic.Repeat(1, nodes.Count)).Select(sum => 1 / sum)]);
        }
    }
}
