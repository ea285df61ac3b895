using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>The similar curves' table, and the two covariates that it gives each held-out curve when its own group is ignored.</summary>
internal sealed record SimilarCurvesFit(SimilarCurves Curves, Covariate OfCurve, Covariate OfPoint)
{
    // Budgets: where curves are compared, in how many directions, how many are kept, and on how many the width is chosen.
    private const int Anchors = 24;
    private const int KeyDirections = 8;
    private const int MostCurves = 1000;
    private const int CurvesToChooseWidth = 200;

    // Among fewer groups, or where standard scores vary by less, no curves are more alike than others.
    private const int FewestGroups = 12;
    private const double LeastKeyVariance = 1e-4;

    // The squared width is one of these shares of the keys' variance, plus a share of the errors', within which likeness is chance.
    private const double WidthFromErrors = 0.1;
    private static readonly double[] Widths = [0.01, 0.05, 0.25, 1];

    /// <summary>Null if there are too few groups, or their predictions are all alike.</summary>
    /// <param name="heldOut">The curves.</param>
    /// <param name="ratios">The size of each of their errors, over the size that is expected so far.</param>
    /// <param name="labels">The labels' profile at the nodes.</param>
    /// <param name="workers">The threads.</param>
    public static SimilarCurvesFit? Of(HeldOutErrors heldOut, double[][] ratios, LabelProfile labels, Workers workers)
    {
        int[] kept = [.. CurveSet.EvenOrder(heldOut.Count).Take(MostCurves).Order()];
        if (kept.DistinctBy(heldOut.GroupOf).Count() < FewestGroups)
            return null;

        Nodes anchors = heldOut.Nodes.Thinned(Math.Min(Anchors, (int)heldOut.Errors.Average(errors => errors.Length)));
        Matrix scores = StandardScores(heldOut, anchors, labels, workers);
        SymmetricEigen eigen = SymmetricEigen.OfColumns(scores.Clone().AddToRows(scores.MeanRow(), -1), workers).WithoutRoundingError();
        eigen = eigen.Leading(Math.Min(KeyDirections, eigen.Values.Length));
        double keyVariance = eigen.Values.Sum() / heldOut.Count;
        if (!(keyVariance > LeastKeyVariance))
            return null;

        Stencil stencil = anchors.StencilAt(heldOut.Nodes.Points);
        double[][] atAnchors = AtAnchors(heldOut, ratios, stencil.NearestNodes(), anchors.Count);
        Matrix directions = SinglePrecision.Round(eigen.Vectors);
        Matrix keys = SinglePrecision.Round(Product.TimesTransposed(scores.SelectRows(kept), directions, workers));
        Matrix table = SinglePrecision.Round(Matrix.Create(anchors.Count, kept.Length, (anchor, i) => atAnchors[kept[i]][anchor]));

        var workspace = new Workspace(Workers.Serial);
        double[] Estimate(SimilarCurves similar, int curve)
        {
            workers.ThrowIfCancelled();
            Interval group = heldOut.GroupOf(curve);
            workspace.InUse = 0;
            Matrix values = workspace.TakeVector(anchors.Count);
            scores.GetRow(curve, values.Values);
            similar.Estimate(values, workspace, new Interval(PlaceAmong(kept, group.Start), PlaceAmong(kept, group.End)));
            return values.Values.ToArray();
        }

        int[] judges = [.. CurveSet.EvenOrder(heldOut.Count).Take(CurvesToChooseWidth)];
        double LossOf(SimilarCurves similar) =>
            judges.Sum(curve => Estimate(similar, curve).Zip(atAnchors[curve], (guess, ratio) => ratio / guess + Math.Log(guess)).Sum());

        double leastWidth = WidthFromErrors * anchors.Count * ErrorVariance(heldOut, labels);
        SimilarCurves best = Widths
            .Select(share => new SimilarCurves(anchors, directions, keys, table, share * keyVariance + leastWidth))
            .MinBy(LossOf)!;

        double[][] estimates = [.. Enumerable.Range(0, heldOut.Count).Select(curve => Estimate(best, curve))];
        double[] Local(int curve)
        {
            double average = estimates[curve].Average();
            return heldOut.AtPoints(curve, stencil.Apply(Array.ConvertAll(estimates[curve], ratio => Math.Log(ratio / average))));
        }

        var ofCurve = new Covariate(curve => [Math.Log(estimates[curve].Average())]) { OnlyRises = true };
        return new SimilarCurvesFit(best, ofCurve, new Covariate(Local) { OnlyRises = true });
    }

    // An irregular curve's are interpolated between its own points. The final model's would follow its values, and so its errors.
    private static Matrix StandardScores(HeldOutErrors heldOut, Nodes anchors, LabelProfile labels, Workers workers)
    {
        Stencil stencil = heldOut.Nodes.StencilAt(anchors.Points);
        LabelProfile atAnchors = labels.At(stencil);
        double[] ScoresOf(int curve)
        {
            HeldOutCurve held = heldOut.Curves[curve];
            if (heldOut.OnGrid)
                return [.. stencil.Apply(held.Predictions).Select((value, anchor) => atAnchors.StandardScore(anchor, value))];

            LabelProfile atPoints = heldOut.AtPoints(curve, labels);
            double[] scores = [.. held.Predictions.Select((value, point) => atPoints.StandardScore(point, value))];
            return new Nodes(Matrix.FromRows(held.Curve.Points, anchors.Dimension)).StencilAt(anchors.Points).Apply(scores);
        }

        return Matrix.FromRows(workers.Map(new Interval(0, heldOut.Count).ToArray(), (curve, _) => ScoresOf(curve)));
    }

    // Each curve's mean ratio near each anchor. It leans on the curve's overall ratio, and that on 1, with the weight of one value.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] AtAnchors(HeldOutErrors heldOut, double[][] ratios, int[] anchorOfNode, int anchorCount)
    {
        var means = new double[heldOut.Count][];
        for (int curve = 0; curve < means.Length; curve++)
        {
            var sums = new double[anchorCount];
            var counts = new double[anchorCount];
            int[] nodes = heldOut.NodesOf(curve);
            for (int point = 0; point < nodes.Length; point++)
            {
                if (double.IsNaN(ratios[curve][point]))
                    continue;

                sums[anchorOfNode[nodes[point]]] += Math.Min(ratios[curve][point], ScaleRegression.LargestRatio);
                counts[anchorOfNode[nodes[point]]]++;
            }

            double overall = (sums.Sum() + 1) / (counts.Sum() + 1);
            means[curve] = [.. sums.Zip(counts, (sum, count) => (sum + overall) / (count + 1))];
        }

        return means;
    }

    // In standard scores.
    private static double ErrorVariance(HeldOutErrors heldOut, LabelProfile labels)
    {
        double[] errors = heldOut.Sample(curve => heldOut.Errors[curve]);
        double[] deviations = heldOut.Sample(curve => heldOut.AtPoints(curve, labels.Deviations));
        return errors.Zip(deviations, (error, deviation) => Math.Pow(error / deviation, 2)).Average();
    }

    private static int PlaceAmong(int[] sorted, int value)
    {
        int found = Array.BinarySearch(sorted, value);
        return found >= 0 ? found : ~found;
    }
}
