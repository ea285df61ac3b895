using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>One kernel ridge regression a grid point. Points with the same hyperparameters and the same holes share a factorisation.</summary>
internal static class PointwiseSolver
{
    public static Solution Solve(CurveSet curves, (Kernel Kernel, double Ridge)[] perPoint, bool standardized, Workers workers)
    {
        Matrix values = GridValues.Weighted(curves, workers);
        List<Term> terms = [];
        List<Novelty> novelties = [];
        (int[] owners, double[] amplitudes, double squaredResidual) = (new int[perPoint.Length], new double[perPoint.Length], 0);
        foreach (IGrouping<double[], int> alike in Enumerable.Range(0, perPoint.Length).GroupBy(point => Identity(perPoint[point]), VectorComparer.Instance))
        {
            int[] points = [.. alike];
            (Kernel kernel, double ridge) = perPoint[points[0]];
            var whole = new WeightedKernel(new KernelBasis(kernel, curves.Features), curves.RootWeights, ridge);
            var coefficients = new Matrix(points.Length, curves.Count + 1);
            foreach (IGrouping<double[], int> same in Enumerable.Range(0, points.Length).GroupBy(i => Holes(values, points[i]), VectorComparer.Instance))
            {
                int[] rows = [.. Enumerable.Range(0, curves.Count).Except(same.Key.Select(hole => (int)hole))], members = [.. same];
                if (rows.Length == 0)
                    continue;
                CurveSet measured = rows.Length == curves.Count ? curves : curves.Subset(rows);
                var own = new WeightedKernel(new KernelBasis(kernel, measured.Features), measured.RootWeights, ridge);
                Matrix targets = values.SelectRows([.. members.Select(i => points[i])]).SelectColumns(rows), weights = targets.Clone();
                double[] constants = new KernelSystem(own.Factor(workers), standardized ? measured.RootWeights : null).Solve(weights, workers), energies = weights.RowDots(targets);
                squaredResidual += ridge * ridge * weights.Dot(weights);
                for (int k = 0; k < members.Length; k++)
                {
                    for (int i = 0; i < rows.Length; i++)
                        coefficients[members[k], rows[i]] = weights[k, i] * measured.RootWeights[i];
                    coefficients[members[k], curves.Count] = constants[k];
                    (owners[points[members[k]]], amplitudes[points[members[k]]]) = (terms.Count, Math.Max(0, energies[k]) / rows.Length);
                }
            }

            terms.Add(new Term(Basis.Of(whole.Basis, constant: true), coefficients, points));
            novelties.Add(new Novelty(whole, standardized));
        }

        return new Solution(
            new Expansion([.. terms], null, curves.RequiredGrid, new double[perPoint.Length]),
            squaredResidual,
            curves.ObservationCount,
            _ => new PointwisePosterior([.. novelties], owners, amplitudes));
    }

    private static double[] Identity((Kernel Kernel, double Ridge) regression) => [(int)regression.Kernel.Kind, regression.Ridge, .. regression.Kernel.Scales];

    private static double[] Holes(Matrix values, int point) => [.. Enumerable.Range(0, values.Columns).Where(curve => double.IsNaN(values[point, curve])).Select(curve => (double)curve)];
}
