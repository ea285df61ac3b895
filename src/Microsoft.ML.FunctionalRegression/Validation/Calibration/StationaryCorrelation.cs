using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// Irregular curves share no points, so their correlation is a function of distance: a level that the whole curve shares, plus a
/// Matérn 3/2 decay. It is fitted to the correlation of pairs of one curve's errors, in bins of their distance.
/// </summary>
internal static class StationaryCorrelation
{
    // The correlation has three unknowns, so it needs only so many pairs, and is kept at a few nodes.
    private const int MostPairs = 30_000;
    private const int MostNodes = 48;

    // The decay's scales that are tried, as powers of a step times the points' deviation, and the level's shares.
    private const double ScaleStep = 1.6;
    private const int LowestPower = -6;
    private const int HighestPower = 6;
    private static readonly double[] LevelShares = [0, 0.25, 0.5, 0.75];

    // Pairs are pooled in this many bins of distance. A bin's mean is as uncertain as it is large, but no better than this.
    private const int Bins = 24;
    private const double LeastUncertainty = 0.05;

    // The decay is only fitted roughly, so filling in allows for this share of a much faster one.
    private const double LocalShare = 0.05;
    private const double LocalScaleRatio = 0.3;

    /// <param name="curves">Some curves' points, one a row, and their normal scores there, with NaN at holes.</param>
    /// <param name="nodes">Points spread over the curves.</param>
    /// <param name="workers">The threads.</param>
    public static ErrorCorrelation Of((Matrix Points, double[] Scores)[] curves, Nodes nodes, Workers workers)
    {
        nodes = nodes.Count > MostNodes ? nodes.Thinned(MostNodes) : nodes;
        double extent = nodes.Points.Transpose().ToRows().Average(axis => axis.PopulationStandardDeviation());
        extent = extent > 0 ? extent : 1;

        // With no pairs there is no telling noise from the rest.
        var best = new Decay(extent, LevelShare: 0, SharedShare: 0.5, Loss: double.PositiveInfinity);
        Bin[] bins = BinsOf(curves);
        for (int power = LowestPower; bins.Length > 0 && power <= HighestPower; power++)
        {
            foreach (double levelShare in LevelShares)
            {
                Decay decay = Fit(bins, extent * Math.Pow(ScaleStep, power), levelShare);
                best = decay.Loss < best.Loss ? decay : best;
            }
        }

        double[][] points = nodes.Points.ToRows();
        Matrix correlations = Matrix.Create(nodes.Count, nodes.Count, (i, j) =>
            Correlation(TensorPrimitives.Distance<double>(points[i], points[j]), best.Scale, best.LevelShare)
        );
        SymmetricEigen eigen = SymmetricEigen.Of(correlations, workers).WithoutRoundingError();
        Matrix factor = eigen.Vectors.Clone().ScaleRows(Array.ConvertAll(eigen.Values, Math.Sqrt)).Transpose();
        double[] noiseShares = MatrixArithmetic.Repeat(Math.Min(1 - best.SharedShare, NoiseShares.Most), nodes.Count);
        double localScale = LocalScaleRatio * Math.Min(best.Scale, extent);
        return new ErrorCorrelation(nodes, SinglePrecision.Round(factor), noiseShares, LocalShare, localScale);
    }

    private static double Correlation(double distance, double scale, double levelShare)
    {
        double scaled = Math.Sqrt(3) * distance / scale;
        return levelShare + (1 - levelShare) * (1 + scaled) * Math.Exp(-scaled);
    }

    // Weighted least squares for the share that is not noise.
    private static Decay Fit(Bin[] bins, double scale, double levelShare)
    {
        double[] decay = Array.ConvertAll(bins, bin => Correlation(bin.Distance, scale, levelShare));
        double[] weights = Array.ConvertAll(bins, bin => Math.Pow(1 - bin.Correlation + LeastUncertainty, -2));
        double overlap = bins.Select((bin, i) => weights[i] * decay[i] * bin.Correlation).Sum();
        double norm = decay.Zip(weights, (value, weight) => weight * value * value).Sum();
        double share = Math.Clamp(overlap / (norm + 1e-9), 0, 1);
        double loss = bins.Select((bin, i) => weights[i] * Math.Pow(bin.Correlation - share * decay[i], 2)).Sum();
        return new Decay(scale, levelShare, share, loss);
    }

    private static Bin[] BinsOf((Matrix Points, double[] Scores)[] curves)
    {
        const int FewestPairs = 30;
        int pointsEach = (int)Math.Sqrt(2.0 * MostPairs / curves.Length) + 2;
        List<(double Distance, double Product, double Square)> pairs = [];
        foreach ((Matrix points, double[] scores) in curves)
        {
            int[] some = [.. CurveSet.EvenOrder(scores.Length).Where(i => !double.IsNaN(scores[i])).Take(pointsEach)];
            double[][] rows = Array.ConvertAll(some, points.Row);
            for (int i = 0; i < some.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    double first = scores[some[i]];
                    double second = scores[some[j]];
                    pairs.Add((TensorPrimitives.Distance<double>(rows[i], rows[j]), first * second, (first * first + second * second) / 2));
                }
            }
        }

        return
        [
            .. pairs
                .OrderBy(pair => pair.Distance)
                .Chunk(Math.Max(FewestPairs, Interval.CountOf(pairs.Count, Bins)))
                .Select(bin => new Bin(bin.Average(p => p.Distance), bin.Sum(p => p.Product) / (bin.Sum(p => p.Square) + double.Epsilon))),
        ];
    }

    private sealed record Bin(double Distance, double Correlation);

    private sealed record Decay(double Scale, double LevelShare, double SharedShare, double Loss);
}
