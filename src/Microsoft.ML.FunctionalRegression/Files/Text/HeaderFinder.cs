namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>Tells a sample's header from the titles above it and the rows of units below it.</summary>
internal sealed class HeaderFinder
{
    // In a table this narrow, a title such as "Date,2020" has as many cells as a header.
    private const int Narrow = 3;

    private readonly List<StoredRow> _rows;
    private readonly CurveFileOptions _options;
    private readonly MissingCells _missing;
    private readonly int _cellCount;
    private readonly int _extent;
    private readonly int _filled;

    public HeaderFinder(TableSample sample, CurveFileOptions options, MissingCells missing)
    {
        _rows = sample.Rows;
        _options = options;
        _missing = missing;
        IGrouping<int, StoredRow> alike = _rows
            .GroupBy(row => row.Count)
            .MaxBy(alike => (alike.Sum(row => row.Cells.Count(IsValue)), alike.Sum(Filled)))!;

        // A log may follow the table, with lines that happen to have as many cells. The table ends with its last row of numbers.
        int most = alike.Max(row => row.Cells.Count(IsValue));
        End = most < 2 ? _rows.Count : _rows.FindLastIndex(row => row.Count == alike.Key && row.Cells.Count(IsValue) * 2 > most) + 1;
        StoredRow[] body = [.. _rows.Take(End).Where(row => row.Count == alike.Key)];
        _cellCount = alike.Key;
        _extent = body.Max(row => row.Extent());
        _filled = body.Max(Filled);

        Start = options.SkipLines is null ? FindHeader() : 0;
        IsBare = IsAllNumbers(_rows[Start]);
        AxisRunsDown = IsFirstRowOfColumns(Start);
        HeaderRows = options.HeaderRows ?? 1;
        if (options.HeaderRows is not null)
            return;

        // The top of a stack may have too few cells to look like a header.
        for (int top = Start; top >= Math.Max(0, Start - 1) && Stack is null && top < End; top--)
        {
            if (_rows[top].IsTitle || StackedHeader.Find(_rows[top..End], missing) is not { } stack)
                continue;
            if (stack.IsLikelierCurve)
                DoubtfulCurveLine ??= _rows[top + 1].Line;
            else
                (Start, Stack, HeaderRows, IsBare) = (top, stack, stack.Rows, false);
        }

        while (Start + HeaderRows + 1 < _rows.Count && (IsUnits(Start + HeaderRows) || IsSecondAxis(Start + HeaderRows)))
            HeaderRows++;
    }

    /// <summary>Whether the top row is all numbers, so that it may be points or data.</summary>
    public bool IsBare { get; }

    /// <summary>For a bare table: whether its first column, rather than its top row, looks like the points.</summary>
    public bool AxisRunsDown { get; }

    public StackedHeader? Stack { get; }

    /// <summary>A row that has the form of a stacked header's, but was taken for a curve.</summary>
    public long? DoubtfulCurveLine { get; }

    /// <summary>The index of the header, or of the first row of a table that has none.</summary>
    public int Start { get; }

    /// <summary>How many rows the header has, if the table has one.</summary>
    public int HeaderRows { get; }

    /// <summary>The index after the last row that is rich in numbers.</summary>
    public int End { get; }

    /// <summary>Whether it is a number, a date or a time.</summary>
    public static bool IsValue(string cell) => WrittenNumber.IsNumber(cell) || WrittenTime.IsTime(cell);

    /// <summary>Its place along an axis, before the file's own dialect is known. NaN for a word.</summary>
    public static double Position(string cell) => WrittenNumber.Parse(cell)?.Value ?? WrittenTime.ParseEitherWay(cell)?.Value ?? double.NaN;

    /// <summary>Whether they are 0, 1, 2, … or 1, 2, 3, …</summary>
    public static bool Counts(IEnumerable<string> cells) =>
        cells.Select((cell, index) => WrittenNumber.Parse(cell)?.Value - index).Distinct().ToArray() is [0 or 1];

    public static bool IsMonotonic(IEnumerable<string> cells) =>
        IsMonotonic(cells, DateOrder.DayFirst) || IsMonotonic(cells, DateOrder.MonthFirst);

    private static bool IsMonotonic(IEnumerable<string> cells, DateOrder order)
    {
        double[] values =
        [
            .. cells.Select(cell => WrittenNumber.Parse(cell)?.Value ?? WrittenTime.Parse(cell, order)?.Value ?? double.NaN),
        ];
        double[] steps = [.. values.Zip(values.Skip(1), (before, after) => after - before)];
        return steps.Length > 0 && (steps.All(step => step > 0) || steps.All(step => step < 0));
    }

    private static int Filled(StoredRow row) => row.Cells.Count(cell => cell.Length > 0);

    private bool IsText(string cell) => !IsValue(cell) && !_missing.Contains(cell);

    private bool IsFull(StoredRow row) =>
        !row.IsTitle
        && Filled(row) * 2 >= _filled
        && (row.Extent() >= _extent || (row.Count >= _cellCount && Filled(row) > _filled / 2 + 1));

    private bool IsAllNumbers(StoredRow row) => IsFull(row) && !row[0].IsEmpty && row.Cells.Any(IsValue) && !row.Cells.Any(IsText);

