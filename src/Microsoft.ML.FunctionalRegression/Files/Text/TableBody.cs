using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>Tells the rows of data below a header from the comments, repeated headers and footers among them.</summary>
internal sealed partial class TableBody(TextSource source, string[] header, bool[] numeric, MissingCells missing)
{
    private readonly HashSet<long> _skipped = [];

    // Rows that are a footer if no data follows them, with the error that each is if some does.
    private readonly List<(long Line, FormatException? Error)> _trailing = [];

    // A word that comes again is the id of a curve in a long table.
    private readonly HashSet<string> _footerWords = [];

    // A number in this column is enough to show that a row is data.
    private readonly int _probe = Array.LastIndexOf(numeric, true);

    private readonly int _width = numeric.Length;

    // Whether words, not a comment, have come since the last row of data.
    private bool _isPastData;
    private long _lastLine;

    private enum RowKind
    {
        Data,
        Remark,
        DataOrFooter,
        FooterOrError,
        Error,
    }

    /// <summary>Whether the first column holds numbers or times.</summary>
    public bool StartsWithValues { get; init; }

    /// <summary>The first cells of the rows that a given number of footer rows left out.</summary>
    public string[] GivenFooter { get; private set; } = [];

    public long? RepeatedHeaderLine { get; private set; }

    public long RowCount { get; private set; }

    /// <summary>The line that <see cref="Survey"/> refused.</summary>
    public long? MisfitLine { get; private set; }

    /// <summary>Whether any line among the rows is blank or skipped.</summary>
    public bool HasBreaks { get; private set; }

    public IEnumerable<long> SkippedLines => _skipped.Order();

    public bool Keeps(long line) => _skipped.Count == 0 || !_skipped.Contains(line);

    /// <summary>One pass that parses next to nothing. A given number of footer rows turns the search for a footer off.</summary>
    public void Survey(RowReader rows, int? footerRows)
    {
        Queue<(long Line, RowKind Kind, FormatException? Error)> held = new();
        Queue<string> lastCells = new();
        while (rows.MoveNext())
        {
            RowKind kind = Classify(rows);
            _isPastData = kind != RowKind.Data && (_isPastData || rows.FirstFilled()[0] is not ('#' or '%') && !RepeatsHeader(rows));
            HasBreaks |= kind != RowKind.Data || FollowsBlank(rows);
            _lastLine = rows.Line;
            if (kind == RowKind.Remark && RepeatsHeader(rows))
                RepeatedHeaderLine ??= rows.Line;
            if (footerRows > 0)
                lastCells.Enqueue(rows.FirstFilled().ToString());
            if (lastCells.Count > footerRows)
                lastCells.Dequeue();
            held.Enqueue((rows.Line, kind, kind is RowKind.Error or RowKind.FooterOrError ? Misfit(rows) : null));
            if (held.Count > (footerRows ?? 0))
                Accept(held.Dequeue());
        }

        GivenFooter = [.. lastCells];
        if (footerRows is not null)
            KeepTrailing();
        _skipped.UnionWith(_trailing.Select(row => row.Line).Concat(held.Select(row => row.Line)));
    }

