using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Recognises a table's layout, and the columns that hold its ids, points and values.</summary>
internal static class LayoutGuess
{
    /// <summary>The share of distinct values above which text is taken for names rather than categories.</summary>
    public const double DistinctShareOfNames = 0.8;

    public static CurveFileLayout Layout(CurveTable file)
    {
        (ColumnPool columns, CurveFileOptions options) = (file.Columns, file.Options);
        if (file.Table.Form == BareForm.Measurements)
            return CurveFileLayout.LongForm;
        if (!file.Table.HasHeader)
            return file.Table.Form is BareForm.Rows or BareForm.Features ? CurveFileLayout.Wide : CurveFileLayout.Transposed;
        if (options.ValueColumn is not null)
            return CurveFileLayout.LongForm;

        SortedDictionary<int, PointLabel> curve = PointLabel.FindIn(file.Table, columns.Free, options.CurvePrefix);
        LongColumns asLong = curve.Count > 1 ? new(LongColumns.NamedPoints(columns), null) : LongColumns.Find(columns, options);

        // Beside one plain point, or ids that would be lost, a column that is only named like an axis is a feature.
        bool HasRowNames() =>
            file.Table.Header[0] == "" && file.Table.IsText(0) && FindId(columns, options.IdColumn, repeats: true) is null;
        if (asLong.IsByLooseName && (curve.Count == 1 || HasRowNames()))
            asLong = new([], null);
        bool hasPoints = options.PointColumns.Count > 0 || asLong.Points.Length > 0;
        HeaderSeries? series =
            curve.Count == 0 && options is { CurvePrefix: null, PointColumns: [] }
                ? HeaderSeries.FindCurve(columns, featuresAreElsewhere: false)
                : null;

        // Beside y, the series t1, t2, … is one point. But a curve may be named y too.
        int? axis = options.NeedsFeaturesInTable ? null : FindAxis(file);
        bool listsColumns =
            axis is { } down
            && Orientation.ShareOfColumnsListed(file, down) == 1
            && FindId(columns, options.IdColumn, repeats: true) is null
            && (file.Table.RowCount == 1 || HeaderFinder.IsMonotonic(file.Table.Sample.Select(row => row.Text(down))));
        if (hasPoints && asLong.Value is not null && (series is null || asLong.Points.Length > 1) && !listsColumns)
            return CurveFileLayout.LongForm;

        if (axis is not null && Orientation.IsTransposed(file, axis.Value, curve))
            return CurveFileLayout.Transposed;
        bool hasCurve = curve.Count > 0 || series is not null;
        return hasPoints && (!hasCurve || options.PointColumns.Count > 0) ? CurveFileLayout.LongForm : CurveFileLayout.Wide;
    }

    /// <summary>Where a second file lists every column but the first, those are curves, whatever their names.</summary>
    public static int? FindAxis(CurveTable file) =>
        file.Options.PointColumns.Count == 0
        && file.Columns.Free is [int first, ..]
        && Orientation.ShareOfColumnsListed(file, first) == 1
        && !file.Table.IsText(first)
            ? first
            : FindAxis(file.Columns, file.Options);

    /// <summary>
    /// A transposed table's points: the one column named like an axis, or else the first that does not just number the rows.
    /// </summary>
    public static int? FindAxis(ColumnPool columns, CurveFileOptions options)
    {
        if (options.PointColumns is [var given, ..])
            return columns.FindGiven(given);
        string[] header = columns.Table.Header;
        int[] named =
        [
            .. columns.Free.Where(column =>
                HeaderName.WithoutUnit(header[column]) is var name
                && (HeaderName.SpectralAxis().IsMatch(name) || HeaderName.UsualAxis().IsMatch(name))
            ),
        ];
        return named is [var only]
            ? only
            : columns.Free.Where(column => header[column].Length > 0 || !IsRowNumbers(columns, column)).Cast<int?>().FirstOrDefault();
    }

    public static int? TakeId(ColumnPool columns, string? given, bool repeats)
    {
        if (given is { Length: > 0 })
            return columns.Take(given, nameof(CurveFileOptions.IdColumn));
        return FindId(columns, given, repeats) is { } id ? columns.Take(id) : null;
    }

    public static int? FindId(ColumnPool columns, string? given, bool repeats)
    {
        if (given is not null)
            return given.Length == 0 ? null : columns.Find(given, includeTaken: true);
        if (columns.Find("id") is { } id)
            return id;

        DelimitedTable table = columns.Table;
        int? First(Func<int, bool> test) => columns.Free.Where(test).Cast<int?>().FirstOrDefault();
        bool IsDistinct(int column) =>
            table.Sample.DistinctBy(row => row.Text(column)).Count() >= DistinctShareOfNames * table.Sample.Count;
        int firstNamed = Array.FindIndex(table.Header, name => name.Length > 0);
        return First(column => HeaderName.IdLike().IsMatch(table.Header[column]) && (repeats || IsDistinct(column)))
            ?? (repeats ? null : First(column => column == firstNamed && table.IsText(column) && IsDistinct(column)))
            ?? First(column => column == 0 && firstNamed > 0 && table.Sample.Any(row => !row[0].IsEmpty) && !(repeats && IsDistinct(0)));
    }

    private static bool IsRowNumbers(ColumnPool columns, int column) =>
        HeaderFinder.Counts(columns.Table.Sample.Select(row => row.Text(column)))
        && column + 1 < columns.Table.Header.Length
        && HeaderFinder.IsMonotonic(columns.Table.Sample.Select(row => row.Text(column + 1)));
}
