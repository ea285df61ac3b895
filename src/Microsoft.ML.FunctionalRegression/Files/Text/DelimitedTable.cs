using System.Globalization;
using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>The table inside a text file, with its encoding, separator, decimal mark, titles and footers worked out.</summary>
internal sealed class DelimitedTable
{
    private const string HeaderOptions = "CurveFileOptions.SkipLines and CurveFileOptions.HeaderRows";

    private readonly TableBody _body;
    private readonly long _linesAbove;
    private readonly List<string> _notes = [];
    private readonly StoredRow? _units;
    private readonly Dictionary<(long Line, int Column), string>? _merged;

    /// <param name="source">The text.</param>
    /// <param name="options">What is not to be guessed.</param>
    /// <param name="form">What the table holds, if it is nothing but numbers.</param>
    public DelimitedTable(TextSource source, CurveFileOptions options, BareForm? form = null)
    {
        Source = source;
        Options = options;
        TableSample sample = TableSample.Take(source, options);
        if (sample.Rows.Count == 0)
            throw Error(
                options.SkipLines > 0 ? "nothing is left below the lines that CurveFileOptions.SkipLines skips." : "the file is empty."
            );
        Dialect = sample.Dialect;

        // The header.
        var missing = new MissingCells(options.MissingValues);
        var found = new HeaderFinder(sample, options, missing);
        bool isArray = source.Form == NumPyArray.Form;
        int start = isArray ? 0 : found.Start;
        MayHaveHeader = !isArray && options.HeaderRows != 0;
        Form = form ?? (found.IsBare || !MayHaveHeader ? GuessForm(found) : null);
        int firstData = start + (HasHeader ? found.HeaderRows : 0);
        StoredRow top = sample.Rows[start];
        if (firstData < 0 || firstData >= sample.Rows.Count)
            throw Error(top.Line, "there is a header, but no rows below it.");
        HeaderLine = top.Line;
        TopRow = top.Cells[..top.Extent()];
        _linesAbove = sample.Rows[firstData].Line - 1;
        NoteLines(sample.Rows[..start].Select(row => row.Line), "above the table. To choose the header, set CurveFileOptions.SkipLines");
        List<StoredRow> headerRows = sample.Rows[start..firstData];
        if (HasHeader && found.Stack is { } stack)
            (top, AxisTitle) = (AsOneRow(stack, headerRows), stack.AxisTitle);
        else
            _units = headerRows.ElementAtOrDefault(1);
        if (options.HeaderRows is null && headerRows.Count > 1)
            NoteHeaderRows(headerRows, top.Line);
        if (found is { Stack: null, DoubtfulCurveLine: { } doubtful })
            Note($"Line {doubtful} was read as a curve. If it belongs to the header, set {HeaderOptions}.");
        List<StoredRow> below = sample.Rows[firstData..(found.End > firstData ? found.End : sample.Rows.Count)];
        Header = NameColumns(top, below, belowComments: start > 0 && sample.Rows[start - 1][0] is ['%', ..]);

        // The rows of data.
        bool Mostly(int column, Func<string, bool> test) =>
            below.Count(row => test(row.Text(column))) * 2 >= Math.Max(1, below.Count(row => !missing.Contains(row[column])));
        bool[] numeric = [.. Enumerable.Range(0, Header.Length).Select(column => Mostly(column, cell => WrittenNumber.IsNumber(cell)))];
        _body = new TableBody(source, HasHeader ? top.Cells : [], numeric, missing) { StartsWithValues = Mostly(0, HeaderFinder.IsValue) };
        Survey();
        NoteLines(_body.SkippedLines, "as remarks or a footer. To say where the data ends, set CurveFileOptions.FooterRows");
        if (RowCount == 0)
            throw Error(top.Line, "there is a header, but no rows of data below it.");
        Sample = sample.Rows[firstData..].FindAll(row => _body.Keeps(row.Line));
        MarkedCells.CheckHeader(this, sample.Rows[..firstData]);
        _merged = MarkedCells.Unmerge(this);
        if (_merged is not null)
            Sample = [.. Sample.Select(Unmerged)];
        Landmarks = [.. headerRows.Take(options.HeaderRows ?? 1).Select(Landmark), .. _body.GivenFooter, Form is null ? "" : "bare"];

        // How they write their numbers.
        Numbers = options.DecimalMark is { } mark ? NumberFormat.Given(mark, missing) : InferNumbers(numeric, missing);
        _notes.AddRange(new[] { source.EncodingNote(), Numbers.Note }.OfType<string>());
    }

