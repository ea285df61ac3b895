namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Tells gross scores from a heavy tail by the gap below them. In a tail of index ξ, the logarithm of the ratio of the k-th largest
/// score to the next is exponential with mean ξ / k, and the scores below the gap give Hill's estimate of ξ.
/// </summary>
/// <param name="Least">The ratio that is needed however light the tail is.</param>
/// <param name="Most">The ratio that is enough however heavy it is.</param>
/// <param name="Chance">How often the tail alone may give the ratio.</param>
internal sealed record GapRule(double Least, double Most, double Chance)
{
    /// <summary>What more curves than this share have is a trait of the data.</summary>
    public const double MostBadShare = 0.1;

    /// <summary>How many of the largest clean scores tell how heavy their tail is.</summary>
    public const int TailScores = 20;

    /// <summary>The largest leap in a curve can have a very heavy tail.</summary>
    public static readonly GapRule Spikes = new(Least: 4, Most: 300, Chance: 1e-3);

    /// <summary>A curve's error is a mean over points on a scale that suits the labels, so its tail is lighter.</summary>
    public static readonly GapRule Curves = new(Least: 3, Most: 10, Chance: 0.005);

    /// <summary>In a tail of a larger index no ratio is enough.</summary>
    public double MostIndex { get; init; } = double.PositiveInfinity;

    /// <summary>How many of the largest scores can be gross.</summary>
    public static int MostBad(int scoreCount, long curveCount) =>
        (int)Math.Min(Math.Ceiling(MostBadShare * curveCount), scoreCount / 2);

    /// <summary>The score above which all are gross; infinite if none is.</summary>
    /// <param name="scores">The largest scores of all the curves.</param>
    /// <param name="curveCount">How many curves there are.</param>
    public double Limit(IEnumerable<double> scores, long curveCount)
    {
        double[] sorted = [.. scores.OrderDescending()];
        for (int bad = MostBad(sorted.Length, curveCount); bad > 0; bad--)
        {
            if (!(sorted[bad - 1] > Least * sorted[bad]))
                continue;

            int count = Math.Min(TailScores, (sorted.Length - bad) / 2);
            double limit = sorted[bad] * RatioFor(sorted.AsSpan(bad, count + 1), bad);
            if (sorted[bad - 1] > limit)
                return limit;
        }

        return double.PositiveInfinity;
    }

    private double RatioFor(ReadOnlySpan<double> tail, int bad)
    {
        if (tail.Length < 2 || tail[^1] == 0)
            return Most;

        int count = tail.Length - 1;
        double summedIndex = 0;
        for (int i = 0; i < count; i++)
            summedIndex += (i + 1) * Math.Log(tail[i] / tail[i + 1]);

        if (summedIndex > MostIndex * count)
            return double.PositiveInfinity;

        // This quantile allows for the error of the estimate.
        return Math.Clamp(Math.Exp(summedIndex * (Math.Pow(Chance, -1.0 / count) - 1) / bad), Least, Most);
    }
}
