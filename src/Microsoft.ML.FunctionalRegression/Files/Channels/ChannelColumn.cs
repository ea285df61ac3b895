using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A table of any layout whose column <c>channel</c> says which output each row belongs to.</summary>
internal static class ChannelColumn
{
    private const string Name = "channel";

    /// <summary>Null if there is no such column, or it is a feature.</summary>
    public static Reading? TryRead(CurveTable file)
    {
        (DelimitedTable table, CurveFileOptions options) = (file.Table, file.Options);
        bool discovers = ChannelNames.MayDiscover(options);
        if ((!discovers && options.Outputs.Count == 0) || file.Columns.Find(Name) is not { } column)
            return null;
        string[] values = [.. table.FilledCells(column).Select(cell => cell.Text).Distinct()];
        if (discovers ? values.Length < 2 : values.All(value => ChannelNames.Match(options, value) is null))
            return null;

        CurveFileOptions without = options.Copy();
        without.IgnoreColumns = [.. options.IgnoreColumns, table.Header[column]];
        CurveFileLayout layout = options.Layout ?? LayoutGuess.Layout(new CurveTable(table, without.Copy(), file.Second));
        if (discovers && layout != CurveFileLayout.Transposed && !ChangesWithinAnId(file, column))
            return null;
        if (discovers && layout == CurveFileLayout.Wide)
        {
            table.Note($"Column {table.Name(column)} was read as a feature. If it names outputs, list them in CurveFileOptions.Outputs.");
            return null;
        }

        if (discovers && CellText.Lookalikes(values) is { } alike)
            table.Note($"In column {table.Name(column)}, {alike} look alike, but were read as different outputs.");
        if (values.Where(value => ChannelNames.Match(options, value) is null).ToArray() is [_, ..] skipped)
            table.Note($"Skipped the rows of {CellText.QuoteAll(skipped)} in column {table.Name(column)}, which were not asked for.");
        return layout == CurveFileLayout.LongForm ? LongChannels.ReadByColumn(file, column) : ReadApart(file, column, without);
    }

    /// <summary>The output of a row, or null if it is not wanted.</summary>
    public static string? OutputOf(CurveTable file, ICells row, int column) =>
        row[column].IsEmpty
            ? throw file.Table.Error(row.Line, $"column {file.Table.Name(column)} is empty, but each row must name its output.")
            : ChannelNames.Match(file.Options, row.Text(column));

    private static bool ChangesWithinAnId(CurveTable file, int column)
    {
        if (LayoutGuess.FindId(file.Columns, file.Options.IdColumn, repeats: true) is not { } id)
            return false;
        Dictionary<string, string> first = [];
        using RowReader row = file.Table.ReadRows();
        while (row.MoveNext())
        {
            if (!row[column].IsEmpty && !first.TryAdd(row.Text(id), row.Text(column)) && first[row.Text(id)] != row.Text(column))
                return true;
        }

        return false;
    }

    private static Reading ReadApart(CurveTable file, int column, CurveFileOptions without)
    {
        Dictionary<long, string?> outputOfLine = [];
        using (RowReader row = file.Table.ReadRows())
        {
            while (row.MoveNext())
                outputOfLine[row.Line] = OutputOf(file, row, column);
        }

        // The blanked lines are no sign of a second table.
        without.FooterRows ??= outputOfLine.Count == file.Table.RowsFrom(0) ? 0 : null;
        Reading Read(string name) =>
            LayoutReader.ReadTable(
                file.Table.Source.Edited((line, text) => outputOfLine.GetValueOrDefault(line, name) == name ? text : ""),
                without.Copy()
            );

        Reading joined = SeparateChannels.Join(
            [.. outputOfLine.Values.OfType<string>().Distinct().Select(name => (name, Read(name)))],
            file.Options
        );
        return joined with { Notes = joined.Notes.Union(file.Table.Notes) };
    }
}
