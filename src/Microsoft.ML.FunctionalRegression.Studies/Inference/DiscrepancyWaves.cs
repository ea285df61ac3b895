using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// A Gaussian process along a model's points, as a sum of sine waves on twice their range with independent amplitudes (Solin and Särkkä,
/// 2020). Every length has the same waves, so processes are averaged by averaging the waves' variances. Stretches that wide gaps
/// part, such as sweeps that were stacked into one curve, each have the waves to themselves, as experiments do.
/// </summary>
internal sealed class DiscrepancyWaves
{
    /// <summary>Enough for the shortest length.</summary>
    public const int Count = 28;

    // A gap of this many usual steps, with this many points on each side, parts stretches that have nothing smooth between them.
    private const double LeastGap = 10;
    private const int FewestInStretch = 8;

    // For each axis, the ends of each stretch.
    private readonly (double Low, double High)[][] _stretches;
    private readonly int[][] _orders;

    public DiscrepancyWaves(CurveModel model)
    {
        _stretches = [.. PointNames.Axes(model).Select(axis => model.PointDimension == 1 ? Stretches(axis) : [(axis[0], axis[^1])])];
        IEnumerable<int[]> Extended(IEnumerable<int[]> orders) =>
            orders.SelectMany(own => Enumerable.Range(1, Count).Select(next => (int[])[.. own, next])).OrderBy(Square).Take(Count);
        _orders = [.. _stretches.Aggregate((IEnumerable<int[]>)[[]], (orders, _) => Extended(orders))];
    }

    /// <summary>As shares of the range. A longer one would fit as well with a far larger amplitude, most of it unseen.</summary>
    public static double[] Lengths { get; } = [0.06, 0.1, 0.17, 0.3];

    /// <summary>A curve's part in each stretch.</summary>
    public IEnumerable<MeasuredCurve> Split(MeasuredCurve curve) =>
        Enumerable.Range(0, curve.Values.Length).GroupBy(i => Nearest(_stretches[0], curve.Points[i][0])).Select(curve.Select);

    /// <summary>Each wave's values, whose mean square is about 1.</summary>
    public double[][] At(double[][] points)
    {
        static double Share(double t, (double Low, double High)[] stretches) =>
            stretches[Nearest(stretches, t)] is var (low, high) && high > low ? (t - low) / (high - low) : 0.5;
        static double Wave(double share, int order) => Math.Sqrt(2) * Math.Sin(Math.PI * order * (0.25 + (share / 2)));
        double Value(double[] point, int[] orders) => point.Zip(_stretches, Share).Zip(orders, Wave).Aggregate((one, other) => one * other);
        return [.. _orders.Select(orders => Array.ConvertAll(points, point => Value(point, orders)))];
    }

    /// <summary>The waves' variances, which add up to 1, for a Gaussian kernel.</summary>
    public double[] Spectrum(double length)
    {
        double[] density = Array.ConvertAll(_orders, own => Math.Exp(-Square(own) * Math.Pow(length * Math.PI / 2, 2) / 2));
        double total = density.Sum();
        return Array.ConvertAll(density, own => own / total);
    }

    private static (double Low, double High)[] Stretches(double[] axis)
    {
        double usual = axis.Zip(axis[1..], (one, next) => next - one).Median();
        int[] starts = [0, .. Enumerable.Range(1, axis.Length - 1).Where(i => axis[i] - axis[i - 1] > LeastGap * usual), axis.Length];
        (int First, int End)[] parts = [.. starts.Zip(starts[1..])];
        return parts.All(part => part.End - part.First >= FewestInStretch)
            ? [.. parts.Select(part => (axis[part.First], axis[part.End - 1]))]
            : [(axis[0], axis[^1])];
    }

    private static int Nearest((double Low, double High)[] stretches, double t) =>
        stretches.Index().MinBy(own => Math.Max(own.Item.Low - t, t - own.Item.High)).Index;

    private static int Square(int[] orders) => orders.Sum(order => order * order);
}
