namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A normally distributed curve.</summary>
/// <param name="means">The mean at each point.</param>
/// <param name="factor">F, with F Fᵀ the underlying curve's covariance.</param>
/// <param name="noise">The independent variance that a measurement adds at each point.</param>
/// <param name="range">The limits of a sample or a mean.</param>
internal sealed class NormalCurve(double[] means, Matrix factor, double[] noise, ValueRange range) : CurveDistribution(factor)
{
    // The correlation was estimated from few curves, so a measurement never settles more than the rest of a point's variance.
    private const double UnexplainedShare = 0.01;

    public override void Covariance(bool includeNoise, Span<double> destination)
    {
        Product.TimesTransposed(Factor, Factor, Workers.Serial).ToRowMajor().CopyTo(destination);
        for (int i = 0; includeNoise && i < Count; i++)
            destination[i * Count + i] += noise[i];
    }

    public override void Condition(double[] measured, double[]? stated, bool includeNoise, Span<double> mean, Span<double> variance)
    {
        int wanted = mean.Length;
        int[] known = [.. Enumerable.Range(wanted, measured.Length).Where(i => !double.IsNaN(measured[i - wanted]))];
        double[] prior = Factor.RowDots(Factor);
        var shift = new double[wanted];
        var settled = new double[wanted];
        if (known.Length > 0)
        {
            Matrix rows = Factor.SelectRows(known);
            Cholesky system = Cholesky.Factor(_ => CovarianceOfMeasured(rows), Workers.Serial);
            Matrix cross = Product.TimesTransposed(Factor.Leading(wanted, Factor.Columns), rows, Workers.Serial);
            shift = Product.Apply(cross, system.Solve([.. known.Select(i => measured[i - wanted] - means[i])]));
            settled = system.Forward(cross, Workers.Serial).RowDots(cross);
        }

        for (int i = 0; i < wanted; i++)
        {
            mean[i] = range.Clamp(means[i] + shift[i]);
            variance[i] = Math.Max(0, prior[i] - (1 - UnexplainedShare) * settled[i]) + (includeNoise ? noise[i] : 0);
        }

        Matrix CovarianceOfMeasured(Matrix rows)
        {
            Matrix covariance = Product.Gram(rows, Workers.Serial);
            for (int i = 0; i < known.Length; i++)
                covariance[i, i] += (stated?[known[i] - wanted] ?? noise[known[i]]) + UnexplainedShare * prior[known[i]];
            return covariance;
        }
    }

    public override double ValueAt(int point, double shared, double? own) =>
        range.Clamp(means[point] + shared + (own is double value ? Math.Sqrt(noise[point]) * value : 0));
}
