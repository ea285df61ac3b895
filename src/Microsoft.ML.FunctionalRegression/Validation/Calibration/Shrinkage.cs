namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>A normal prior that some neighbouring coefficients share. Its variance is learned, by MacKay's rule.</summary>
/// <param name="columns">The coefficients.</param>
/// <param name="mean">What each is taken to be until the errors say otherwise.</param>
/// <param name="largestDeviation">The most that the prior's deviation may be.</param>
/// <param name="onlyRises">Whether a negative coefficient is to be taken for zero.</param>
internal sealed class Shrinkage(Interval columns, double mean, double largestDeviation, bool onlyRises)
{
    // A term is shrunk by 1 − this / (its estimate over its standard error)², so pure chance lets about one in seven in, and weakly.
    private const double LeastSquaredScore = 2;

    // Small enough to hold a coefficient at its mean, and large enough to grow again in a few steps.
    private const double LeastVariance = 1e-6;

    private bool _isBarred;

    public Interval Columns => columns;

    public double Mean => _isBarred ? 0 : mean;

    public double Variance { get; private set; }

    public void Restart()
    {
        _isBarred = false;
        Variance = Math.Max(LeastVariance, largestDeviation * largestDeviation);
    }

    /// <param name="coefficients">All the regression's, as this prior leaves them.</param>
    /// <param name="determined">For each, the share that the data decide, and not the prior.</param>
    public void Update(double[] coefficients, double[] determined)
    {
        double squares = 0;
        double count = 1e-12;
        for (int column = columns.Start; column < columns.End; column++)
        {
            _isBarred |= onlyRises && coefficients[column] < 0;
            squares += Math.Pow(coefficients[column] - mean, 2);
            count += Math.Max(0, determined[column]);
        }

        double learned = _isBarred ? 0 : Math.Min(squares / (LeastSquaredScore * count), largestDeviation * largestDeviation);
        Variance = Math.Max(LeastVariance, learned);
    }
}
