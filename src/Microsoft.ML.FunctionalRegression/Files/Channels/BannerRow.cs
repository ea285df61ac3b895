using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A plate reader's outputs side by side: a row of their names, each over its own columns of points or of wells.</summary>
internal static class BannerRow
{
    private const int MostRowsAbove = 50;

    /// <summary>The text with the two rows made one, of headers such as Density@900s. Null if there is no such row.</summary>
    public static TextSource? Merge(TextSource source, CurveFileOptions options)
    {
        if (!ChannelNames.MayDiscover(options) && options.Outputs.Count == 0)
            return null;
        TableSample sample = TableSample.Take(source, options);
        StoredRow[] rows = [.. sample.Rows.Take(MostRowsAbove).Where(row => row.Cells.Count(cell => cell.Length > 0) > 1)];
        foreach ((StoredRow banner, StoredRow below) in rows.Zip(rows.Skip(1)))
        {
            if (Headers(banner, below, options) is not { } headers)
                continue;
            string merged = string.Join(sample.Dialect.Separator, headers.Select(header => Quoted(header, sample.Dialect)));
            return source.Edited((line, text) => line == banner.Line ? "" : line == below.Line ? merged : text);
        }

        return null;
    }

    private static string Quoted(string cell, Dialect dialect) =>
        cell.Contains(dialect.Separator) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

    private static string[]? Headers(StoredRow banner, StoredRow below, CurveFileOptions options)
    {
        // A name stands over the first of its columns, or over each.
        var over = new string[below.Extent()];
        for (int column = 0; column < over.Length; column++)
            over[column] = banner[column].IsEmpty && column > 0 ? over[column - 1] : banner.Text(column);

        // Names that come round again are points or wells themselves.
        if (over.Where((name, column) => column == 0 || name != over[column - 1]).Count() > over.Distinct().Count())
            return null;
        IGrouping<string, string>[] spans =
        [
            .. over.Zip(below.Cells)
                .Where(cell => cell.First.Length > 0 && cell.Second.Length > 0)
                .GroupBy(cell => cell.First, cell => cell.Second)
                .Where(span => span.Count() > 1 && !HeaderFinder.IsValue(span.Key)),
        ];
        if (!StartAgain(spans))
            spans = Array.FindAll(spans, span => spans.Any(other => other != span && span.Intersect(other).Count() * 2 > span.Count()));
        else
            spans = Array.FindAll(spans, span => span.All(IsPoint));

        string[] names = [.. spans.Select(span => span.Key)];
        if (!ChannelNames.AreOutputs(options, names) || spans.Any(span => span.Distinct().Count() < span.Count()))
            return null;
        return
        [
            .. over.Select((name, column) =>
                below[column].IsEmpty ? banner.Text(column)
                : names.Contains(name) ? $"{ChannelNames.Match(options, name) ?? name}{ChannelNames.Mark}{below.Text(column)}"
                : below.Text(column)
            ),
        ];
    }

    private static bool IsPoint(string cell) => PointLabel.Parse(0, cell) is not null;

    /// <summary>Whether there are spans of points, and they are not just stretches of one axis, as UV and Visible would be.</summary>
    private static bool StartAgain(IGrouping<string, string>[] spans)
    {
        static string Number(string cell) => PointLabel.Parse(0, cell)!.Coordinates[0];

        string[][] axes = [.. spans.Where(span => span.All(IsPoint)).Select(span => span.Select(Number).ToArray())];
        return axes.Length > 1
            && axes.All(axis => HeaderFinder.IsMonotonic(axis) && (axis.Length > 2 || axes.Count(axis.SequenceEqual) > 1))
            && !HeaderFinder.IsMonotonic(axes.SelectMany(axis => axis));
    }
}
