namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>Reads a sheet through the Excel package, which a program switches on just by referencing it.</summary>
internal static class Workbook
{
    private const string Package = "Microsoft.ML.FunctionalRegression.Excel";

    public static UnpackedText ToText(byte[] file, SheetChoice choice, char decimalMark)
    {
        IWorkbookReader reader = Type.GetType($"{Package}.WorkbookReader, {Package}") is { } type
            ? (IWorkbookReader)Activator.CreateInstance(type)!
            : throw new InvalidDataException($"this is a workbook. Add the package {Package} to your project, or save the sheet as CSV.");
        (string name, List<object?[]> rows, SheetMarks marks) = reader.Read(file, sheets => Choose(sheets, choice));
        CellArea[] uncalculated = StandInForFormulas(rows, marks.Uncalculated);

        // People leave a margin to the left of a table.
        int margin = rows.Select(row => Array.FindIndex(row, IsFilled)).Where(first => first >= 0).DefaultIfEmpty().Min();
        using var cells = new CellWriter(decimalMark);
        foreach (object?[] row in rows)
        {
            foreach (object? cell in row.Skip(margin))
                cells.Value(cell);
            cells.EndRow();
        }

        CellArea[] Moved(IEnumerable<CellArea> areas) =>
            [.. areas.Where(area => area.Column >= margin).Select(area => area with { Column = area.Column - margin })];
        return new(cells.Text, "workbook", name) { Marks = new(Moved(marks.Merged), Moved(uncalculated)) };
    }

    private static bool IsFilled(object? cell) => cell is not (null or "");

    private static SheetOutline Choose(IReadOnlyList<SheetOutline> all, SheetChoice choice)
    {
        SheetOutline[] sheets = [.. all.Where(sheet => sheet is { Rows: > 0, Columns: > 0 })];
        SheetOutline chosen = sheets[choice.Among([.. sheets.Select(sheet => sheet.Name)], "sheet", index => sheets[index].IsHidden)];
        CellWriter.CheckSize(chosen.Rows, chosen.Columns);
        return chosen;
    }

    /// <summary>
    /// A zero for each result keeps the table's shape, and is refused if it is read. One last row of formulas alone is the totals, and
    /// stays blank.
    /// </summary>
    private static CellArea[] StandInForFormulas(List<object?[]> rows, CellArea[] formulas)
    {
        formulas = Array.FindAll(formulas, cell => cell.Line <= rows.Count && cell.Column < rows[cell.Line - 1].Length);
        Array.ForEach(formulas, cell => rows[cell.Line - 1][cell.Column] = null);
        int lastLine = rows.FindLastIndex(row => row.Any(IsFilled)) + 1;
        if (formulas.Where(cell => cell.Line > lastLine).DistinctBy(cell => cell.Line).Count() == 1)
            formulas = Array.FindAll(formulas, cell => cell.Line <= lastLine);
        Array.ForEach(formulas, cell => rows[cell.Line - 1][cell.Column] = 0.0);
        return formulas;
    }
}
