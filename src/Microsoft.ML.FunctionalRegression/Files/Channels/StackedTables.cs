using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A plate reader's outputs one below another: a table of the same runs for each, under a line with its name.</summary>
internal static class StackedTables
{
    /// <summary>Null if the file is not so.</summary>
    public static Reading? TryRead(TextSource source, CurveFileOptions options)
    {
        // Options that choose one of the tables are followed.
        if ((!ChannelNames.MayDiscover(options) && options.Outputs.Count == 0) || options.FooterRows is not null)
            return null;
        (long Line, string Name)[] titles = FindTitles(source, options);
        if (!ChannelNames.AreOutputs(options, [.. titles.Select(title => title.Name)]))
            return null;

        Reading Read(int table)
        {
            long end = table + 1 < titles.Length ? titles[table + 1].Line : long.MaxValue;
            return LayoutReader.ReadTable(
                source.Edited((line, text) => line > titles[table].Line && line < end ? text : ""),
                options.Copy()
            );
        }

        (string Name, Reading Read)[] parts =
        [
            .. from title in titles.Index()
            let name = ChannelNames.Match(options, title.Item.Name)
            where name is not null
            select (name, Read(title.Index)),
        ];
        Reading joined = SeparateChannels.Join(parts, options);

        // Tables of other runs, such as controls above treated wells, are not outputs.
        if (options.Outputs.Count == 0 && joined.Curves.Count == parts.Sum(part => part.Read.Curves.Count))
            return null;
        string[] skipped = [.. titles.Select(title => title.Name).Where(name => ChannelNames.Match(options, name) is null)];
        return joined with
        {
            LayoutName = $"a table an output, each in the {joined.LayoutName}",
            Notes = skipped.Length == 0 ? joined.Notes : [.. joined.Notes, $"Skipped the tables {CellText.QuoteAll(skipped)}."],
        };
    }

    /// <summary>The lines of one word or phrase that stand right above headers which start alike.</summary>
    private static (long Line, string Name)[] FindTitles(TextSource source, CurveFileOptions options)
    {
        List<(long Line, string Name, string Corner)> found = [];
        (long Line, string Name)? above = null;
        Dialect dialect = TableSample.Take(source, options).Dialect;
        using var row = new RowReader(source, source.Open(), dialect, 0, line => line > (options.SkipLines ?? 0));
        while (row.MoveNext())
        {
            string[] filled = [.. StoredRow.Copy(row).Where(cell => cell.Length > 0)];
            if (filled[0] is ['#' or '%', ..])
                continue;
            if (above is { } title && filled.Length > 2)
                found.Add((title.Line, title.Name, row.Text(0)));
            above = filled is [var only] && NameIn(only) is { Length: > 0 } name ? (row.Line, name) : null;
        }

        return [.. found.GroupBy(title => title.Corner).MaxBy(Enumerable.Count)?.Select(title => (title.Line, title.Name)) ?? []];
    }

    // A line of parameters starts a run.
    private static string? NameIn(string cell) =>
        cell.Contains('=') ? null
        : cell.StartsWith("Label:", StringComparison.OrdinalIgnoreCase) ? cell["Label:".Length..].Trim()
        : cell.TrimEnd(':');
}