    [GeneratedRegex(
        @"^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|median|count|rows"
            + @"|min(imum)?|max(imum)?|sd|sem|std|st\.? ?dev|end)\.?:?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex FooterWord();

    private void Accept((long Line, RowKind Kind, FormatException? Error) row)
    {
        switch (row.Kind)
        {
            case RowKind.Remark:
                _skipped.Add(row.Line);
                break;
            case RowKind.DataOrFooter or RowKind.FooterOrError:
            case RowKind.Error when _trailing.Count > 0:
                _trailing.Add((row.Line, row.Error));
                break;
            default:
                KeepTrailing();
                RowCount += row.Error is null ? 1 : throw Refusal(row.Line, row.Error);
                break;
        }
    }

    private void KeepTrailing()
    {
        if (_trailing.Find(row => row.Error is not null) is (long line, { } error))
            throw Refusal(line, error);
        RowCount += _trailing.Count;
        _trailing.Clear();
    }

    private FormatException Refusal(long line, FormatException error)
    {
        MisfitLine = line;
        return error;
    }

    private bool FollowsBlank(RowReader row) => _lastLine > 0 && row.Line > _lastLine + 1;

    private RowKind Classify(RowReader row)
    {
        ReadOnlySpan<char> first = row.FirstFilled();
        int extent = row.Extent();
        bool fits = row.Count >= _width && extent <= _width;
        bool isComment = first[0] is '#' or '%' && (!fits || (_probe >= 0 && !HasNumbers(row)));
        bool isRule = first is ['`', '`', '`', ..] or ['-', '-', '-', ..] && !HasNumbers(row);
        if (isComment || isRule || RepeatsHeader(row))
            return RowKind.Remark;
        if (char.IsLetter(first[0]) && FooterWord().IsMatch(first))
            return !fits ? RowKind.FooterOrError
                : _footerWords.Add(first.ToString()) ? RowKind.DataOrFooter
                : RowKind.Data;

        if (fits && HeadsAnotherTable(row))
            return RowKind.FooterOrError;

        // A setting in a log, such as "Speed,600", has the shape of a row of data.
        if (fits && _isPastData && StartsWithValues && !HeaderFinder.IsValue(row.Text(0)))
            return RowKind.FooterOrError;
        if (fits && (_probe < 0 || WrittenNumber.IsNumber(row[_probe]) || HasNumbers(row)))
            return RowKind.Data;

        if (fits && StartsWithValues && !numeric[0] && WrittenTime.IsTime(row[0]))
            return RowKind.Data;

        // An id alone may be a curve with nothing measured, but a sentence alone is not.
        if (extent == 1 && !WrittenNumber.IsNumber(first))
            return fits && !StartsWithValues && !first.Contains(' ') ? RowKind.Data
                : _probe < 0 ? RowKind.FooterOrError
                : RowKind.Remark;
        if (fits)
            return CountCells(row, cell => !missing.Contains(cell)) > 0 && (extent < _width || first.ContainsAny(' ', ':'))
                ? RowKind.DataOrFooter
                : RowKind.Data;
        return !HasNumbers(row) || (extent == 2 && first.ContainsAny(' ', ':')) ? RowKind.FooterOrError : RowKind.Error;
    }

    /// <summary>Whether it starts as the header does, and goes on with other names or other points.</summary>
    private bool HeadsAnotherTable(RowReader row)
    {
        if (header is not [[_, ..] corner, _, ..] || !row[0].SequenceEqual(corner) || HeaderFinder.IsValue(corner))
            return false;
        string[] values = [.. StoredRow.Copy(row).Where(HeaderFinder.IsValue)];
        return (_isPastData || FollowsBlank(row) || HeaderName.Is(corner, "id") || StartsWithValues)
            && (values.Length == 0 ? _probe >= 0 : HeaderFinder.IsMonotonic(values));
    }

    private bool RepeatsHeader(RowReader row)
    {
        for (int column = 0; column < header.Length; column++)
        {
            if (!row[column].SequenceEqual(header[column]))
                return false;
        }

        return row.Extent() <= Math.Max(_width, header.Length) && header.Any(name => name.Length > 0 && !WrittenNumber.IsNumber(name));
    }

    private bool HasNumbers(RowReader row) => CountCells(row, cell => WrittenNumber.IsNumber(cell)) > 0;

    private int CountCells(RowReader row, Func<ReadOnlySpan<char>, bool> test) =>
        Enumerable.Range(0, _width).Count(column => numeric[column] && test(row[column]));

    private FormatException Misfit(RowReader row) =>
        source.Error(
            row.Line,
            row.Count >= _width && row.Extent() <= _width
                ? "the table seems to end here, but rows of numbers follow. If they are another table, leave them out with "
                    + "CurveFileOptions.FooterRows."
            : row.Count < _width && RowCount == 0 && header.Length > 0 && _trailing.Count == 0
                ? $"the row has {CellText.Counted(row.Count, "cell")}, but the header has {_width}. If spaces part the cells, put two "
                    + "between names that hold one. If the header is a title, set CurveFileOptions.SkipLines."
            : row.Count < _width
                ? $"the row has {CellText.Counted(row.Count, "cell")}, but the table has {_width} columns. The file may be cut short. "
                    + "If the row is a footer or a title, set CurveFileOptions.FooterRows or CurveFileOptions.SkipLines."
                : $"the row has {row.Extent()} cells, but the table has {CellText.Counted(_width, "column")}. Put quotes around "
                    + "cells that hold the separator, or set CurveFileOptions.Separator or CurveFileOptions.SkipLines."
        );
}
