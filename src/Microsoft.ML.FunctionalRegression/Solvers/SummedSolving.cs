using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

internal static class SummedSolving
{
    public const int BlockSize = 864;

    public static TSums Sum<TSums>(this ISummedSolver<TSums> solver, CurveSet curves)
        where TSums : ISums<TSums>
    {
        TSums sums = solver.NewSums();
        foreach (Interval block in Interval.Parts(curves.Count, BlockSize))
            solver.Add(sums, curves.Subset(block.ToArray()));
        return sums;
    }
}
