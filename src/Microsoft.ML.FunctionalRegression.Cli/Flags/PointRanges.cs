using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>The grid of --points: START:END:COUNT for each dimension, with the last varying fastest.</summary>
internal static class PointRanges
{
    private const int MostPoints = 1_000_000;

    public static double[] Expand(string[] ranges, int dimension)
    {
        if (ranges.Length != dimension)
            throw new UsageException(
                $"--points needs one START:END:COUNT for each dimension of a point, with commas between: the model has {dimension}, and --points has {ranges.Length}."
            );
        double[][] axes = [.. ranges.Select(Axis)];
        if (axes.Aggregate(1.0, (count, axis) => count * axis.Length) > MostPoints)
            throw new UsageException($"--points asks for more than the limit of {MostPoints} points.");
        IEnumerable<double[]> points =
        [
            [],
        ];
        foreach (double[] axis in axes)
            points = points.SelectMany(point => axis.Select(x => (double[])[.. point, x]));
        return [.. points.SelectMany(point => point)];
    }

    private static double[] Axis(string range)
    {
        if (
            range.Split(':') is not [var first, var last, var size]
            || !TryParse(first, out double start)
            || !TryParse(last, out double end)
            || !int.TryParse(size, CultureInfo.InvariantCulture, out int count)
            || count is < 1 or > MostPoints
        )
        {
            throw new UsageException(
                $"--points must be START:END:COUNT, such as 0:2:101, with a COUNT from 1 to {MostPoints}, not '{range}'."
            );
        }

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    i == 0 ? start
                    : i == count - 1 ? end
                    : Between(start, end, i, count - 1)
                ),
        ];
    }

    // Decimal arithmetic gives the points that were meant: 0.1:0.5:5 has 0.3, not 0.30000000000000004.
    private static double Between(double start, double end, int step, int steps)
    {
        if (AsDecimal(start) is not { } first || AsDecimal(end) is not { } last)
            return double.Lerp(start, end, (double)step / steps);
        return double.Parse((first + ((last - first) * step / steps)).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private static decimal? AsDecimal(double value) =>
        Math.Abs(value) is 0 or (> 1e-9 and < 1e18)
            ? decimal.Parse(value.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture)
            : null;

    private static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
