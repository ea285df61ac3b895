using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>
/// How many standard deviations a band must reach, from standardised held-out errors. Each also says whether there were enough
/// curves to measure it.
/// </summary>
internal static class BandMultipliers
{
    /// <summary>
    /// A new error falls below the k-th smallest of n old ones with chance k / (n + 1), where n counts independent errors, not
    /// points.
    /// </summary>
    public static (double Multiplier, bool IsMeasured) Pointwise(double[][] curves, double level)
    {
        double[] sizes = [.. curves.SelectMany(curve => curve).Select(Math.Abs)];
        double independent = curves.Length * IndependentPoints(curves, sizes),
            adjusted = level * (1 + 1 / independent);
        double parametric = Statistics.RootMeanSquare(sizes) * StudentT.InvCDF(0, 1, Math.Max(1, independent - 1), (1 + level) / 2);
        double measured = Statistics.Quantile(sizes, Math.Min(1, adjusted));

        // An extreme quantile of few errors is erratic, so it is trusted only as far as errors lie beyond it.
        double trust = Math.Min(1, independent * (1 - level) / 5);
        return adjusted > 1
            ? (Math.Max(measured, parametric), false)
            : (Math.Max(measured, double.Lerp(parametric, measured, trust)), true);
    }

    /// <summary>The same for each curve's largest error. Past the largest seen, an exponential tail is assumed.</summary>
    public static (double Multiplier, bool IsMeasured) Simultaneous(double[][] curves, double level)
    {
        double[] largest = [.. curves.Select(curve => curve.Max(Math.Abs)).Order()];
        int rank = (int)Math.Ceiling((largest.Length + 1) * level);
        if (rank <= largest.Length)
            return (largest[rank - 1], true);
        double tail = Math.Max(Statistics.StandardDeviation(largest), 0.25 * largest.Average());
        return (largest[^1] + tail * (0.5 + Math.Log(1 / ((largest.Length + 1) * (1 - level)))), false);
    }

    // If a curve held d independent errors, the variance of its mean size would be 1/d of that of single sizes.
    private static double IndependentPoints(double[][] curves, double[] sizes)
    {
        double between = Statistics.Variance(curves.Select(curve => curve.Average(Math.Abs)));
        return between > 0 ? Math.Clamp(Statistics.Variance(sizes) / between, 1, Math.Max(1, (double)sizes.Length / curves.Length)) : 1;
    }
}
