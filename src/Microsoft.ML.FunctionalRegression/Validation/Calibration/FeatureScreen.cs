using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Finds the few features that the size of errors follows, whether or not the mean does.</summary>
internal static class FeatureScreen
{
    // A feature is tried if its score test beats 2 log(features) by this much, which chance does in about one fit in ten.
    private const double Margin = 3;
    private const int MostFeatures = 4;

    /// <summary>By a score test for a trend with the feature's rank, and another for one with its distance from the middle rank.</summary>
    /// <param name="heldOut">The curves.</param>
    /// <param name="ratios">The size of each of their errors, over the size that is expected so far.</param>
    /// <param name="workers">The threads.</param>
    public static int[] Choose(HeldOutErrors heldOut, double[][] ratios, Workers workers)
    {
        double[] excesses = Centered(Array.ConvertAll(ratios, LogOfMean));
        int featureCount = heldOut.Curves[0].Curve.Features.Length;
        var scores = new double[featureCount];
        workers.For(featureCount, 200.0 * featureCount * heldOut.Count, feature =>
        {
            double[] values = Array.ConvertAll(heldOut.Curves, held => held.Curve.Features[feature]);
            double[] ranks = Centered(ArrayStatistics.RanksInplace(values));
            double[] distances = Centered(Array.ConvertAll(ranks, Math.Abs));
            scores[feature] = Math.Max(Score(heldOut, ranks, excesses), Score(heldOut, distances, excesses));
        });

        double least = 2 * Math.Log(featureCount) + Margin;
        return [.. Enumerable.Range(0, featureCount).Where(j => scores[j] > least).OrderByDescending(j => scores[j]).Take(MostFeatures)];
    }

    /// <summary>Holes are skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogOfMean(double[] ratios)
    {
        double sum = 0;
        int count = 0;
        foreach (double ratio in ratios)
        {
            if (!double.IsFinite(ratio))
                continue;

            sum += ratio;
            count++;
        }

        return count > 0 ? Math.Log(sum / count) : 0;
    }

    /// <summary>The square of a sum of products, over its variance between groups.</summary>
    private static double Score(HeldOutErrors heldOut, double[] covariate, double[] excesses)
    {
        double total = 0;
        double squares = 0;
        foreach (Interval group in heldOut.Groups)
        {
            double sum = 0;
            for (int curve = group.Start; curve < group.End; curve++)
                sum += covariate[curve] * excesses[curve];
            total += sum;
            squares += sum * sum;
        }

        return squares > 0 ? total * total / squares : 0;
    }

    private static double[] Centered(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
