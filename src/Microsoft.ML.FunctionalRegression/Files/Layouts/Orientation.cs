using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Tells whether a table's curves run down its columns, beside a column of points, or along its rows.</summary>
internal static class Orientation
{
    private const string Advice = "set CurveFileOptions.Layout to";

    /// <param name="file">The table.</param>
    /// <param name="axis">The column that would hold the points.</param>
    /// <param name="curve">The headers that would be points.</param>
    public static bool IsTransposed(CurveTable file, int axis, SortedDictionary<int, PointLabel> curve)
    {
        DelimitedTable table = file.Table;
        string[] points = [.. table.Sample.Select(row => row.Text(axis)).Where(text => PointLabel.Parse(0, text) is not null)];
        int? id = file.Columns.Find(file.Options.IdColumn is { Length: > 0 } given ? given : "id");
        if (points.Length * 2 <= table.Sample.Count || (id is not null && id != axis))
            return false;
        return file.Second is { } second
            ? BySecondFile(file, second, axis, curve, isId: id == axis)
            : id is null && !curve.ContainsKey(axis) && ByNames(file, axis, curve, points);
    }

    /// <summary>The share of the columns beside the axis that have a row in the second file.</summary>
    public static double ShareOfColumnsListed(CurveTable file, int axis) => file.Second?.ShareListed(ColumnNames(file, axis)) ?? 0;

    private static string[] ColumnNames(CurveTable file, int axis) =>
        [
            .. file
                .Columns.Free.Where(column => column != axis && !file.Table.IsText(column))
                .Select(c => file.Table.Header[c])
                .Where(name => name != ""),
        ];

    /// <summary>Weighs which of the two the second file lists. Ids that join count most, then the corner's name, then the counts.</summary>
    private static bool BySecondFile(CurveTable file, FeaturesFile second, int axis, SortedDictionary<int, PointLabel> curve, bool isId)
    {
        DelimitedTable table = file.Table;
        string corner = HeaderName.WithoutUnit(table.Header[axis]);
        bool asManyRows = second.RowCount == table.RowCount;
        if (curve.ContainsKey(axis) && second.MayMatchByRow && (asManyRows || ShareOfColumnsListed(file, axis) < 1))
            return false;

        double columnsListed = ShareOfColumnsListed(file, axis);
        double rowsListed = file.Options.IdColumn is "" ? 0 : second.ShareListed([.. table.Sample.Select(row => row.Text(axis))]);
        bool namesIds = isId || HeaderName.IdLike().IsMatch(corner);
        double forColumns =
            (4 * columnsListed)
            + (HeaderName.IsAxis(corner) ? 3 : 0)
            + (columnsListed == 1 && second.RowCount == ColumnNames(file, axis).Length ? 2 : 0);
        double forRows =
            (4 * rowsListed)
            + (namesIds || curve.ContainsKey(axis) ? 2.5 : 0)
            + (namesIds && curve.Values.Any(label => !label.IsTime) ? 4 : 0)
            + (asManyRows ? 1 : 0)
            + (corner == "" && HeaderFinder.Counts(table.Sample.Select(row => row.Text(axis))) ? 0.5 : 0);

        bool isTransposed = forColumns >= forRows;
        if (columnsListed == 1 && rowsListed == 1 && Math.Abs(forColumns - forRows) < 1)
            table.Note(
                $"{second.Table.Path} lists both the rows and the columns, and a curve was taken to be a "
                    + (isTransposed ? $"column. If it is a row, {Advice} wide." : $"row. If it is a column, {Advice} transposed.")
            );
        return isTransposed;
    }

    private static bool ByNames(CurveTable file, int axis, SortedDictionary<int, PointLabel> curve, string[] points)
    {
        DelimitedTable table = file.Table;

        // An axis that starts again, at midnight or in a second table, is still the axis and gets its own error.
        bool mayStartAgain =
            points.All(text => WrittenTime.ParseEitherWay(text) is { IsClock: true })
            || TransposedLayout.IsDateAndTime(table, axis, axis + 1)
            || (curve.Count == 0 && table.RepeatedHeaderLine is not null)
            || (curve.Count == 0 && SecondTable.FindRestart([.. table.Sample.Select(row => (row.Line, row.Text(axis)))]) is not null);
        if (!(mayStartAgain || HeaderFinder.IsMonotonic(points.Distinct())))
            return false;

        string name = HeaderName.WithoutUnit(table.Header[axis]);
        if (IsFeatureOfNamedRows(file, axis, curve))
            return false;
        if (name.Length == 0 && curve.Count == 0 && points.All(text => !WrittenNumber.IsNumber(text) && WrittenTime.IsTime(text)))
            table.Note($"The times in the first column were read as points. If they are ids, {Advice} wide.");
        bool mayBeAxis = HeaderName.IsAxis(name) || (name.Length == 0 && !HeaderFinder.Counts(points));
        if (mayBeAxis && curve.Count == 0 && IsAfterIds(table, axis))
            table.Note($"Column {table.Name(axis)} was read as the points. If it is a feature, {Advice} wide.");
        if (curve.Count == 0)
            return mayBeAxis;
        if (file.Columns.Free.Any(column => column != axis && table.Header[column].Length > 0 && !curve.ContainsKey(column)))
            return false;
        if (HeaderName.SpectralAxis().IsMatch(name))
            return true;
        if (HeaderName.PossibleAxis().IsMatch(name) && HeaderFinder.Counts(curve.Values.Select(label => label.Text)))
        {
            throw table.Error(
                table.HeaderLine,
                $"{table.Name(axis)} may be a feature of curves that run along the rows, or the points of numbered curves that run down "
                    + "the columns. Set CurveFileOptions.Layout to wide or transposed."
            );
        }

        if (mayBeAxis && curve.Values.All(label => label.IsTime))
            table.Note($"The times in the header were read as points. If they name curves along {table.Name(axis)}, {Advice} transposed.");
        return false;
    }

    private static bool IsAfterIds(DelimitedTable table, int axis) =>
        table.Header[0].Length == 0 ? axis > 1 : axis > 0 && HeaderName.IdLike().IsMatch(table.Header[0]);

    /// <summary>A name such as date or wl is a feature's too. It is one if it follows a column of names, or of points.</summary>
    private static bool IsFeatureOfNamedRows(CurveTable file, int axis, SortedDictionary<int, PointLabel> curve)
    {
        string name = file.Table.Header[axis];
        if (HeaderName.Is(name, "time") || HeaderName.Is(name, "t") || HeaderName.SpectralAxis().IsMatch(name))
            return false;
        if (LayoutGuess.FindId(file.Columns, file.Options.IdColumn, repeats: false) is not { } id || id >= axis)
            return curve.Keys.Any(column => column < axis);
        return curve.Count > 0 || file.Table.IsText(id);
    }
}
