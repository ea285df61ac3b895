using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

internal static class InducingInputs
{
    /// <summary>At most that many distinct training inputs, every beginning of which is spread evenly over the data.</summary>
    public static Matrix Choose(CurveSet sample, int count) =>
        sample.Features.SelectRows([.. CurveSet.SpreadOrder(sample.Count).DistinctBy(index => sample[index].Features, VectorComparer.Instance).Take(count)]);

    /// <summary>Drops the inputs whose kernel functions the earlier ones already reproduce to within a tolerance.</summary>
    public static Matrix Prune(Matrix inputs, Kernel kernel, double tolerance, Workers workers)
    {
        double[] pivots = new WeightedKernel(new KernelBasis(kernel, inputs), MatrixArithmetic.Repeat(1, inputs.Rows), tolerance).Factor(workers).Lower.Diagonal();
        return inputs.SelectRows([.. Enumerable.Range(0, inputs.Rows).Where(i => i == 0 || pivots[i] * pivots[i] > 2 * tolerance)]);
    }
}
