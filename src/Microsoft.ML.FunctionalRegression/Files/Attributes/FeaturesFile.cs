using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A second file, with one row of features for each curve. Call <see cref="Join"/> before asking for rows.</summary>
internal sealed partial class FeaturesFile
{
    private readonly ColumnPool _columns;
    private readonly List<StoredRow> _rows = [];
    private readonly Dictionary<string, StoredRow> _byId = [];
    private readonly Dictionary<string, StoredRow?> _byLooseId = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<StoredRow> _used = [];
    private readonly bool _idsAreRefused;
    private int? _id;

    public FeaturesFile(string path, CurveFileOptions options)
        : this(new TextSource(path, options, SheetOf(options)), options) { }

    public FeaturesFile(TextSource source, CurveFileOptions options)
    {
        // The second file often comes from another program, so only what describes the data, not the dialect, applies to it.
        CurveFileOptions own = options.Copy();
        (own.Layout, own.Separator, own.SkipLines, own.HeaderRows, own.FooterRows) = (null, null, null, null, null);
        try
        {
            Table = BareTables.AsFeatures(new DelimitedTable(source, own));
        }
        catch (FormatException error) when (DialectAdvice().IsMatch(error.Message))
        {
            throw new FormatException($"{DialectAdvice().Replace(error.Message, "")} Correct the file, so that it holds one table.");
        }

        _columns = new ColumnPool(Table);
        Ignored = [.. options.IgnoreColumns.Concat(options.Memory?.IgnoreColumns ?? []).Where(_columns.Drop)];
        Attributes = new CurveAttributes(_columns, options)
        {
            Scalars =
            [
                .. from name in options.Outputs
                where options.Memory?.Channel(name)?.IsScalar != false
                let column = _columns.TryTake(name)
                where column is not null
                select (name, column.Value),
            ],
        };

        _idsAreRefused = options.IdColumn is "";
        string? idName = options.IdColumn ?? options.Memory?.IdColumn;
        _id = LayoutGuess.TakeId(_columns, idName is { Length: > 0 } && _columns.Find(idName) is not null ? idName : null, repeats: false);
        using RowReader rows = Table.ReadRows();
        while (rows.MoveNext())
            _rows.Add(new StoredRow(rows.Line, StoredRow.Copy(rows)));
    }

    public DelimitedTable Table { get; }

    public CurveAttributes Attributes { get; }

    /// <summary>The ignored names that this file has.</summary>
    public HashSet<string> Ignored { get; }

    public IEnumerable<string> Notes => Table.Notes.Select(note => $"{Table.Path}: {DialectAdvice().Replace(note, "")}");

    public int RowCount => _rows.Count;

    public bool MayMatchByRow => _id is null || _idsAreRefused;

    public bool IsMatchedByRow { get; private set; }

    /// <summary>Whether the first column is 1, 2, 3, … in some order, as the curves of a file with no header are named.</summary>
    public bool NumbersItsRows => Enumerable.Range(1, RowCount).Select(number => $"{number}").ToHashSet().SetEquals(Cells(0));

    /// <summary>The share of the names that would find a row, by whichever column of names suits them best.</summary>
    public double ShareListed(IReadOnlyCollection<string> names) =>
        _columns.Free.Where(Table.IsText).Prepend(_id ?? 0).Max(column => ShareIn(column, names));

    /// <summary>A column's numbers, with NaN for any other cell.</summary>
    public double[] Numbers(int column) =>
        [.. _rows.Select(row => Table.Numbers.Read(row[column], out double value) == CellKind.Number ? value : double.NaN)];

    /// <summary>Decides how rows go with curves, and makes features of the remaining columns.</summary>
    /// <param name="someIds">Some of the curves' ids, or null if they have none.</param>
    /// <param name="curveCount">How many curves there are.</param>
    /// <param name="source">What messages call the file of curves.</param>
    public void Join(IReadOnlyList<string>? someIds, long curveCount, string source)
    {
        if (someIds is not null && !_idsAreRefused)
            IndexIds(someIds);
        else if (MayMatchByRow)
            MatchByRow(curveCount, source);
        else
            throw Table.Error(
                $"column {Table.Name(_id!.Value)} has ids, but {source} has no id column to join them to. "
                    + "Name it in CurveFileOptions.IdColumn, or set that to '' to match the rows in order."
            );
        Attributes.TakeRest();
        MarkedCells.RequireResults(Table, Attributes.Columns);
    }

