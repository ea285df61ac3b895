using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>Splits posterior draws into separate solutions: by category, and wherever a feature's values fall into two clumps.</summary>
internal static class SeparateSolutions
{
    private const double LeastShare = 0.02;

    // The distance between two sides' means over the sum of their standard deviations. The halves of a flat distribution reach 1.7.
    private const double LeastSeparation = 2.5;

    /// <summary>The likeliest comes first. Only the unknown features count.</summary>
    public static double[][][] Of(double[][] runs, IReadOnlyList<Feature> features, int[] unknown)
    {
        int fewest = (int)Math.Ceiling(LeastShare * runs.Length);
        int[] numbers = [.. unknown.Where(i => !features[i].IsCategory)];
        return
        [
            .. runs.GroupBy(run => string.Join(',', unknown.Except(numbers).Select(i => run[i])))
                .SelectMany(group => Split([.. group], numbers, fewest))
                .OrderByDescending(solution => solution.Length)
                .Where((solution, rank) => rank == 0 || solution.Length >= fewest),
        ];
    }

    private static IEnumerable<double[][]> Split(double[][] runs, int[] numbers, int fewest)
    {
        (double separation, int feature, double edge) = numbers.Select(i => BestCut(runs, i, fewest)).DefaultIfEmpty().Max();
        return separation < LeastSeparation
            ? [runs]
            : runs.GroupBy(run => run[feature] <= edge).SelectMany(side => Split([.. side], numbers, fewest));
    }

    /// <summary>Judges the widest gap that leaves enough draws on each side.</summary>
    private static (double Separation, int Feature, double Edge) BestCut(double[][] runs, int feature, int fewest)
    {
        // Repeated draws are one chain that has not moved, and would pass for a tight clump.
        double[] values = [.. runs.Select(run => run[feature]).Distinct().Order()];
        int least = Math.Max(2, fewest / 2);
        if (values.Length < 2 * least)
            return default;
        int cut = Enumerable.Range(least, values.Length - (2 * least) + 1).MaxBy(i => values[i] - values[i - 1]);
        (double lowMean, double lowDeviation) = values[..cut].MeanStandardDeviation();
        (double highMean, double highDeviation) = values[cut..].MeanStandardDeviation();
        double widest = Math.Max(lowDeviation, highDeviation);
        bool hasGap = values[cut] - values[cut - 1] > widest / 2;
        return (hasGap ? (highMean - lowMean) / (lowDeviation + highDeviation) : 0, feature, values[cut - 1]);
    }
}
