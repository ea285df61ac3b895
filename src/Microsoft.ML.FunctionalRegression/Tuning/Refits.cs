using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>Held-out errors from real fits without the held-out groups.</summary>
internal static class Refits
{
    /// <summary>Up to this many curves, tuning flatters its own held-out error, so each fold is tuned again.</summary>
    public const int FewCurves = 300;

    private const int FoldCount = 10;
    private const int EnoughCurves = 600;
    private const int MostStreamedCurves = 2000;

    /// <summary>Goes through ten folds, or as many of them as give enough errors.</summary>
    public static HeldOutCurve[] ByFolds(TrainingData data, Func<CurveSet, Solution> fit, FitContext context)
    {
        CurveSet curves = data.Sample;
        List<HeldOutCurve> errors = [];
        int foldCount = Math.Min(FoldCount, curves.Groups.Length);
        for (int fold = 0; foldCount > 1 && fold < foldCount && errors.Count < EnoughCurves; fold++)
        {
            context.Workers.ThrowIfCancelled();
            (CurveSet training, CurveSet heldOut) = curves.Split(fold, foldCount);

            // The mean curve is part of the fit, so it too must not have seen the fold.
            double[]? mean = data.Standardized && curves.Grid is not null ? GridValues.MeanOfFilled(training, context.Workers) : null;
            Curve Centered(Curve curve) => mean is null ? curve : GridValues.Subtract(curve, mean);
            CurveSet centered = heldOut.Map(Centered);
            errors.AddRange(
                ErrorsOf(fit(training.Map(Centered)).Mean, centered, context.Workers)
                    .Select(
                        (values, i) => new HeldOutCurve(heldOut[i], values) { MeanCurveErrors = mean is null ? null : centered[i].Values }
                    )
            );
        }

        return [.. errors];
    }

    /// <summary>
    /// One pass over all the curves. Some groups are kept back as a shard, scored by the fit to the rest, and then merged in.
    /// </summary>
    private static (Solution Solution, HeldOutCurve[] Errors) Stream<TSums>(
        TrainingData data,
        ISummedSolver<TSums> solver,
        bool holdOut,
        FitContext context
    )
        where TSums : ISums<TSums>
    {
        TSums sums = solver.NewSums();
        List<Curve> kept = [];
        double share = Math.Min(0.1, (double)MostStreamedCurves / data.Count);
        long read = 0;
        using (var adding = new Overlap(enabled: context.Settings.Threads is null))
        {
            data.ReadBlocks(SummedSolving.BlockSize, block =>
            {
                context.Progress("Summing the curves", 0.6 + 0.3 * Math.Min(1, (double)read / data.Count));
                read += block.Count;
                ILookup<bool, Curve> parts = block.ToLookup(curve =>
                    holdOut && kept.Count < 2 * MostStreamedCurves && GroupHash(curve, data) < share * ulong.MaxValue
                );
                kept.AddRange(parts[true]);
                if (parts[false].Any())
                    adding.Start(() => solver.Add(sums, new CurveSet([.. parts[false]], block.Grid)));
            });
            adding.Finish();
        }

        if (read != data.Count)
            throw new InvalidOperationException(
                $"The training data had {data.Count} curves on one pass and {read} on the next. Cache it, so that it stays the same."
            );
        if (kept.Count == 0)
            return (solver.Solve(sums), []);

        var shard = new CurveSet(CurveGrouping.Arrange(kept.Select(curve => curve.With(curve.Values))).Curves, data.Sample.Grid);
        HeldOutCurve[] errors =
            shard.Count < read
                ? [.. ErrorsOf(solver.Solve(sums).Mean, shard, context.Workers).Select((values, i) => new HeldOutCurve(shard[i], values))]
                : [];
        sums.Merge(solver.Sum(shard));
        return (solver.Solve(sums), errors);
    }

    /// <summary>Streams a large set, and gives a small one the better evidence of folds.</summary>
    public static (Solution Solution, HeldOutCurve[] Errors) Summed<TSums>(
        TrainingData data,
        ISummedSolver<TSums> solver,
        bool holdOut,
        FitContext context
    )
        where TSums : ISums<TSums> =>
        data.IsComplete && data.Count < EnoughCurves * FoldCount
            ? (solver.Solve(solver.Sum(data.Sample)), holdOut ? ByFolds(data, part => solver.Solve(solver.Sum(part)), context) : [])
            : Stream(data, solver, holdOut, context);

    private static ulong GroupHash(Curve curve, TrainingData data) =>
        curve.Key is ulong key && data.Sample.Groups.Length >= EnoughCurves / 2
            ? VectorComparer.Mix(key)
            : VectorComparer.Hash(
                data.GroupsByFeatures && data.Sample.Groups.Length >= EnoughCurves / 2 ? curve.Features : curve.Values,
                1
            );

    private static double[][] ErrorsOf(Expansion mean, CurveSet curves, Workers workers)
    {
        if (curves.Grid is { } grid)
        {
            Matrix predicted = mean.Predict(curves.Features, mean.At(grid.Points), workers);
            return [.. curves.Select((curve, i) => GridValues.Subtract(curve, predicted.Row(i)).Values)];
        }

        Matrix coefficients = mean.Coefficients(curves.Features, new Workspace(workers));
        return
        [
            .. curves.Select(
                (curve, i) =>
                    GridValues
                        .Subtract(
                            curve,
                            Product.Apply(mean.At(Matrix.FromRows(curve.Points, mean.Nodes.Dimension)).Basis, coefficients.Row(i))
                        )
                        .Values
            ),
        ];
    }
}
