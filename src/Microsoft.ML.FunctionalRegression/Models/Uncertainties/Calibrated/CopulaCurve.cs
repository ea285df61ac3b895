using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A curve whose points each have their own distribution, and whose normal scores are jointly normal.</summary>
/// <param name="points">Each point's distribution.</param>
/// <param name="factor">The factor of the underlying curve's scores, with rows of unit length.</param>
/// <param name="places">The points' coordinates, one a row.</param>
/// <param name="correlation">The correlation that the factor came from.</param>
internal sealed class CopulaCurve(PointError[] points, Matrix factor, Matrix places, ErrorCorrelation correlation)
    : CurveDistribution(factor)
{
    // Terms of the covariance's series. What they leave of each variance is put in one further term.
    private const int Orders = 6;

    // Filling in moves no point by more than the largest measured error, or else this many of its own scales.
    private const double FarthestShift = 3;

    // A measured error counts as at most this many deviations, which keeps every sum finite.
    private const double FarthestError = 1e6;
    private const int PointsAtOnce = 2400;

    /// <summary>Mehler's formula: with errors expanded in Hermite polynomials of their scores, the covariance is Σ aₖ bₖ ρᵏ.</summary>
    public override void Covariance(bool includeNoise, Span<double> destination)
    {
        double[][] series = Array.ConvertAll(points, point => HermiteSeries(point, includeNoise));
        double[] shared = Array.ConvertAll(points, point => includeNoise ? Math.Sqrt(1 - point.NoiseShare) : 1);
        Matrix correlations = Product.Gram(Factor, Workers.Serial);
        for (int i = 0; i < Count; i++)
        {
            destination[i * Count + i] = points[i].Variance(includeNoise);
            for (int j = 0; j < i; j++)
            {
                double rho = shared[i] * shared[j] * correlations[i, j];
                double sum = 0;
                for (int order = Orders + 1; order >= 0; order--)
                    sum = sum * rho + series[i][order] * series[j][order];
                destination[i * Count + j] = sum;
                destination[j * Count + i] = sum;
            }
        }
    }

    /// <summary>
    /// The best prediction that is linear in the measurements. Going through the normal scores instead would let one wild score, at a
    /// point whose scale is tiny, throw the rest of the curve into its tables' far tails.
    /// </summary>
    public override void Condition(double[] measured, double[]? stated, bool includeNoise, Span<double> mean, Span<double> variance)
    {
        int wanted = mean.Length;
        for (int i = 0; i < wanted; i++)
        {
            mean[i] = points[i].Mean;
            variance[i] = points[i].Variance(includeNoise);
        }

        int[] known = [.. Enumerable.Range(wanted, measured.Length).Where(i => !double.IsNaN(measured[i - wanted]))];
        if (known.Length == 0)
            return;

        double[] errors = Array.ConvertAll(known, i => points[i].Range.Clamp(measured[i - wanted]) - points[i].Mean);
        var kriging = new ErrorKriging(correlation, Readings(known, errors, i => stated?[i - wanted]));
        double largest = errors.Max(Math.Abs);
        foreach (Interval part in Interval.Chunks(wanted, PointsAtOnce))
        {
            int[] some = part.ToArray();
            (double[] shifts, double[] settled) = kriging.At(places.SelectRows(some), Factor.SelectRows(some));
            foreach ((int index, int i) in some.Index())
            {
                double underlying = points[i].Variance(includeNoise: false);
                double reach = Math.Max(largest, FarthestShift * points[i].Scale);
                mean[i] = points[i].Range.Clamp(mean[i] + Math.Clamp(Math.Sqrt(underlying) * shifts[index], -reach, reach));
                variance[i] = Math.Max(0, variance[i] - underlying * settled[index]);
            }
        }
    }

    public override double ValueAt(int point, double shared, double? own)
    {
        ref readonly PointError error = ref points[point];
        return own is double noise
            ? error.ValueAt(Math.Sqrt(1 - error.NoiseShare) * shared + Math.Sqrt(error.NoiseShare) * noise, includeNoise: true)
            : error.ValueAt(shared, includeNoise: false);
    }

    private static double[] HermiteSeries(PointError point, bool includeNoise)
    {
        var series = new double[Orders + 2];
        for (int k = 0; k < QuantileTable.Length; k++)
        {
            double score = QuantileTable.Scores[k];
            double weighted = QuantileTable.Weights[k] * point.ErrorAt(score, includeNoise);
            double previous = 0;
            double polynomial = 1;
            for (int order = 0; order <= Orders; order++)
            {
                series[order] += weighted * polynomial;
                double next = (score * polynomial - Math.Sqrt(order) * previous) / Math.Sqrt(order + 1);
                previous = polynomial;
                polynomial = next;
            }
        }

        // The squares must add up to the variance exactly, or the matrix could have a negative eigenvalue.
        double variance = point.Variance(includeNoise);
        double found = TensorPrimitives.SumOfSquares<double>(series);
        if (found > variance)
            TensorPrimitives.Multiply(series, Math.Sqrt(variance / found), series);
        else
            series[^1] = Math.Sqrt(variance - found);
        return series;
    }

    private ErrorReadings Readings(int[] known, double[] errors, Func<int, double?> statedAt)
    {
        var values = new double[known.Length];
        var noise = new double[known.Length];
        for (int i = 0; i < known.Length; i++)
        {
            double underlying = points[known[i]].Variance(includeNoise: false) + double.Epsilon;
            values[i] = Math.Clamp(errors[i] / Math.Sqrt(underlying), -FarthestError, FarthestError);
            double ratio = statedAt(known[i]) / underlying ?? points[known[i]].Variance(includeNoise: true) / underlying - 1;
            noise[i] = (statedAt(known[i]) is null ? Math.Max(0, ratio) : Math.Min(ratio, FarthestError * FarthestError))
                + ErrorCorrelation.LeastNoiseShare;
        }

        return new ErrorReadings(places.SelectRows(known), Factor.SelectRows(known), values, noise);
    }
}