    public TextSource Source { get; }

    public CurveFileOptions Options { get; }

    public string Path => Source.Path;

    public Dialect Dialect { get; }

    public string Description => Source.Form ?? $"{Dialect}{(Numbers.Mark == ',' ? ", decimal commas" : "")}";

    public NumberFormat Numbers { get; }

    /// <summary>Null unless the table is nothing but numbers.</summary>
    public BareForm? Form { get; }

    /// <summary>Without one, the columns are named as <see cref="BareForm"/> says.</summary>
    public bool HasHeader => Form is null or BareForm.RowsBelowPoints;

    public bool MayHaveHeader { get; }

    /// <summary>The header as written, or the first row of a table that has none.</summary>
    public string[] TopRow { get; }

    /// <summary>What a stacked header calls its row of points.</summary>
    public string? AxisTitle { get; }

    /// <summary>The first cells of the header's rows and of a given footer. Files of one make share them.</summary>
    public string[] Landmarks { get; }

    public long HeaderLine { get; }

    /// <summary>Empty for a column with no name.</summary>
    public string[] Header { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<StoredRow> Sample { get; }

    public long RowCount => _body.RowCount;

    /// <summary>Where the header comes again, as in files that were joined.</summary>
    public long? RepeatedHeaderLine => _body.RepeatedHeaderLine;

    /// <inheritdoc cref="TableBody.HasBreaks"/>
    public bool HasBreaks => _body.HasBreaks;

    /// <summary>What was skipped or assumed.</summary>
    public IReadOnlyList<string> Notes => _notes;

    public static DelimitedTable Open(string path, CurveFileOptions options) =>
        new(new TextSource(path, options, new SheetChoice(nameof(options.Sheet), options.Sheet, null)), options);

    public DelimitedTable As(BareForm form) => form == Form ? this : new(Source, Options, form);

    /// <summary>A column's header, with its unit from the row below. Null for a column with no name of its own.</summary>
    public string? Title(int column)
    {
        if (!HasHeader || Header[column].Length == 0)
            return null;
        string unit = _units?.Text(column).Trim('(', ')', '[', ']', '-', '\u2013') ?? "";
        return unit.Length == 0 || HeaderName.UnitOf(Header[column]) is not null ? Header[column] : $"{Header[column]} ({unit})";
    }

    /// <summary>A column's cells that do not say "not measured". The file is read only past the first rows.</summary>
    public IEnumerable<(long Line, string Text)> FilledCells(int column)
    {
        bool IsFilled(ICells row) => Numbers.Read(row[column], out _) != CellKind.Missing;
        foreach (StoredRow row in Sample.Where(IsFilled))
            yield return (row.Line, row.Text(column));
        if (Sample.Count == RowCount)
            yield break;
        using RowReader rest = ReadRows();
        while (rest.MoveNext())
        {
            if (rest.Line > Sample[^1].Line && IsFilled(rest))
                yield return (rest.Line, rest.Text(column));
        }
    }

    /// <summary>The format of points that are times. For a model of plain numbers, 20240120 stays a number.</summary>
    public TimeFormat? FindPointTimes(IEnumerable<(long Line, string Text)> cells, int coordinate) =>
        TimeFormat.Find(
            this,
            cells,
            Options.TrainingSchema is null || Options.Memory?.Points.ElementAtOrDefault(coordinate)?.Times is not null
        );

    /// <summary>NaN where the cell says "not measured".</summary>
    public double Time(ICells row, int column, TimeFormat times) =>
        Numbers.Read(row[column], out _) == CellKind.Missing ? double.NaN : times.Read(this, row.Line, row[column]);

    /// <summary>How many rows, of data or not, there are from this line on.</summary>
    public long RowsFrom(long line)
    {
        using RowReader rows = ReadRows(later => later >= line);
        long count = 0;
        while (rows.MoveNext())
            count++;
        return count;
    }

    public bool IsData(long line) => line > _linesAbove && _body.Keeps(line);

    public RowReader ReadRows() => ReadRows(_body.Keeps);

    /// <summary>Whether the first rows hold more words than numbers in this column.</summary>
    public bool IsText(int column) =>
        Sample.Sum(row =>
            Numbers.Read(row[column], out _) switch
            {
                CellKind.Text => 1,
                CellKind.Missing => 0,
                _ => -1,
            }
        ) > 0;

    /// <summary>NaN where the cell says "not measured". The advice ends the error for a cell that is not a number.</summary>
    public double Number(ICells row, int column, string advice = "") =>
        Numbers.Read(row[column], out double value) is CellKind.Number or CellKind.Missing
            ? value
            : throw Error(
                row.Line,
                $"column {Name(column)} holds {CellText.Quote(row[column])}, {Numbers.WhyNotANumber(row[column])}.{advice}"
            );

    /// <summary>A measurement: finite, or NaN where there is none.</summary>
    public double Measurement(ICells row, int column)
    {
        double value = Number(row, column);
        return double.IsInfinity(value)
            ? throw Error(
                row.Line,
                $"column {Name(column)} holds {CellText.Quote(row[column])}, which is infinite. "
                    + "Correct it, or list it in CurveFileOptions.MissingValues."
            )
            : value;
    }

    /// <summary>The same text for 2 and 2.0, and an empty one for every spelling of "missing".</summary>
    public string Canonical(ICells row, int column) =>
        Numbers.Read(row[column], out double value) switch
        {
            CellKind.Number => (value + 0).ToString(CultureInfo.InvariantCulture),
            CellKind.Missing => "",
            _ => row.Text(column),
        };

    /// <summary>A column as messages name it.</summary>
    public string Name(int column) => Header[column].Length > 0 ? CellText.Quote(Header[column]) : $"{column + 1} (no name)";

    public void Note(string note)
    {
        if (!_notes.Contains(note))
            _notes.Add(note);
    }

    public FormatException Error(string message) => Source.Error(message);

    public FormatException Error(long line, string message) => Source.Error(line, message);

    // A header of numbers could pass for a row of data by its first cell alone.
    private static string Landmark(StoredRow row) =>
        HeaderFinder.IsValue(row.Cells[0]) ? string.Join(' ', row.Cells.Take(8)) : row.Cells[0];

    private StoredRow Unmerged(StoredRow row) =>
        new(row.Line, [.. row.Cells.Select((cell, column) => _merged!.GetValueOrDefault((row.Line, column), cell))]);

    private void Survey()
    {
        long? HeaderFrom(long line)
        {
            using RowReader rest = ReadRows(later => later >= line);
            return SecondTable.FindHeader(rest, HasHeader ? TopRow[0] : "");
        }

        using RowReader rows = ReadRows(null);
        try
        {
            _body.Survey(rows, Options.FooterRows);
        }
        catch (FormatException) when (_body is { RowCount: > 0, MisfitLine: { } end } && HeaderFrom(end) is { } start)
        {
            throw SecondTable.Error(this, end, start);
        }
    }

    private BareForm GuessForm(HeaderFinder found)
    {
        if (Source.Surface is not null)
            return BareForm.Rows;
        if (Options is { Layout: CurveFileLayout.LongForm, HeaderRows: null or 0, PointColumns: [] or ["t"] })
            return BareForm.Measurements;
        if (Options.HeaderRows > 0 || (MayHaveHeader && !found.AxisRunsDown))
            return BareForm.RowsBelowPoints;
        bool isArray = Source.Form == NumPyArray.Form;
        bool isWide = Options.Layout is { } layout ? layout == CurveFileLayout.Wide : isArray && !found.AxisRunsDown;
        return isWide ? BareForm.Rows : BareForm.ColumnsBesidePoints;
    }

    private string BareName(int column, int width) =>
        Form switch
        {
            BareForm.Measurements when column >= width - 2 => column == width - 1 ? "y" : "t",
            BareForm.Features or BareForm.Measurements => $"x{column + 1}",
            BareForm.Columns => $"{column + 1}",
            BareForm.ColumnsBesidePoints when column == 0 => "t",
            _ => $"{column}",
        };

    private StoredRow AsOneRow(StackedHeader stack, List<StoredRow> rows) =>
        stack.StrayWord is not { } word
            ? new StoredRow(rows[stack.PointsRow].Line, stack.Names)
            : throw Error(
                rows[0].Line,
                $"lines {rows[0].Line} to {rows[^1].Line} look like one header, but the word {CellText.Quote(word)} is among its numbers. "
                    + $"Correct it. If it names a column, set CurveFileOptions.HeaderRows to {rows.Count}, "
                    + $"or to 1 if line {rows[1].Line} is a curve."
            );

    private NumberFormat InferNumbers(bool[] numeric, MissingCells missing)
    {
        bool IsMeasured(int column) => numeric[column] && !HeaderName.Same(Header[column], Options.IdColumn ?? "id");
        int[] columns = [.. Enumerable.Range(0, Header.Length).Where(IsMeasured)];
        return NumberFormat.Infer(
            Sample.SelectMany(row => columns.Select(column => (row.Line, row.Text(column)))),
            Dialect.Separator,
            missing,
            Source.Form is null ? Options.Memory?.DecimalMarks.GetValueOrDefault(Dialect.Separator) ?? default : default
        );
    }

    private void NoteHeaderRows(List<StoredRow> rows, long namesLine)
    {
        const string Advice = $"If that is wrong, set {HeaderOptions}";
        if (namesLine == rows[0].Line)
            NoteLines(rows.Skip(1).Select(row => row.Line), $"below the header, as units or a second header. {Advice}");
        else
            Note($"Lines {rows[0].Line} to {rows[^1].Line} were read as one header, with the points on line {namesLine}. {Advice}.");
    }

    private RowReader ReadRows(Func<long, bool>? keepLine)
    {
        StreamReader text = Source.Open();
        for (long line = 0; line < _linesAbove; line++)
            text.ReadLine();
        return new RowReader(Source, text, Dialect, _linesAbove, keepLine) { Merged = _merged };
    }

    private string[] NameColumns(StoredRow top, List<StoredRow> below, bool belowComments)
    {
        // Only a column that the header has a cell for can be unnamed: more cells than that are an error.
        int width = Math.Max(top.Extent(), Math.Min(top.Count, below.Max(row => row.Extent())));
        if (!HasHeader)
            return [.. Enumerable.Range(0, width).Select(column => BareName(column, width))];
        string[] names = [.. top.Cells[..width].Select((name, column) => HeaderName.Clean(name, column, belowComments))];
        if (Dialect.Separator is not (' ' or '\t') || !below.TrueForAll(row => row.Extent() == top.Count + 1))
            return names;
        Note($"The header on line {top.Line} is one cell short, so the first column was taken to hold row names, as R writes them.");
        return ["", .. names];
    }

    private void NoteLines(IEnumerable<long> lines, string where)
    {
        string[] numbers = [.. lines.Select(line => line.ToString(CultureInfo.InvariantCulture))];
        if (numbers.Length > 0)
            Note($"Skipped {(numbers.Length == 1 ? "line" : "lines")} {CellText.List(numbers)} {where}.");
    }
}