    /// <summary>The row of the curve with this id, which is the file's curve of this index.</summary>
    public StoredRow Row(string id, long index) =>
        FindRow(id, index)
        ?? throw Table.Error(
            $"there is no row for the curve {CellText.Quote(id)}. The ids here are {CellText.QuoteAll(_byId.Keys)}. "
                + "Add one, list a column that is no curve in CurveFileOptions.IgnoreColumns, check CurveFileOptions.Layout, "
                + "or set CurveFileOptions.IdColumn to '' to match the rows in order."
        );

    public StoredRow? FindRow(string id, long index) =>
        IsMatchedByRow
            ? _rows[(int)index]
            : _byId.GetValueOrDefault(id) ?? _byLooseId.GetValueOrDefault(id) ?? _byLooseId.GetValueOrDefault(HeaderName.WithoutUnit(id));

    /// <summary>As <see cref="Row"/>, while the file is being loaded.</summary>
    public StoredRow Use(string id, long index)
    {
        StoredRow row = Row(id, index);
        _used.Add(row);
        return row;
    }

    /// <summary>A curve with no id of its own takes that of its row.</summary>
    public string IdOf(string id, long index) =>
        id.Length == 0 && IsMatchedByRow && _id is { } column ? _rows[(int)index].Text(column) : id;

    /// <param name="others">The same file, as it was joined to other outputs.</param>
    public void NoteUnusedRows(IEnumerable<FeaturesFile> others)
    {
        HashSet<long> used = [.. others.Append(this).SelectMany(file => file._used).Select(row => row.Line)];
        string[] unused = [.. _byId.Where(row => !used.Contains(row.Value.Line)).Select(row => row.Key)];
        if (unused.Length > 0)
            Table.Note($"Skipped the rows of ids that have no curve: {CellText.QuoteAll(unused)}.");
    }

    private static SheetChoice SheetOf(CurveFileOptions options) =>
        new(nameof(options.FeaturesSheet), options.FeaturesSheet, options.Memory?.FeaturesSheet);

    // The options that describe the lines of a file are not applied to this one.
    [GeneratedRegex(@"(?<=\.) (?:(?!\. ).)*?CurveFileOptions\.(SkipLines|HeaderRows|FooterRows|Separator).*?\.(?= |$)")]
    private static partial Regex DialectAdvice();

    private IEnumerable<string> Cells(int column) => _rows.Select(row => row.Text(column));

    private double ShareIn(int column, IReadOnlyCollection<string> names)
    {
        var listed = Cells(column).SelectMany(cell => new[] { cell, FileList.Stem(cell) }).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return names.Count(name => listed.Contains(name) || listed.Contains(HeaderName.WithoutUnit(name))) / Math.Max(1.0, names.Count);
    }

    private void MatchByRow(long curveCount, string source)
    {
        if (curveCount != RowCount)
            throw Table.Error(
                $"there are {RowCount} rows of features, but {source} has {CellText.Counted(curveCount, "curve")}. "
                    + "With no ids, they are matched by row, so the counts must agree. Correct a file, or give both an id column."
            );
        IsMatchedByRow = true;
        if (_id is null && _columns.Free is [0, _, ..] && HeaderName.RowNumber().IsMatch(Table.Header[0]) && HeaderFinder.Counts(Cells(0)))
            _id = _columns.Take(0);
        Table.Note($"Its {RowCount} rows were matched to the curves of {source} by row order, not by id.");
    }

    private void IndexIds(IReadOnlyList<string> someIds)
    {
        // A sample sheet may name the files in a column beside its own ids.
        int usual = _id ?? 0;
        int id = _columns.Free.Where(Table.IsText).Prepend(usual).FirstOrDefault(column => ShareIn(column, someIds) > 0, usual);
        _id = _columns.Take(id);
        MarkedCells.RequireResults(Table, [id]);
        foreach (StoredRow row in _rows)
        {
            string name = row.Text(id);
            if (!_byId.TryAdd(name, row))
                throw Table.Error(
                    row.Line,
                    $"the id {CellText.Quote(name)} in column {Table.Name(id)} is also on line {_byId[name].Line}. "
                        + "Keep one row for each id, or set CurveFileOptions.IdColumn."
                );

            // Where two ids differ only in case or in a file's ending, only an exact match will do.
            foreach (string loose in new[] { name, FileList.Stem(name) }.Distinct())
                _byLooseId[loose] = _byLooseId.ContainsKey(loose) ? null : row;
        }
    }
}
