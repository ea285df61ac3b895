namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Fits from sums, in one pass over all the curves. Each held-out fold is summed apart, is predicted by the fit to all the other
/// sums, and is then merged in.
/// </summary>
internal static class SummedFit
{
    /// <summary>Curves in one block: enough for the products to run at full speed, and a multiple of the matrices' strips.</summary>
    public const int BlockSize = 864;

    /// <returns>The solver's own solution and predictions, so without the mean curve unless the solver adds it.</returns>
    public static Solution Run<TSums>(FitProblem problem, ScaledData data, ISummedSolver<TSums> solver, bool holdOut)
        where TSums : ISums<TSums>
    {
        int foldCount = holdOut ? problem.Plan.HoldOut.FinalFolds : 0;
        TSums[] sums = Sum(problem, data, solver, foldCount);
        List<HeldOutPredictions> predictions = [];
        foreach (Split split in holdOut ? problem.HoldOut.FinalFolds : [])
        {
            int fold = problem.HoldOut.FoldOf(split.HeldOut[0]);
            Solution without = solver.Solve(Merge(solver, [.. sums.Where((_, index) => index != fold)]));
            predictions.Add(HeldOutPredictions.Of(split.HeldOut, without.Mean.Predict(split.HeldOut, problem.Context.Workers)));
        }

        foreach (TSums fold in sums[..^1])
            sums[^1].Merge(fold);
        return solver.Solve(sums[^1]) with { HeldOut = holdOut ? HeldOutPredictions.Join(predictions) : null };
    }

    public static TSums Sum<TSums>(this ISummedSolver<TSums> solver, ScaledCurves curves)
        where TSums : ISums<TSums>
    {
        TSums sums = solver.NewSums();
        foreach (Interval chunk in Interval.Chunks(curves.Count, BlockSize))
            solver.Add(sums, curves.Subset(chunk.ToArray()));
        return sums;
    }

    private static TSums Merge<TSums>(ISummedSolver<TSums> solver, TSums[] folds)
        where TSums : ISums<TSums>
    {
        if (folds.Length == 1)
            return folds[0];

        TSums total = solver.NewSums();
        foreach (TSums fold in folds)
            total.Merge(fold);
        return total;
    }

    // The last sums are of the curves that are never held out.
    private static TSums[] Sum<TSums>(FitProblem problem, ScaledData data, ISummedSolver<TSums> solver, int foldCount)
        where TSums : ISums<TSums>
    {
        TSums[] sums = [.. Enumerable.Range(0, foldCount + 1).Select(_ => solver.NewSums())];
        List<Curve>[] waiting = Array.ConvertAll(sums, _ => new List<Curve>());
        using var adding = new Overlap(enabled: problem.Context.Settings.Threads is null);

        void Flush(int fold)
        {
            var block = new ScaledCurves([.. waiting[fold]], data.Sample.Grid);
            waiting[fold].Clear();
            if (block.Count > 0)
                adding.Start(() => solver.Add(sums[fold], block));
        }

        long read = 0;
        problem.Data.ReadBlocks(BlockSize, block =>
        {
            problem.Context.Progress("Summing the curves", 0.6 + 0.3 * Math.Min(1, (double)read / problem.Data.Count));
            read += block.Count;
            foreach (Curve curve in block)
            {
                int fold = foldCount == 0 ? 0 : Math.Min(foldCount, problem.HoldOut.FoldOf(curve));
                waiting[fold].Add(data.Convert(curve));
                if (waiting[fold].Count == BlockSize)
                    Flush(fold);
            }
        });
        for (int fold = 0; fold < sums.Length; fold++)
            Flush(fold);
        adding.Finish();
        return sums;
    }
}
