using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>The points that a file's curves share.</summary>
/// <param name="Count">How many.</param>
/// <param name="Points">Null where the file does not give them.</param>
/// <param name="Axes">One for each coordinate.</param>
/// <param name="Description">Its place in the description of the file.</param>
internal sealed record FileGrid(int Count, Grid? Points, FileAxis[] Axes, string Description)
{
    private const double SecondsPerDay = 86_400;

    public static FileGrid Numbered(DelimitedTable table, long count)
    {
        CheckCount(table, count);
        if (table.Source.Surface is { } sizes)
            return OfIndices(table, sizes, (int)count);
        return new((int)count, null, [], $"on {CellText.Counted(count, "point")} that the file does not name");
    }

    /// <param name="table">The table.</param>
    /// <param name="labels">The points, as written.</param>
    /// <param name="titles">What the file calls their coordinates, as far as it says.</param>
    public static FileGrid Of(DelimitedTable table, IReadOnlyList<PointLabel> labels, string?[] titles)
    {
        CheckCount(table, labels.Count);
        TimeFormat? times =
            titles.Length > 1 ? null : table.FindPointTimes(labels.Select(label => (label.Line, label.Text)), coordinate: 0);
        (Grid grid, string unit) = times is null ? OfNumbers(table, labels) : (OfTimes(table, labels, times), "");
        FileAxis[] axes = [.. Enumerable.Range(0, grid.Dimension).Select(d => new FileAxis(Title(d), times))];
        string? Title(int coordinate)
        {
            string? title = titles.Length == grid.Dimension ? titles[coordinate] : null;
            if (times is not null)
                return title ?? (times.IsClock ? "Time" : "Date");
            string name = title ?? (grid.Dimension == 1 ? "t" : $"t{coordinate + 1}");
            return unit.Length > 0 && !unit.Contains(',') && HeaderName.UnitOf(title) is null ? $"{name} ({unit})" : title;
        }

        string Name(int point) => times is null ? grid.Name(point) : axes[0].Format(grid.Points[point]);
        string[] repeated = [.. Enumerable.Range(0, grid.Count).CountBy(Name).Where(name => name.Value > 1).Select(name => name.Key)];
        if (repeated.Length > 0)
            table.Note($"These points occur more than once, and each was kept as a repeated measurement: {CellText.List(repeated)}.");
        string description = $"on {CellText.Counted(grid.Count, "point")} from {Name(0)} to {Name(grid.Count - 1)} {unit}";
        return new(grid.Count, grid, axes, description.TrimEnd());
    }

    /// <summary>A time of day that falls back by most of a day has passed midnight, and would be put before the start.</summary>
    public static void CheckClockRunsOn(DelimitedTable table, long line, TimeFormat times, double before, double now)
    {
        if (times.IsClock && before < SecondsPerDay && before - now > 0.75 * SecondsPerDay)
            throw table.Error(
                line,
                $"the time goes back from {times.Format(before)} to {times.Format(now)}. If it passed midnight, count on from 24:00:00 "
                    + "or add the dates. Otherwise, sort the times."
            );
    }

    /// <summary>An array's surfaces, on the points that are their indices.</summary>
    private static FileGrid OfIndices(DelimitedTable table, int[] sizes, int count)
    {
        if (sizes.Aggregate(1, (product, size) => product * size) != count || sizes.Length > Limits.PointDimension)
            throw table.Error("this array holds whole surfaces, so it has no other layout and no columns to ignore.");
        double[] points = new double[count * sizes.Length];
        for (int point = 0; point < count; point++)
        {
            for (int d = sizes.Length - 1, rest = point; d >= 0; rest /= sizes[d--])
                points[(point * sizes.Length) + d] = rest % sizes[d];
        }

        string description = $"on {string.Join(" by ", sizes)} points that are numbered from 0";
        return new(count, new Grid(points, sizes.Length), [.. sizes.Select(_ => new FileAxis(null))], description);
    }

    private static void CheckCount(DelimitedTable table, long count)
    {
        if (count > Limits.PointsPerCurve)
            throw table.Error($"a curve has {count} points, and the limit is {Limits.PointsPerCurve}.");
    }

    private static Grid OfTimes(DelimitedTable table, IReadOnlyList<PointLabel> labels, TimeFormat times)
    {
        double[] points = [.. labels.Select(label => times.Read(table, label.Line, label.Text))];
        for (int i = 1; i < points.Length; i++)
            CheckClockRunsOn(table, labels[i].Line, times, points[i - 1], points[i]);
        return new Grid(points, 1);
    }

    private static (Grid Grid, string Unit) OfNumbers(DelimitedTable table, IReadOnlyList<PointLabel> labels)
    {
        PointLabel first = labels.FirstOrDefault(label => label.Unit.Length > 0) ?? labels[0];
        NumberFormat format = table.Numbers.ForHeaders(labels.SelectMany(label => label.Coordinates));
        double Coordinate(PointLabel label, string text)
        {
            if (format.Read(text, out double value) == CellKind.Number && double.IsFinite(value))
                return value;
            string reason = double.IsInfinity(value) ? "which is infinite" : format.WhyNotANumber(text);
            throw table.Error(label.Line, $"a point is {CellText.Quote(text)}, {reason}.");
        }

        IEnumerable<double> Point(PointLabel label) =>
            label.Coordinates.Length == first.Coordinates.Length && (label.Unit.Length == 0 || HeaderName.Same(label.Unit, first.Unit))
                ? label.Coordinates.Select(text => Coordinate(label, text))
                : throw table.Error(
                    label.Line,
                    $"the points {CellText.Quote(first.Text)} and {CellText.Quote(label.Text)} differ in their units or dimensions. "
                        + "Write them alike, or list a column that is not a point in CurveFileOptions.IgnoreColumns."
                );

        return (new Grid([.. labels.SelectMany(Point)], first.Coordinates.Length), first.Unit);
    }
}
