namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// A Gaussian process along a model's points, as a sum of sine waves on twice their range with independent amplitudes (Solin and Särkkä,
/// 2020). Every length has the same waves, so processes are averaged by averaging the waves' variances.
/// </summary>
internal sealed class DiscrepancyWaves
{
    /// <summary>Enough for the shortest length.</summary>
    public const int Count = 28;

    private readonly (double Low, double High)[] _ends;
    private readonly int[][] _orders;

    public DiscrepancyWaves(CurveModel model)
    {
        _ends = [.. PointNames.Axes(model).Select(axis => (axis[0], axis[^1]))];
        IEnumerable<int[]> Extended(IEnumerable<int[]> orders) =>
            orders.SelectMany(own => Enumerable.Range(1, Count).Select(next => (int[])[.. own, next])).OrderBy(Square).Take(Count);
        _orders = [.. _ends.Aggregate<(double, double), IEnumerable<int[]>>([[]], (orders, _) => Extended(orders))];
    }

    /// <summary>As shares of the range.</summary>
    public static double[] Lengths { get; } = [0.06, 0.12, 0.25, 0.5];

    /// <summary>Each wave's values, whose mean square is about 1.</summary>
    public double[][] At(double[][] points)
    {
        static double Share(double t, (double Low, double High) ends) =>
            ends.High > ends.Low ? (t - ends.Low) / (ends.High - ends.Low) : 0.5;
        static double Wave(double share, int order) => Math.Sqrt(2) * Math.Sin(Math.PI * order * (0.25 + (share / 2)));
        double Value(double[] point, int[] orders) => point.Zip(_ends, Share).Zip(orders, Wave).Aggregate((one, other) => one * other);
        return [.. _orders.Select(orders => Array.ConvertAll(points, point => Value(point, orders)))];
    }

    /// <summary>The waves' variances, which add up to 1, for a Gaussian kernel.</summary>
    public double[] Spectrum(double length)
    {
        double[] density = Array.ConvertAll(_orders, own => Math.Exp(-Square(own) * Math.Pow(length * Math.PI / 2, 2) / 2));
        double total = density.Sum();
        return Array.ConvertAll(density, own => own / total);
    }

    private static int Square(int[] orders) => orders.Sum(order => order * order);
}
