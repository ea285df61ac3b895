using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>The columns that would hold the points and the values if a table were long.</summary>
internal sealed record LongColumns(int[] Points, int? Value)
{
    /// <summary>Whether all that marks the points is a name such as depth, which a feature may have too.</summary>
    public bool IsByLooseName { get; private init; }

    /// <summary>Whether the columns were told by the order of their numbers, in a table with no ids.</summary>
    public bool IsSweep { get; private init; }

    /// <summary>By the options, then by the usual names, and then by which columns change along a curve.</summary>
    public static LongColumns Find(ColumnPool columns, CurveFileOptions options)
    {
        int? value = options.ValueColumn is { } name ? columns.FindGiven(name) : columns.Find("y") ?? columns.Find("value");
        int[] changing = [.. ChangingAlongCurves(columns, options).Where(column => column != value)];
        int[] given = [.. options.PointColumns.Select(point => columns.FindGiven(point)).OfType<int>()];
        int[] named = options.PointColumns.Count > 0 ? given : NamedPoints(columns);

        // A capital T that stays the same while other columns change is a temperature.
        bool isTemperature =
            given.Length == 0 && named is [var t] && columns.Table.Header[t][0] == 'T' && changing.Length > 0 && !changing.Contains(t);
        int[] points = named.Length > 0 && !isTemperature ? named : GuessPoint(columns, changing, value);

        // A file to score need not have values, so another column must not be taken for the model's.
        if (value is null && points.Length > 0 && options.Memory?.ValueColumn is null && changing.Except(points).ToArray() is [var only])
            value = columns.Table.IsText(only) ? null : only;
        if ((value is null || points.Length == 0) && OfSweep(columns, options, named, value) is { } sweep)
            return sweep;
        return new(value is null || points.Length == 0 ? named : points, value)
        {
            IsByLooseName = named.Length == 0 && changing.Length == 0 && points is [int point] && point != columns.Find("time"),
        };
    }

    /// <summary>t; or t1, t2, …</summary>
    public static int[] NamedPoints(ColumnPool columns)
    {
        string[] header = columns.Table.Header;
        int[] numbered =
        [
            .. Enumerable.Range(1, int.MaxValue - 1).Select(d => columns.Find($"t{d}")).TakeWhile(column => column is not null).Cast<int>(),
        ];

        // Beside t1 and t2, a capital T is a feature.
        return columns.Find("t") is { } t && (numbered.Length == 0 || header[t][0] == 't' || header[numbered[0]][0] == 'T')
            ? [t]
            : numbered;
    }

    private static int[] GuessPoint(ColumnPool columns, int[] changing, int? value)
    {
        if (value is not null && columns.Find("time") is { } time && time != value)
            return [time];
        int[] possible = changing.Length > 0 || value is null ? changing : columns.Free;
        int[] Named(Func<string, bool> isAxis) => [.. possible.Where(column => column != value && isAxis(columns.Table.Header[column]))];
        int[] axes =
            Named(HeaderName.IsPlainAxis) is var plain && plain.Length == 0 && changing.Length > 0 ? Named(HeaderName.IsAxis) : plain;
        if (axes.Length == 1)
            return axes;
        return value is not null && changing.Length == 1 ? changing : [];
    }

    /// <summary>A simulator writes no ids: only parameters, an axis that starts again for each setting, and the result.</summary>
    private static LongColumns? OfSweep(ColumnPool columns, CurveFileOptions options, int[] points, int? value)
    {
        DelimitedTable table = columns.Table;
        if (
            options is not { FeaturesPath: null, FeatureNames: null }
            || LayoutGuess.FindId(columns, options.IdColumn, repeats: true) is not null
        )
            return null;
        int[] named = [.. columns.Free.Where(column => table.Header[column].Length > 0)];
        if ((value ?? named.Except(points).Cast<int?>().LastOrDefault()) is not { } result || table.IsText(result) || points.Length > 1)
            return null;
        int[] categories = [.. options.CategoryColumns.Select(name => columns.Find(name, includeTaken: true)).OfType<int>()];
        bool MayBeAxis(int column) =>
            column != result && (options.Layout == CurveFileLayout.LongForm || HeaderName.IsAxis(table.Header[column]));

        // A capital T may be a temperature.
        bool isSure = points is [int given] && (options.PointColumns.Count > 0 || table.Header[given][0] != 'T');
        return (isSure ? points : named.Where(MayBeAxis).Reverse())
            .Where(axis => Sweeps(table, [.. named.Union(categories).Except([axis, result])], axis, result))
            .Select(axis => new LongColumns([axis], result) { IsSweep = true })
            .FirstOrDefault();
    }

    private static bool Sweeps(DelimitedTable table, int[] parameters, int axis, int result)
    {
        Dictionary<string, List<(string Point, string Value)>> runs = [];
        int count = 0;
        using RowReader row = table.ReadRows();

        // The first rows may all be of one run.
        for (int last = table.Sample.Count; parameters.Length > 0 && (count < last || runs.Count < 2) && row.MoveNext(); count++)
        {
            string setting = string.Join('\0', parameters.Select(column => table.Canonical(row, column)));
            runs.TryAdd(setting, []);
            runs[setting].Add((row.Text(axis), row.Text(result)));
        }

        return runs.Count > 1
            && runs.Count * 3 <= count
            && runs.Values.All(run => run.Count == 1 || HeaderFinder.IsMonotonic(run.Select(cell => cell.Point)))
            && runs.Values.SelectMany(run => run).DistinctBy(cell => cell.Point).Count() is var points
            && points < count
            && runs.Values.SelectMany(run => run).Distinct().Count() > points
            && runs.Values.Any(run => run.DistinctBy(cell => cell.Value).Count() > 1);
    }

    private static IEnumerable<int> ChangingAlongCurves(ColumnPool columns, CurveFileOptions options)
    {
        DelimitedTable table = columns.Table;
        if (LayoutGuess.FindId(columns, options.IdColumn, repeats: true) is not { } id)
            return [];
        IGrouping<string, StoredRow>[] curves = [.. table.Sample.GroupBy(row => row.Text(id))];
        if (curves.Length * 2 > table.Sample.Count)
            return [];

        bool Changes(int column) =>
            curves.Any(curve => curve.Select(row => table.Canonical(row, column)).Where(cell => cell.Length > 0).Distinct().Count() > 1);
        return columns.Free.Where(column => column != id && table.Header[column].Length > 0 && Changes(column));
    }
}
