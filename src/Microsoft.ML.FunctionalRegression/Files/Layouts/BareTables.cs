using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Settles what a table of nothing but numbers holds, from what is read beside it. Any other table is left as it is.</summary>
internal static class BareTables
{
    private const string TopRowAdvice =
        " Set CurveFileOptions.HeaderRows to 1 if the first row holds the points, or to 0 if it is a curve.";

    /// <summary>Features have names or no header at all. pandas names unnamed columns 0, 1, 2, …</summary>
    public static DelimitedTable AsFeatures(DelimitedTable table)
    {
        if (table.Form is null)
            return table;
        if (table.Source.Surface is not null)
            throw table.Error("this array has more than two dimensions, but features are a table with a row for each curve.");
        bool isNamed = table.Options.HeaderRows is { } rows ? rows > 0 : table.MayHaveHeader && IsNumbering(table.TopRow);
        return table.As(isNamed ? BareForm.RowsBelowPoints : BareForm.Features);
    }

    public static DelimitedTable AsData(DelimitedTable table, FeaturesFile? second)
    {
        if (table.Form is null or BareForm.Measurements || table.Source.Surface is not null)
            return table;
        if (second is not null)
            return second.MayMatchByRow ? ByCount(table, second) : table;
        if (table.Options.Memory?.Form == BareForm.Measurements && table.Header.Length == table.Options.FeatureNames?.Count + 2)
            return table.As(BareForm.Measurements);
        if (table.Options.FeatureNames is [_, ..] names)
            return names.Any(table.TopRow.Contains) ? table : AsFeatures(table);
        if (table is { HasHeader: false, Header.Length: 1 })
            return table.As(BareForm.Columns);
        bool isAsInTraining = table.Options is { Memory.Form: BareForm.Rows, Layout: null, HeaderRows: null } && !IsNumbering(table.TopRow);
        return isAsInTraining ? table.As(BareForm.Rows) : table;
    }

    private static bool IsNumbering(string[] row) => row.Length > 1 && HeaderFinder.Counts(row);

    /// <summary>The one form that has as many curves as there are rows of features.</summary>
    private static DelimitedTable ByCount(DelimitedTable table, FeaturesFile second)
    {
        CurveFileOptions options = table.Options;
        string[][] rows = [.. table.HasHeader ? [table.TopRow] : Array.Empty<string[]>(), .. table.Sample.Select(row => row.Cells)];
        long rowCount = table.RowCount + (table.HasHeader ? 1 : 0);
        int columnCount = table.Header.Length;
        string[] Column(int column) => [.. rows.Select(row => row[column])];

        // A count that is one out must not pass for a header, or for the lack of one.
        bool topIsPoints = table.MayHaveHeader && (options.HeaderRows > 0 || AxisSigns.StandsOut(table.TopRow, rows.Skip(1)));
        bool topMayBePoints = topIsPoints || (table.MayHaveHeader && second.Table.Form is null && HeaderFinder.IsMonotonic(table.TopRow));
        bool leftIsPoints = AxisSigns.StandsOut(Column(0), Enumerable.Range(1, Math.Min(columnCount - 1, rows.Length)).Select(Column));
        bool leftMayBePoints =
            rows.Length > 2 && HeaderFinder.IsMonotonic(Column(0)) && !(table.MayHaveHeader && IsNumbering(table.TopRow));
        (BareForm Form, CurveFileLayout Layout, bool IsPossible, long Curves)[] readings =
        [
            (BareForm.RowsBelowPoints, CurveFileLayout.Wide, topMayBePoints, rowCount - 1),
            (BareForm.Rows, CurveFileLayout.Wide, !topIsPoints, rowCount),
            (BareForm.ColumnsBesidePoints, CurveFileLayout.Transposed, leftMayBePoints, columnCount - 1),
            (BareForm.Columns, CurveFileLayout.Transposed, !topIsPoints && !leftIsPoints, columnCount),
        ];
        BareForm[] fitting =
        [
            .. readings
                .Where(reading =>
                    reading.IsPossible && reading.Curves == second.RowCount && (options.Layout ?? reading.Layout) == reading.Layout
                )
                .Select(reading => reading.Form),
        ];
        if (fitting is [var only])
        {
            DelimitedTable read = table.As(only);
            if (only != BareForm.RowsBelowPoints || topIsPoints)
                return read;

            // Among curves that all rise or fall, its order is no sign that a row holds the points.
            if (!IsNumbering(table.TopRow) && rows.Skip(1).Count(HeaderFinder.IsMonotonic) * 2 >= rows.Length - 1)
                throw table.Error(
                    read.HeaderLine,
                    $"this row may be the points or one curve too many: there are {rowCount} rows, and {second.Table.Path} has "
                        + $"{second.RowCount} rows of features. If it holds the points, set CurveFileOptions.HeaderRows to 1. "
                        + "If not, correct a file so that the counts agree."
                );
            read.Note($"Line {read.HeaderLine} was read as the points, as there is one row more than there are rows of features.");
            return read;
        }

        // A second file that numbers the curves was made for columns that have no other names.
        if (fitting.Contains(BareForm.ColumnsBesidePoints) && table.Form == BareForm.ColumnsBesidePoints && second.NumbersItsRows)
        {
            table.Note("The first column was read as the points. If each row is a curve, set CurveFileOptions.Layout to wide.");
            return table;
        }

        // The second file may list the curves by their numbers, and others besides.
        bool hasAxis = table.HasHeader ? HeaderFinder.IsMonotonic(Column(0)[1..]) && rows.Length > 3 : leftMayBePoints;
        if (
            fitting.Length == 0
            && hasAxis
            && table.MayHaveHeader
            && options.IdColumn is not ""
            && second.ShareListed(table.Header[1..]) == 1
        )
            return table;

        string counts =
            $"there are {rowCount} rows of {columnCount} numbers, and {second.Table.Path} has {second.RowCount} rows of features";
        throw table.Error(
            fitting.Length > 1
                ? $"{counts}, so a curve may be a row or a column. Set CurveFileOptions.Layout to wide or transposed."
                : $"{counts}. With no ids, they are matched by row, so the counts must agree.{(table.MayHaveHeader ? TopRowAdvice : "")}"
        );
    }
}
