using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>What a sheet's merged cells and uncalculated formulas mean for its table. Among titles and footers they mean nothing.</summary>
internal static class MarkedCells
{
    /// <summary>The text that each cell of the rows of data takes from the merged cell over it, or null if none does.</summary>
    public static Dictionary<(long Line, int Column), string>? Unmerge(DelimitedTable table)
    {
        if (table.Source.Marks.Merged is not [_, ..] merged)
            return null;
        ILookup<long, CellArea> starting = merged.ToLookup(area => (long)area.Line);
        var above = new (long End, string Text)[table.Header.Length];
        Dictionary<(long Line, int Column), string> cells = [];
        using RowReader row = table.ReadRows();
        while (row.MoveNext())
        {
            foreach (CellArea area in starting[row.Line].DistinctBy(area => area.Column))
            {
                // A column with no name only widens the one before it.
                foreach (int column in Columns(area, table).Where(column => column == area.Column || table.Header[column].Length > 0))
                    above[column] = (row.Line + area.Height, row.Text(area.Column));
            }

            for (int column = 0; column < above.Length; column++)
            {
                if (row.Line < above[column].End && row[column].IsEmpty && above[column].Text.Length > 0)
                    cells[(row.Line, column)] = above[column].Text;
            }
        }

        if (cells.Count == 0)
            return null;
        table.Note($"Merged cells, first on line {cells.Keys.Min(cell => cell.Line)}, gave their value to each cell that they cover.");
        return cells;
    }

    /// <summary>Refuses a header that tells its columns apart only with the help of merged cells, as pandas writes two levels.</summary>
    /// <param name="table">The table.</param>
    /// <param name="rows">The rows down to the last of the header.</param>
    public static void CheckHeader(DelimitedTable table, IEnumerable<StoredRow> rows)
    {
        ILookup<long, CellArea> spans = table.Source.Marks.Merged.Where(area => area.Width > 1).ToLookup(area => (long)area.Line);
        bool HasData(int column) => table.Sample.Any(row => !row[column].IsEmpty);
        bool HidesColumns(CellArea area) => Columns(area, table).Skip(1).Any(column => table.Header[column] == "" && HasData(column));
        bool RepeatsNames(CellArea[] areas) =>
            areas.Length > 1 && areas.DistinctBy(area => table.Header.ElementAtOrDefault(area.Column)).Count() == 1;

        foreach (StoredRow row in rows.Where(row => row.Line >= table.HeaderLine - 1))
        {
            CellArea[] named = [.. spans[row.Line].Where(area => !row[area.Column].IsEmpty)];
            bool isUnseenHeader = table.Form is not null && row.Line < table.HeaderLine && named.Length > 1;
            if (
                isUnseenHeader
                || named.Any(HidesColumns)
                || RepeatsNames([.. named.Where(area => HeaderFinder.IsValue(row.Text(area.Column)))])
            )
                throw table.Error(
                    row.Line,
                    $"the merged cell {CellText.Quote(row[named[0].Column])} heads several columns of data. "
                        + "Give each column a header of its own, such as 250_300 for a point of two dimensions."
                );
        }

        if (table.HasHeader && table.Source.Marks.Uncalculated.Any(cell => cell.Line == table.HeaderLine))
            throw NotCalculated(table, table.HeaderLine, "the header");
    }

    /// <summary>Refuses a formula with no result in the rows of data of these columns.</summary>
    public static void RequireResults(DelimitedTable table, IEnumerable<int> columns)
    {
        HashSet<int> read = [.. columns];
        foreach (CellArea cell in table.Source.Marks.Uncalculated.Where(cell => read.Contains(cell.Column) && table.IsData(cell.Line)))
            throw NotCalculated(table, cell.Line, $"column {table.Name(cell.Column)}");
    }

    private static IEnumerable<int> Columns(CellArea area, DelimitedTable table) =>
        Enumerable.Range(area.Column, Math.Max(0, Math.Min(area.Width, table.Header.Length - area.Column)));

    private static FormatException NotCalculated(DelimitedTable table, long line, string place) =>
        table.Error(
            line,
            $"{place} holds a formula that was never calculated, so the workbook has no value for it. "
                + "Open the workbook in a spreadsheet, recalculate it and save it, or write values in place of formulas."
        );
}