    private bool NamesKnownColumns(StoredRow row)
    {
        bool Has(string? name) =>
            name is { Length: > 0 } && row.Cells.Where((cell, column) => HeaderName.Is(HeaderName.Clean(cell, column), name)).Any();
        return !row.IsTitle
            && Filled(row) * 2 >= _filled
            && (IsFull(row) || Filled(row) > 2)
            && (
                Has(_options.IdColumn ?? "id")
                || (Has("t") && Has("y"))
                || Has(_options.FeatureNames is [var feature, ..] ? feature : null)
                || _options.TextColumns.Any(Has)
                || (_filled > Narrow && HeaderName.IdLike().IsMatch(row.Cells[0]))
            );
    }

    /// <summary>Whether the row carries on from one above it that is as rich in numbers as the data, so that its ID is a value.</summary>
    private bool ContinuesTable(int index) =>
        index > 0
        && _rows[index - 1] is var above
        && IsFull(above)
        && _filled > Narrow
        && above.Cells.Count(IsValue) * 2 > _rows[Math.Min(index + 1, _rows.Count - 1)].Cells.Count(IsValue);

    private int FindHeader()
    {
        int known = _rows.FindIndex(NamesKnownColumns);
        if (known >= 0 && !ContinuesTable(known))
            return known;

        int first = Math.Max(0, _rows.FindIndex(IsFull));

        // R's write.table leaves out the header of its row names.
        if (
            first == 1
            && _rows[0].Count == _cellCount - 1
            && _filled > Narrow
            && _rows[0].Line + 1 == _rows[1].Line
            && Filled(_rows[0]) == _cellCount - 1
        )
            return 0;
        int numbers = _rows.FindIndex(IsAllNumbers);
        if (_filled > Narrow || numbers <= first)
            return first;
        if (!IsFull(_rows[numbers - 1]))
        {
            // Comments, and rows with nothing measured, may lie between a header and its first full row.
            bool IsUnmeasured(StoredRow row) => row.Count == _cellCount && IsValue(row.Cells[0]) && !row.Cells.Any(IsText);
            int above = _rows.FindLastIndex(numbers - 1, row => !row.IsTitle && (IsFull(row) || !IsUnmeasured(row)));
            bool isWide = !WrittenNumber.IsNumber(_rows[numbers][0]);
            return above >= 0 && IsFull(_rows[above]) && (isWide || !_rows[above].Cells.Any(IsValue)) ? above : numbers;
        }

        bool units =
            numbers - 2 >= first
            && IsFull(_rows[numbers - 2])
            && _rows[numbers - 1].Cells.Any(cell => cell == "-" || HeaderName.Unit().IsMatch(cell));
        return numbers - (units ? 2 : 1);
    }

    /// <summary>A row of numbers alone heads a wide table, unless the axis runs down the first column.</summary>
    private bool IsFirstRowOfColumns(int index)
    {
        StoredRow row = _rows[index];
        if (!IsAllNumbers(row) || _options.Layout is CurveFileLayout.Wide)
            return false;
        (long Line, string Point)[] down = [.. _rows.Skip(index).TakeWhile(IsAllNumbers).Select(below => (below.Line, below.Cells[0]))];
        long end =
            SecondTable.FindRestart(down) is { } restart && down.Count(cell => cell.Line < restart) > row.Count ? restart : long.MaxValue;
        string[] axis = [.. down.Where(cell => cell.Line < end).Select(cell => cell.Point)];
        return _options.Layout is CurveFileLayout.Transposed
            || (axis.Length > 2 && IsMonotonic(axis) && (axis.Length > row.Count || !IsMonotonic(row.Cells[..row.Extent()])));
    }

    /// <summary>Only dashes, or no numbers and words above numbers. One bad cell in the first row of data is not enough.</summary>
    private bool IsUnits(int index)
    {
        string[] cells = _rows[index].Cells;
        if (cells.All(cell => cell is "" or "-" or "\u2013"))
            return true;
        if (cells.Any(IsValue) || _rows.Skip(index + 1).Take(Narrow).FirstOrDefault(row => row.Cells.Any(IsValue)) is not { } below)
            return false;
        string[] words =
        [
            .. cells.Where((cell, column) => IsText(cell) && IsValue(below.Text(column)) && !IsGivenAsText(_rows[Start].Text(column))),
        ];
        return words.Length > 1 || (words is [var word] && (_missing.Contains(cells[0]) || HeaderName.Unit().IsMatch(word)));
    }

    /// <summary>In a column that is known to hold text, a word above a number is no sign of a unit.</summary>
    private bool IsGivenAsText(string header) =>
        _options.TextColumns.Concat(_options.CategoryColumns).Any(name => HeaderName.Is(header, name))
        || _options.FeatureNames?.Any(name => name.StartsWith($"{header}=", StringComparison.OrdinalIgnoreCase)) == true;

    /// <summary>The same axis in other units, wherever its label stands, as with wavenumbers under wavelengths.</summary>
    private bool IsSecondAxis(int index)
    {
        bool IsLabelled(StoredRow row) => row.Cells.Any(cell => IsText(cell) && HeaderName.SpectralAxis().IsMatch(cell));
        return IsLabelled(_rows[index])
            && !IsLabelled(_rows[index + 1])
            && IsMonotonic(_rows[index].Cells.Where(IsValue).Distinct())
            && _rows[Start].Cells.Any(IsValue)
            && StackedHeader.WeighAsPoints(_rows[Start], _rows[index], _rows.Skip(index + 1)) > 0;
    }
}
