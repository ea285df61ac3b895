using nietras.SeparatedValues;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>Streams the rows of delimited text that are not blank.</summary>
internal sealed class RowReader : ICells, IDisposable
{
    private readonly TextSource _source;
    private readonly SepReader _rows;
    private readonly Func<long, bool>? _keepLine;

    // Where runs of spaces separate cells: which of Sep's columns are not empty.
    private readonly List<int>? _filled;
    private long _nextLine;

    public RowReader(TextSource source, TextReader text, Dialect dialect, long linesAbove, Func<long, bool>? keepLine = null)
    {
        _source = source;
        _nextLine = linesAbove + 1;
        _keepLine = keepLine;
        _filled = dialect.Separator == ' ' ? [] : null;
        try
        {
            _rows = new SepReaderOptions(new Sep(dialect.Separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableQuotesParsing = !dialect.Quotes,
            }.From(text);
        }
        catch (NotSupportedException)
        {
            text.Dispose();
            throw source.LineTooLong(_nextLine);
        }
    }

    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>What empty cells take from the merged cells over them.</summary>
    public IReadOnlyDictionary<(long Line, int Column), string>? Merged { get; init; }

    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            if (column >= Count)
                return default;
            ReadOnlySpan<char> cell = Raw(column);
            if (IsQuoted(cell))
            {
                cell = Trim(cell[1..^1]);
                cell = cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell;
            }

            return cell.IsEmpty ? Merged?.GetValueOrDefault((Line, column)) : CellText.Unescape(cell);
        }
    }

    public bool MoveNext()
    {
        while (NextRow())
        {
            if (_keepLine?.Invoke(Line) != false && !this.FirstFilled().IsEmpty)
                return true;
        }

        return false;
    }

    public void Dispose() => _rows.Dispose();

    private static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    // NUL pads fixed-width exports, Ctrl-Z ends DOS files, and joining files leaves byte-order marks inside.
    private static bool IsPadding(char c) =>
        c is <= ' ' or > '~' && (char.IsWhiteSpace(c) || c is '\0' or '\u001A' or '\uFEFF' or '\u200B');

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsPadding(cell[0]))
            cell = cell[1..];
        while (!cell.IsEmpty && IsPadding(cell[^1]))
            cell = cell[..^1];
        return cell;
    }

    private ReadOnlySpan<char> Raw(int column) => Trim(_rows.Current[_filled is null ? column : _filled[column]].Span);

    private bool NextRow()
    {
        try
        {
            if (!_rows.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw _source.LineTooLong(_nextLine);
        }

        SepReader.Row row = _rows.Current;

        // Without a header, Sep's own line numbers are wrong for the first row.
        Line = _nextLine++;
        if (row.Span.ContainsAny('\r', '\n'))
            _nextLine += row.Span.Count('\r') + row.Span.Count('\n') - row.Span.Count("\r\n");
        if (row.Span.Length > FileLimits.LineLength)
            throw _source.LineTooLong(Line);
        Count = row.ColCount;
        if (_filled is not null)
        {
            _filled.Clear();
            for (int column = 0; column < row.ColCount; column++)
            {
                if (!row[column].Span.IsEmpty)
                    _filled.Add(column);
            }

            Count = _filled.Count;
        }

        if (_nextLine > Line + 1)
            RefuseStrayQuote();
        return true;
    }

    // Sep lets any quote hide the line breaks after it, which would swallow rows without a word.
    private void RefuseStrayQuote()
    {
        for (int column = 0; column < Count; column++)
        {
            ReadOnlySpan<char> cell = Raw(column);
            if (cell.ContainsAny('\r', '\n') && !(IsQuoted(cell) && cell[1..^1].Count("\"\"") * 2 == cell[1..^1].Count('"')))
                throw _source.Error(
                    Line,
                    $"the quote in {CellText.Quote(cell)} is not closed. Remove it, or double it and put the whole cell in quotes."
                );
        }
    }
}
