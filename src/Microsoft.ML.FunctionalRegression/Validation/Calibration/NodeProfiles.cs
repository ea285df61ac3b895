using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>What the held-out curves say of each node.</summary>
internal static class NodeProfiles
{
    // A node's own errors are mixed with this many values of the general level.
    private const double PriorValues = 0.2;

    // A narrow peak needs a profile that can rise further than one error may count elsewhere.
    private const double LargestRatio = 50;

    // A node keeps its own value if that is this many standard errors from the pooled one, which a long grid sees by chance a few times.
    private const double OwnNodeScore = 3.5;

    // Each width is judged on as many folds as have about this many nodes between them.
    private const int NodesToChooseWidth = 20_000;

    /// <summary>The widths worth trying along a grid, in steps: they triple from half a step to half its length.</summary>
    public static IEnumerable<double> Widths(GridLines lines)
    {
        for (double width = 0.5; width < lines.LongestLine / 2.0; width *= 3)
            yield return width;
    }

    /// <summary>
    /// The labels' mean and deviation. The deviation is never below the errors', so it is above zero wherever there is anything to
    /// scale. A node with fewer than two measurements gets the values of all the nodes together.
    /// </summary>
    public static LabelProfile OfLabels(HeldOutErrors heldOut, double origin)
    {
        double[] Sums(Action<int, Span<double>> write) => HeldOutErrors.Total(heldOut.SumByFold(write));
        double[] counts = Sums((_, values) => values.Fill(1));
        double[] Means(double[] sums, int fewest)
        {
            double overall = sums.Sum() / counts.Sum();
            return [.. sums.Zip(counts, (sum, count) => count >= fewest ? sum / count : overall)];
        }

        double[] means = Means(Sums((curve, values) => heldOut.Curves[curve].Curve.Values.CopyTo(values)), fewest: 1);
        double[] ofErrors = Sums((curve, values) => TensorPrimitives.Multiply(heldOut.Errors[curve], heldOut.Errors[curve], values));
        double[] ofLabels = Sums((curve, values) =>
        {
            double[] atPoints = heldOut.OnGrid ? means : Array.ConvertAll(heldOut.NodesOf(curve), node => means[node]);
            TensorPrimitives.Subtract(heldOut.Curves[curve].Curve.Values, atPoints, values);
            TensorPrimitives.Multiply(values, values, values);
        });
        double[] variances = Means([.. ofLabels.Zip(ofErrors, Math.Max)], fewest: 2);
        return new LabelProfile(means, Array.ConvertAll(variances, variance => Math.Sqrt(variance) + heldOut.LeastError), origin);
    }

    /// <summary>
    /// The logarithm of the mean ratio at each node, less its average over the nodes. It is pooled along the curve as far as best
    /// predicts the ratios of a fold that was left out.
    /// </summary>
    /// <param name="heldOut">The curves.</param>
    /// <param name="ratios">The size of each of their errors, over the size that is expected so far.</param>
    /// <param name="workers">The threads.</param>
    public static (double[] All, double[][] WithoutFold) OfRatios(HeldOutErrors heldOut, double[][] ratios, Workers workers)
    {
        double[][] counts = heldOut.SumByFold((_, values) => values.Fill(1));
        double[][] sums = heldOut.SumByFold((curve, values) => TensorPrimitives.Min(ratios[curve], LargestRatio, values));
        double[] Profile(int? without, double width) =>
            LogMeans(HeldOutErrors.Total(sums, without), HeldOutErrors.Total(counts, without), heldOut.Nodes.Lines, width);

        int judges = Math.Min(heldOut.FoldCount, Interval.CountOf(NodesToChooseWidth, heldOut.Nodes.Count));
        double Loss(double width)
        {
            double loss = 0;
            for (int fold = 0; fold < judges; fold++)
            {
                workers.ThrowIfCancelled();
                double[] logs = Profile(fold, width);
                loss += TensorPrimitives.Dot<double>(logs, counts[fold]);
                TensorPrimitives.Negate(logs, logs);
                TensorPrimitives.Exp(logs, logs);
                loss += TensorPrimitives.Dot<double>(logs, sums[fold]);
            }

            return loss;
        }

        double[] widths = [0, .. Widths(heldOut.Nodes.Lines)];
        var losses = new double[widths.Length];
        workers.For(widths.Length, 500.0 * widths.Length * heldOut.Nodes.Count, i => losses[i] = Loss(widths[i]));
        double best = widths[TensorPrimitives.IndexOfMin<double>(losses)];
        return (Centered(Profile(null, best)), [.. Enumerable.Range(0, heldOut.FoldCount).Select(fold => Centered(Profile(fold, best)))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LogMeans(double[] sums, double[] counts, GridLines lines, double width)
    {
        double overall = sums.Sum() / counts.Sum();
        double[] Logs(double[] ofSums, double[] ofCounts)
        {
            var logs = new double[sums.Length];
            TensorPrimitives.Add(ofSums, PriorValues * overall, logs);
            for (int node = 0; node < logs.Length; node++)
                logs[node] /= ofCounts[node] + PriorValues;
            TensorPrimitives.Log(logs, logs);
            return logs;
        }

        double[] own = Logs(sums, counts);
        if (width == 0)
            return own;

        // Pooling must not flatten a narrow peak. The size of a normal error has a variance of π/2 − 1 times its mean's square.
        double[] pooled = Logs(lines.Pool(sums, width), lines.Pool(counts, width));
        for (int node = 0; node < pooled.Length; node++)
        {
            double difference = own[node] - pooled[node];
            double excess = counts[node] * Math.Pow(difference / OwnNodeScore, 2) / (Math.PI / 2 - 1);
            if (excess > 1)
                pooled[node] += difference * (1 - 1 / excess);
        }

        return pooled;
    }

    // A level that differed between folds would tell each fold of its own errors, by their absence.
    private static double[] Centered(double[] values)
    {
        TensorPrimitives.Subtract(values, values.Average(), values);
        return values;
    }
}
