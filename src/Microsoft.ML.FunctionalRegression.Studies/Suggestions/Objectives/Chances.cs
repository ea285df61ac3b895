using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>Integrals of a normal belief, as logarithms, which still rank runs where the integrals round to zero.</summary>
internal static class Chances
{
    // This far below zero, asymptotic series take over.
    private const double FarBelow = -15;

    /// <summary>ln E max(0, g) for a normal gain g.</summary>
    public static double LogImprovement(double mean, double deviation)
    {
        deviation = Math.Max(deviation, (1e-9 * Math.Abs(mean)) + 1e-300);
        double z = mean / deviation;
        double standard =
            z > FarBelow
                ? Math.Log(Normal.PDF(0, 1, z) + (z * Normal.CDF(0, 1, z)))
                : Normal.PDFLn(0, 1, z) + Math.Log((1 - (3 / (z * z))) / (z * z));
        return double.IsFinite(standard) ? Math.Log(deviation) + standard : double.NegativeInfinity;
    }

    /// <summary>The logarithm of the chance that the number exists and lies between two bounds.</summary>
    public static double LogBetween(Belief belief, double low, double high)
    {
        double deviation = Math.Max(belief.Deviation, (1e-9 * Math.Abs(belief.Mean)) + 1e-100);
        (double from, double to) = ((low - belief.Mean) / deviation, (high - belief.Mean) / deviation);
        (from, to) = from > 0 ? (-to, -from) : (from, to);
        double chance = LogBelow(to) + Math.Log(1 - Math.Exp(LogBelow(from) - LogBelow(to)));
        return double.IsNaN(chance) ? double.NegativeInfinity : chance + belief.LogExists;
    }

    private static double LogBelow(double z) =>
        z > FarBelow ? Math.Log(Normal.CDF(0, 1, z)) : Normal.PDFLn(0, 1, z) - Math.Log(-z) - (1 / (z * z));
}
