using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>How much of the errors on a grid is noise: the part that neighbouring points do not share.</summary>
internal static class NoiseShares
{
    /// <summary>The share is an estimate, and a prediction is never exact, so the underlying curve keeps some variance.</summary>
    public const double Most = 0.99;

    // A node's own share is sought over these many steps to each side. Its margin is three standard errors of one curve's.
    private const double Margin = 4;
    private static readonly double[] Widths = [0, 2, 12];

    /// <summary>One share for the whole grid, but less wherever neighbours clearly agree better, as on a peak that varies.</summary>
    /// <param name="scores">Some curves' normal scores, with NaN at holes.</param>
    /// <param name="lines">The grid.</param>
    public static double[] Of(double[][] scores, GridLines lines)
    {
        // Noise is rough along every axis of a surface, so the smoothest counts.
        Triples[] byAxis = Array.ConvertAll(lines.ByAxis, along => TriplesOf(scores, along));
        double[] shares = MatrixArithmetic.Repeat(byAxis.Min(OverallShare), scores[0].Length);
        foreach (Triples triples in byAxis)
        {
            foreach (double width in Widths)
            {
                double[] Pooled(double[] sums) => width > 0 ? lines.Pool(sums, width) : sums;
                double[] counts = Pooled(triples.Counts);
                double[] oneStep = Pooled(triples.OneStep);
                double[] variances = Pooled(triples.Variances);
                for (int node = 0; node < shares.Length; node++)
                {
                    double most = oneStep[node] / variances[node] * Math.Exp(Margin / Math.Sqrt(counts[node]));
                    if (most < shares[node])
                        shares[node] = most;
                }
            }
        }

        return shares;
    }

    // Extrapolated to no distance from one step and two, and lessened by its standard error.
    private static double OverallShare(Triples triples)
    {
        double variance = triples.Variances.Sum();
        if (!(variance > 0))
            return Most;

        double oneStep = triples.OneStep.Sum();
        double share = Math.Min(2 * oneStep - triples.TwoSteps.Sum(), oneStep) / variance;
        return Math.Clamp(share * (1 - 1 / Math.Sqrt(triples.Counts.Sum())), 0, Most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Triples TriplesOf(double[][] scores, int[][] lines)
    {
        int count = scores[0].Length;
        var sums = new Triples(new double[count], new double[count], new double[count], new double[count]);
        foreach (double[] curve in scores)
        {
            foreach (int[] line in lines)
            {
                for (int i = 1; i < line.Length - 1; i++)
                {
                    double first = curve[line[i - 1]];
                    double middle = curve[line[i]];
                    double last = curve[line[i + 1]];
                    if (double.IsNaN(first + middle + last))
                        continue;

                    sums.Counts[line[i]]++;
                    sums.Variances[line[i]] += (first * first + middle * middle + last * last) / 3;
                    sums.OneStep[line[i]] += ((first - middle) * (first - middle) + (middle - last) * (middle - last)) / 4;
                    sums.TwoSteps[line[i]] += (first - last) * (first - last) / 2;
                }
            }
        }

        return sums;
    }

    /// <summary>At each node, sums over curves measured there and on both sides. A step is half a squared difference.</summary>
    private sealed record Triples(double[] Counts, double[] Variances, double[] OneStep, double[] TwoSteps);
}
