using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Picks, one at a time, the run that most lowers the summed variance of a pool of runs. A model gives each run's variance but not
/// the covariance between runs, so that comes from a Matérn process over the runs' places, conditioned on those that are done.
/// </summary>
internal static class VarianceReduction
{
    // The process is smooth but noisy, as one that trusted each run exactly would spend them all on the corners.
    private const double Length = 0.5;
    private const double NoiseRatio = 0.3;
    private const int MostDone = 1000;

    /// <param name="done">The places of the training runs.</param>
    /// <param name="pool">The places to choose from.</param>
    /// <param name="variances">The model's variance at each of those, or 0 for one that is only a choice.</param>
    /// <param name="chances">The chance that each is worth making.</param>
    /// <param name="count">How many to choose.</param>
    /// <param name="options">Progress and cancellation.</param>
    public static List<int> Pick(double[][] done, double[][] pool, double[] variances, double[] chances, int count, StudyOptions options)
    {
        double[][] covariance = Conditioned(Runs.Thin(done, MostDone), pool, options);
        double[] weights = [.. variances.Select((variance, i) => variance / (covariance[i][i] + NoiseRatio))];
        var weighted = new double[pool.Length];
        double Reduction(int run)
        {
            TensorPrimitives.Multiply<double>(covariance[run], weights, weighted);
            return chances[run] * TensorPrimitives.Dot<double>(covariance[run], weighted) / (covariance[run][run] + NoiseRatio);
        }

        List<int> picked = [];
        while (picked.Count < Math.Min(count, pool.Length))
        {
            options.Report("Choosing", (double)picked.Count / count);
            int best = Enumerable.Range(0, pool.Length).Except(picked).MaxBy(Reduction);
            double[] shared = [.. covariance[best]];
            for (int run = 0; run < pool.Length; run++)
                TensorPrimitives.MultiplyAdd<double>(shared, -shared[run] / (shared[best] + NoiseRatio), covariance[run], covariance[run]);
            picked.Add(best);
        }

        return picked;
    }

    private static double Matern(double[] place, double[] other) =>
        ScalarProcess.Matern(Math.Sqrt(5) * RunSpacing.Distance(place, other) / Length);

    /// <summary>The pool's covariance given the done runs, through the rows of a Cholesky factor.</summary>
    private static double[][] Conditioned(double[][] done, double[][] pool, StudyOptions options)
    {
        var factor = new double[done.Length][];
        double[] Forward(double[] place, int known)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            var row = new double[done.Length];
            for (int j = 0; j < known; j++)
                row[j] = (Matern(place, done[j]) - TensorPrimitives.Dot<double>(row.AsSpan(0, j), factor[j].AsSpan(0, j))) / factor[j][j];
            return row;
        }

        for (int i = 0; i < done.Length; i++)
        {
            factor[i] = Forward(done[i], i);
            factor[i][i] = Math.Sqrt(1 + NoiseRatio - TensorPrimitives.SumOfSquares<double>(factor[i]));
        }

        double[][] explained = [.. pool.Select(place => Forward(place, done.Length))];
        double[] Row(double[] place, int i) =>
            [.. pool.Select((other, j) => Matern(place, other) - TensorPrimitives.Dot<double>(explained[i], explained[j]))];
        return [.. pool.Select(Row)];
    }
}
