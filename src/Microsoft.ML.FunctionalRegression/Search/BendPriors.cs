using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Search;

internal static class BendPriors
{
    // All the dimensions share this much freedom, so that many cannot bend themselves around the noise.
    private const double TotalWidth = 2.4;
    private const int FewestSharing = 3;

    // In standard errors. Values that are skewed less, by chance or by design, start straight.
    private const double ChanceSkew = 6;
    private const int Bisections = 12;

    /// <summary>
    /// Each dimension's prior is centred on the bend that makes its values symmetric, so that a concentration over six decades starts
    /// from its logarithm. It is wide enough to reach back to no bend at all.
    /// </summary>
    public static Prior[] For(KernelDomain domain, Matrix rows)
    {
        double width = TotalWidth / Math.Sqrt(Math.Max(FewestSharing, domain.Relevant.Length));
        IEnumerable<double> centers = domain.Ranges.Select((range, j) =>
            domain.Relevant.Contains(j) ? Symmetrizing(range, rows.Column(j)) : 0
        );
        return [.. centers.Select(center => new Prior(center, Math.Max(width, Math.Abs(center) / 2), -Bend.Largest, Bend.Largest))];
    }

    private static double Symmetrizing(Bend range, double[] values)
    {
        double SkewAt(double amount) => Statistics.Skewness(Array.ConvertAll(values, range.By(amount).Apply));

        // Most rows at one end, as with an indicator or an absent ingredient, stay there under any bend.
        double median = Statistics.Median(values);
        double skew = SkewAt(0);
        if (median <= range.Low || median >= range.High || !(Math.Abs(skew) > ChanceSkew * Math.Sqrt(2.0 / values.Length)))
            return 0;

        double tooLittle = 0;
        double tooMuch = Math.CopySign(Bend.Largest, skew);
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (tooLittle + tooMuch) / 2;
            if (SkewAt(middle) * skew > 0)
                tooLittle = middle;
            else
                tooMuch = middle;
        }

        return tooLittle;
    }
}
