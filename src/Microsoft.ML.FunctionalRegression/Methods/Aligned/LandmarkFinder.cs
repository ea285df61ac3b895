using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Finds where a curve's peaks or fronts lie. Its signal is its departure from its baseline, or its slope. What stands out of that is
/// taken for a mass along the axis, whose clusters are the peaks.
/// </summary>
internal sealed class LandmarkFinder(int pointCount)
{
    // Of a curve's strongest signal: less than this is noise or a tail, which would pull a landmark toward the middle of the range.
    private const double Threshold = 0.15;

    // A curve is averaged over about this many stretches at most, which quietens the noise of a long one.
    private const int Stretches = 150;

    // A centre of mass is found to a small share of a step, so more would only cost time.
    private const int MostPoints = 600;
    private const int BaselineRounds = 3;
    private const int ClusteringRounds = 8;

    private readonly EvenPlaces _places = EvenPlaces.Between(0, 1, 2 * Math.Min(MostPoints, pointCount) - 1);

    public double[] MassOf(Trace trace, bool onFronts)
    {
        double[] signal = SignalOf(trace, onFronts);
        double least = Threshold * signal.Max();
        return Array.ConvertAll(signal, value => Math.Pow(Math.Max(0, value - least), 2));
    }

    /// <summary>In order. Those of a curve with no mass are spread evenly.</summary>
    public double[] Find(double[] mass, AlignmentRule rule)
    {
        int[] heavy = [.. Enumerable.Range(0, mass.Length).Where(j => mass[j] > 0)];
        if (heavy.Length == 0)
            return [.. Enumerable.Range(1, rule.LandmarkCount).Select(k => k / (rule.LandmarkCount + 1.0))];

        // Weighted k-means, from the heaviest place and then those that it explains least.
        List<double> centers = [_places[heavy.MaxBy(j => mass[j])]];
        while (centers.Count < rule.Count)
            centers.Add(_places[heavy.MaxBy(j => mass[j] * centers.Min(center => Math.Pow(_places[j] - center, 2)))]);
        centers.Sort();

        var spreads = new double[rule.Count];
        for (int round = 0; round < ClusteringRounds; round++)
        {
            var sums = new (double Mass, double First, double Second)[rule.Count];
            int cluster = 0;
            foreach (int j in heavy)
            {
                while (cluster + 1 < rule.Count && 2 * _places[j] > centers[cluster] + centers[cluster + 1])
                    cluster++;
                (double total, double first, double second) = sums[cluster];
                sums[cluster] = (total + mass[j], first + mass[j] * _places[j], second + mass[j] * _places[j] * _places[j]);
            }

            foreach ((int k, (double total, double first, double second)) in sums.Index().Where(entry => entry.Item.Mass > 0))
                (centers[k], spreads[k]) = (first / total, Math.Sqrt(Math.Max(0, second / total - Math.Pow(first / total, 2))));
        }

        return rule.HasWidths ? [.. centers.SelectMany((center, k) => (double[])[center - spreads[k], center + spreads[k]])] : [.. centers];
    }

    // A line through the half of the values that lie nearest to it (least trimmed squares), from the medians of the two halves.
    private static double[] FromBaseline(double[] values)
    {
        int half = values.Length / 2;
        double slope = (values[half..].Median() - values[..half].Median()) / half;
        double first = values.Select((value, j) => value - slope * j).Median();
        double[] Departures() => [.. values.Select((value, j) => Math.Abs(value - first - slope * j))];
        for (int round = 0; round < BaselineRounds; round++)
        {
            double[] departures = Departures();
            double median = departures.Median();
            int[] nearest = [.. Enumerable.Range(0, values.Length).Where(j => departures[j] <= median)];
            (first, slope) = Fit.Line(Array.ConvertAll(nearest, j => (double)j), Array.ConvertAll(nearest, j => values[j]));
        }

        return Departures();
    }

    private double[] SignalOf(Trace trace, bool onFronts)
    {
        Trace binned = trace.Binned(MostPoints);
        double[] values = _places.Resample(binned.Places, binned.Values);
        var sums = new double[values.Length + 1];
        for (int j = 0; j < values.Length; j++)
            sums[j + 1] = sums[j] + values[j];

        int reach = Math.Max(2, values.Length / Stretches);
        double Mean(int start, int end) => (sums[end] - sums[start]) / (end - start);
        double Before(int j) => Mean(Math.Max(0, j - reach), j + 1);
        double After(int j) => Mean(j, Math.Min(values.Length, j + reach + 1));
        double[] signal = [.. values.Select((_, j) => onFronts ? After(j) - Before(j) : (After(j) + Before(j)) / 2)];
        return FromBaseline(signal);
    }
}
