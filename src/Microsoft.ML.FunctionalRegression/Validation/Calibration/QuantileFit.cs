using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>The quantiles of a new error, from old ones that may be few and go together.</summary>
internal static class QuantileFit
{
    /// <summary>With fewer degrees of freedom Student's t has no useful variance.</summary>
    public const double FewestDegrees = 3;

    // A quantile is taken from the errors alone once this many independent ones lie beyond it. Before that it leans on Student's t.
    private const double ErrorsToTrustTail = 2.5;

    // Held-out errors are too small for a model that was chosen by them, about as if it had this many fitted numbers.
    private const double Optimism = 4;

    // A tail that measurements on a limit fill is lengthened by this many deviations, gradually from a normal score of 1 to 2.
    private const double PastLimit = 0.5;

    // A table must rise, so that it has an inverse.
    private const double LeastRise = 1e-6;

    /// <summary>
    /// Student's t at the quantile where a standard normal number is z, by a closed form that is within 3% of it at the usual
    /// levels from three degrees of freedom up, and needs no search that could fail at the others.
    /// </summary>
    public static double Student(double score, double degrees)
    {
        degrees = Math.Max(degrees, FewestDegrees);
        double exponent = score * score * (degrees - 1.5) / ((degrees - 1) * (degrees - 1));
        return Math.CopySign(Math.Sqrt(degrees * (Math.Exp(exponent) - 1)), score);
    }

    /// <summary>Student's t alone.</summary>
    public static QuantileTable Assumed(double degrees) => Finished(Array.ConvertAll(QuantileTable.Scores, z => Student(z, degrees)));

    public static QuantileTable Of(ScaledErrors errors, HeldOutErrors heldOut, ValueRange range, FitContext context)
    {
        double[] sorted = [.. errors.Sample];
        Array.Sort(sorted);
        double independent = errors.Independent;
        double widening = context.Uses(Mechanism.FewErrors) ? 1 + Optimism / independent : 1;
        bool measures = context.Uses(Mechanism.MeasuredQuantiles);

        double[] labels = heldOut.Sample(curve => heldOut.Curves[curve].Curve.Values);
        double ShareOn(double limit) => labels.AsSpan().Count(limit) is > 0 and int count && context.Uses(Mechanism.LabelsOnLimits)
            ? (double)count / labels.Length
            : 0;
        (double onMinimum, double onMaximum) = (ShareOn(range.Minimum), ShareOn(range.Maximum));

        double Quantile(double score)
        {
            // A new error is likelier than an old one to lie beyond an estimated quantile, so each is taken further out, as Student's t is.
            double share = Normal.CDF(0, 1, Student(score, independent / 2));
            double assumed = Student(score, independent - 1);
            double measured = measures ? sorted[Math.Min((int)(share * sorted.Length), sorted.Length - 1)] : assumed;

            double tail = Normal.CDF(0, 1, -Math.Abs(score));
            double leaning = double.Lerp(assumed, measured, Math.Min(1, independent * tail / ErrorsToTrustTail));
            double quantile = score < 0 ? Math.Min(measured, leaning) : Math.Max(measured, leaning);

            // A measurement on a limit is covered only by a band that reaches it exactly. The limit cuts off what is too much.
            double filled = Math.Min(1, (score < 0 ? onMinimum : onMaximum) / tail);
            return widening * quantile + Math.Sign(score) * PastLimit * filled * Math.Clamp(Math.Abs(score) - 1, 0, 1);
        }

        return Finished(Array.ConvertAll(QuantileTable.Scores, Quantile));
    }

    /// <summary>
    /// The level's quantile of each curve's largest error, and whether there were enough curves to measure it. A new one falls below
    /// the k-th smallest of n with chance k / (n + 1). Past the largest seen, an exponential tail is assumed.
    /// </summary>
    public static (double Value, bool IsMeasured) OfLargest(double[] largest, int groups, double level)
    {
        double[] sorted = [.. largest.Order()];
        double share = Math.Ceiling((groups + 1) * level) / groups;
        if (share <= 1)
            return (sorted[(int)Math.Ceiling(share * sorted.Length - 1e-9) - 1], true);

        double tail = Math.Max(sorted.StandardDeviation(), sorted.Average() / 4);
        return (sorted[^1] + tail * (0.5 + Math.Log(1 / ((groups + 1) * (1 - level)))), false);
    }

    /// <summary>Makes a table rise from its middle outward, with a mean of zero, so that samples average to the prediction.</summary>
    private static QuantileTable Finished(double[] table)
    {
        for (int k = table.Length / 2; k < table.Length; k++)
        {
            table[k] = Math.Max(table[k], table[k - 1] + LeastRise);
            table[^(k + 1)] = Math.Min(table[^(k + 1)], table[^k] - LeastRise);
        }

        double mean = table.Zip(QuantileTable.Weights, (value, weight) => value * weight).Sum();
        return new QuantileTable(Array.ConvertAll(table, value => value - mean));
    }
}
