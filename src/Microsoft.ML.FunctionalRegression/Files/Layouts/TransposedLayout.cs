using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A column a curve. No curve is whole before the last row, so the table is held in memory.</summary>
internal static class TransposedLayout
{
    /// <param name="file">The table.</param>
    /// <param name="idOf">The id in a header, or null for a column that is not wanted. Unset, each header is an id.</param>
    public static FileCurves Read(CurveTable file, Func<string, string?>? idOf = null)
    {
        DelimitedTable table = file.Table;
        idOf ??= header => header;
        (int[] axis, int[] curves) = TakeColumns(file);
        curves = Array.FindAll(curves, column => idOf(table.Header[column]) is not null);
        CurveAttributes.NoteUnused(file.Columns, _ => true, "as a curve needs a name and numbers");
        if (file.Second is null && file.Attributes.Columns.Length > 0)
            throw table.Error(
                "a transposed table has no columns but its curves. Name a second file with the others in CurveFileOptions.FeaturesPath."
            );

        // A lone curve may go by the name of its file, as it would among others.
        string[] ids = [.. curves.Select(column => idOf(table.Header[column])!)];
        if (ids.Length == 1 && file.Second?.ShareListed([FileList.Stem(table.Path)]) > 0)
            ids = [FileList.Stem(table.Path)];
        bool hasIds =
            table.HasHeader
            || file.Second is not { MayMatchByRow: true } second
            || second.NumbersItsRows
            || (second.RowCount > ids.Length && second.ShareListed(ids) == 1);
        file.Second?.Join(hasIds ? ids : null, ids.Length, table.Path);

        (FileGrid grid, double[][] values) = ReadColumns(table, axis, curves);
        CurveRecord[] records =
        [
            .. file.CreateRecords([.. ids.Zip(values, (id, curve) => (id, (ICells?)null, (double[]?)curve))]).OfType<CurveRecord>(),
        ];
        return new FileCurves
        {
            Count = records.Length,
            Read = _ => records,
            Grid = grid,
            Axes = grid.Axes,
            HasValues = true,
            Extent = grid.Description,
        };
    }

    /// <summary>The columns of points, which an array may lack, and those that hold numbers beside them.</summary>
    public static (int[] Axis, int[] Curves) TakeColumns(CurveTable file)
    {
        DelimitedTable table = file.Table;
        bool hasAxis = table.Form != BareForm.Columns;
        int[] axis = hasAxis ? file.TakePoints(() => GuessAxis(file)) : [];
        int[] curves =
        [
            .. file.Columns.Free.Where(column => table.Header[column].Length > 0 && !table.IsText(column)).Select(file.Columns.Take),
        ];
        if ((hasAxis && axis.Length == 0) || curves.Length == 0)
            throw table.Error(
                table.HeaderLine,
                "there must be a column of points, and a named column of numbers for each curve. "
                    + "Check CurveFileOptions.Separator and CurveFileOptions.Layout."
            );
        return (axis, curves);
    }

    /// <summary>As <see cref="TakeColumns"/>, where the part that is named, a file or a block, holds one curve.</summary>
    public static (int[] Axis, int Values) TakeOneCurve(CurveTable file, string part)
    {
        (int[] axis, int[] curves) = TakeColumns(file);
        if (file.Options.ValueColumn is { } name)
            return (axis, file.Columns.Take(name, nameof(CurveFileOptions.ValueColumn)));
        return curves is [var only]
            ? (axis, only)
            : throw file.Table.Error(
                file.Table.HeaderLine,
                $"{part} must hold one curve, but this has numbers in columns {CellText.List([.. curves.Select(file.Table.Name)])}. "
                    + "Name the one to read in CurveFileOptions.ValueColumn, or several in CurveFileOptions.Outputs."
            );
    }

    public static (FileGrid Grid, double[][] Values) ReadColumns(DelimitedTable table, int[] axis, int[] curves)
    {
        (List<PointLabel> labels, double[][] values) = ReadCells(table, axis, curves);
        if (table.HasBreaks && labels is [{ Coordinates.Length: 1 }, ..])
            SecondTable.RefuseRestart(table, [.. labels.Select(label => (label.Line, label.Coordinates[0]))]);
        return (axis.Length == 0 ? FileGrid.Numbered(table, table.RowCount) : GridOf(table, axis, labels), values);
    }

    public static FileGrid GridOf(DelimitedTable table, int[] axis, IReadOnlyList<PointLabel> labels) =>
        FileGrid.Of(table, labels, IsOneTime(table, axis) ? [null] : [.. axis.Select(table.Title)]);

    public static (List<PointLabel> Points, double[][] Values) ReadCells(DelimitedTable table, int[] axis, int[] curves)
    {
        MarkedCells.RequireResults(table, [.. axis, .. curves]);
        double[][] values = [.. curves.Select(_ => new double[table.RowCount])];
        bool isOneTime = IsOneTime(table, axis);
        List<PointLabel> labels = [];
        using RowReader row = table.ReadRows();
        for (int index = 0; row.MoveNext(); index++)
        {
            for (int i = 0; i < curves.Length; i++)
                values[i][index] = table.Measurement(row, curves[i]);
            if (axis.Length == 0)
                continue;
            string point = string.Join(isOneTime ? ' ' : '_', axis.Select(row.Text));
            labels.Add(
                PointLabel.Parse(row.Line, point)
                    ?? throw table.Error(
                        row.Line,
                        $"the point in column {table.Name(axis[0])} is {CellText.Quote(point)}, which is not a number, a date or a time. "
                            + "Correct it, or set CurveFileOptions.PointColumns. "
                            + "Features belong in a second file, CurveFileOptions.FeaturesPath."
                    )
            );
        }

        return (labels, values);
    }

    /// <summary>Loggers write the date and the time of day in a column each.</summary>
    public static bool IsDateAndTime(DelimitedTable table, int date, int time) =>
        table.Sample[0] is var row && !row[time].IsEmpty && WrittenTime.IsTime(row[date]) && WrittenTime.IsTime($"{row[date]} {row[time]}");

    private static bool IsOneTime(DelimitedTable table, int[] axis) => axis is [int date, int time] && IsDateAndTime(table, date, time);

    private static int[] GuessAxis(CurveTable file)
    {
        if (LayoutGuess.FindAxis(file) is not { } first)
            return [];
        if (file.Columns.Free.Contains(first + 1) && IsDateAndTime(file.Table, first, first + 1))
            return [first, first + 1];
        int[] named = LongColumns.NamedPoints(file.Columns);
        return named.Contains(first) ? named : [first];
    }
}
