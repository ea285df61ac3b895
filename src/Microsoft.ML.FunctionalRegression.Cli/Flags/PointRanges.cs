using System.CommandLine;
using System.Globalization;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>The grid of --points: START:END:COUNT for each dimension, with the last varying fastest.</summary>
internal sealed class PointRanges
{
    private const int MostPoints = 1_000_000;

    private readonly Option<string[]> _points = new("--points")
    {
        HelpName = "START:END:COUNT",
        Description = "Predict on an even grid. For a surface, give a range for each dimension, with commas between. "
            + "For one of several outputs, put NAME= in front.",
    };

    public void AddTo(System.CommandLine.Command command) => command.Add(_points);

    /// <summary>The points of one of the pipeline's channels. Null for a scalar, and where the flag gives it none.</summary>
    public double[]? Read(Invocation run, FittedPipeline pipeline, FittedPipeline channel)
    {
        if (run.Get(_points) is not [_, ..] given)
            return null;

        // A name holds for the ranges after it, up to the next name.
        List<(string? Name, string Range)> named = [];
        foreach (string item in CommaList.Split(given))
        {
            int sign = pipeline.Several is null ? -1 : item.LastIndexOf('=');
            named.Add((sign < 0 ? named.LastOrDefault().Name : item[..sign], item[(sign + 1)..]));
        }

        string?[] curves = [.. pipeline.Channels.Where(one => !one.IsScalar).Select(one => one.Name)];
        if (named.Select(item => item.Name).OfType<string>().Except(curves).FirstOrDefault() is { } unknown)
            throw new UsageException($"--points names '{unknown}', but the model's curves are {string.Join(", ", curves)}.");
        ILookup<string?, string> ranges = named.ToLookup(item => item.Name, item => item.Range);
        if (channel.IsScalar || (pipeline.Several is not null && !ranges.Contains(channel.Name) && !ranges.Contains(null)))
            return null;
        IEnumerable<int> coordinates = Enumerable.Range(0, channel.Curves.Model.PointDimension);
        return Expand(
            [.. ranges[ranges.Contains(channel.Name) ? channel.Name : null]],
            [.. coordinates.Select(d => CurveAxis.OfPoints(channel.TrainingSchema, d))]
        );
    }

    private static double[] Expand(string[] ranges, CurveAxis[] along)
    {
        int dimension = along.Length;
        if (ranges.Length != dimension)
            throw new UsageException(
                $"--points needs one START:END:COUNT for each dimension of a point, with commas between: "
                    + $"the model has {dimension}, and --points has {ranges.Length}."
            );
        double[][] axes = [.. ranges.Zip(along, Axis)];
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

    private static double[] Axis(string range, CurveAxis axis)
    {
        int lastColon = Math.Max(0, range.LastIndexOf(':'));
        if (
            Ends(range[..lastColon], axis) is not var (start, end)
            || !int.TryParse(range.AsSpan(lastColon + 1), CultureInfo.InvariantCulture, out int count)
            || count is < 1 or > MostPoints
        )
        {
            string example = axis.IsTime ? $"{axis.Format(0)}:{axis.Format(3600)}:11" : "0:2:101";
            throw new UsageException(
                $"--points must be START:END:COUNT, such as {example}, with a COUNT from 1 to {MostPoints}, not '{range}'."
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

    /// <summary>Times have colons of their own, so the ends are parted at the middle one, or at the one that leaves two times.</summary>
    private static (double Start, double End)? Ends(string text, CurveAxis axis)
    {
        int[] colons = [.. Enumerable.Range(0, text.Length).Where(i => text[i] == ':')];
        foreach (int colon in colons.Skip(colons.Length / 2).Concat(colons))
        {
            if (axis.TryParse(text[..colon], out double start) && axis.TryParse(text[(colon + 1)..], out double end))
                return (start, end);
        }

        return null;
    }
}
