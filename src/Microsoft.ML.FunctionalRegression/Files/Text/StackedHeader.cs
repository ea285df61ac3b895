namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>
/// A wide table's header of several rows, one of which holds the points: cycle, plate and seconds from a plate reader, wavelengths
/// over wavenumbers, or one word over all the points.
/// </summary>
/// <param name="Rows">How many rows it has.</param>
/// <param name="PointsRow">Which of them holds the points.</param>
/// <param name="Names">One name for each column.</param>
/// <param name="AxisTitle">The label of the row of points.</param>
internal sealed record StackedHeader(int Rows, int PointsRow, string[] Names, string? AxisTitle)
{
    private const int MostRows = 12;

    /// <summary>A word above or below a number. It may be a slip, or may name a feature of a curve that looks like a header.</summary>
    public string? StrayWord { get; private init; }

    /// <summary>Whether the rows are better read as a plain header and curves.</summary>
    public bool IsLikelierCurve { get; private init; }

    /// <summary>As <see cref="AxisSigns.Weigh"/>, for a row's numbers under those of the top row.</summary>
    public static int WeighAsPoints(StoredRow top, StoredRow row, IEnumerable<StoredRow> curves)
    {
        const int MostCurves = 50;
        int[] columns = [.. Enumerable.Range(0, row.Count).Where(column => HeaderFinder.IsValue(row.Cells[column]))];
        if (top.Cells.Any(HeaderFinder.IsValue))
            columns = Array.FindAll(columns, column => HeaderFinder.IsValue(top.Text(column)));
        string[] Cells(StoredRow one) => Array.ConvertAll(columns, one.Text);

        // The top row said again would be no second axis.
        return Cells(row).SequenceEqual(Cells(top)) ? 0 : AxisSigns.Weigh(Cells(row), [.. curves.Take(MostCurves).Select(Cells)]);
    }

    /// <summary>Null if the first of these rows is the whole header.</summary>
    public static StackedHeader? Find(List<StoredRow> rows, MissingCells missing) =>
        rows.Count < 3 ? null : OfLabelledRows(rows, missing) ?? UnderOneWord(rows, missing);

    /// <summary>Each row has a label before its numbers, which is a word that instruments use or stands in a column of its own.</summary>
    private static StackedHeader? OfLabelledRows(List<StoredRow> rows, MissingCells missing)
    {
        int label = LabelColumn(rows[0], rows[1], missing);
        int first = label + 1;
        if (label < 0 || !SpansNumbers(rows[0], rows[1], first))
            return null;

        bool IsLabelled(StoredRow row) => !row[label].IsEmpty && !row.Cells[..first].Any(HeaderFinder.IsValue);
        int labelled = rows.TakeWhile(IsLabelled).Count();
        bool hasOwnColumn = label > 0 && rows[0][0].IsEmpty && labelled < rows.Count && rows.Skip(labelled).All(row => row[label].IsEmpty);
        int count = hasOwnColumn ? labelled : 1 + rows[1..labelled].TakeWhile(row => HeaderName.IsRowLabel(row.Cells[label])).Count();
        if (count is < 2 or > MostRows || count == rows.Count || rows.Take(count).Any(row => row.Count <= first))
            return null;

        // A word that comes again is a category of the curves.
        List<StoredRow> stack = rows[..count];
        string[] labels = [.. stack.Select(row => row.Cells[label])];
        if (labels.Distinct().Count() < count || rows.Skip(count).Any(row => labels.Contains(row.Text(label))))
            return null;

        // With no sign of an instrument, the column of labels is a remark on the first curve.
        bool topCounts = Counts(stack, first);
        if (!topCounts && !labels.Any(HeaderName.IsRowLabel) && !rows[1][0].IsEmpty)
            return null;

        int[] ordered = [.. Enumerable.Range(0, count).Where(row => IsOrdered(stack[row], first))];
        int points = ordered.FirstOrDefault(row => HeaderName.IsAxis(labels[row]), hasOwnColumn ? ordered.LastOrDefault() : -1);
        if (points < 0)
            return null;

        // An unlabelled top row holds the points itself, with the same axis in other units below it.
        if (!hasOwnColumn && !HeaderName.IsRowLabel(labels[0]) && !topCounts)
            points = 0;
        string[] names = Merge(stack, points, missing);
        if (hasOwnColumn)
            names[label] = "";
        string? title = HeaderName.IsRowLabel(labels[points]) || hasOwnColumn ? labels[points] : null;
        int forLabels = labels.Sum(word =>
            HeaderName.IsSureRowLabel(word) ? 3
            : HeaderName.IsRowLabel(word) ? 1
            : 0
        );
        return new StackedHeader(count, points, names, title).Weighed(
            rows,
            missing,
            forLabels + (topCounts ? 1 : 0) + (hasOwnColumn ? 1 : 0)
        );
    }

    /// <summary>The names of the other columns are above, beside a word that spans the points or a count of them.</summary>
    private static StackedHeader? UnderOneWord(List<StoredRow> rows, MissingCells missing)
    {
        (StoredRow top, StoredRow points) = (rows[0], rows[1]);
        string[] numbers = [.. points.Cells[..points.Extent()].SkipWhile(cell => cell.Length == 0)];
        int first = points.Extent() - numbers.Length;
        if (first == 0 || first > top.Count || !numbers.All(HeaderFinder.IsValue) || !IsOrdered(points, first))
            return null;

        List<StoredRow> stack = rows[..2];
        string[] above = [.. top.Cells[first..].Where(cell => cell.Length > 0).Distinct()];
        if (above.Length <= 1 && !top.Cells.Any(HeaderFinder.IsValue))
            return new(2, 1, Merge(stack, 1, missing), above.FirstOrDefault(HeaderName.IsAxis));
        return Counts(stack, first) ? new StackedHeader(2, 1, Merge(stack, 1, missing), null).Weighed(rows, missing, 1) : null;
    }

    private static bool IsWord(string cell, MissingCells missing) => !HeaderFinder.IsValue(cell) && !missing.Contains(cell);

    /// <summary>The last column in which both rows have a word, before either has a number, or -1.</summary>
    private static int LabelColumn(StoredRow top, StoredRow next, MissingCells missing) =>
        top
            .Cells.Zip(next.Cells)
            .TakeWhile(pair => !HeaderFinder.IsValue(pair.First) && !HeaderFinder.IsValue(pair.Second))
            .ToList()
            .FindLastIndex(pair => IsWord(pair.First, missing) && IsWord(pair.Second, missing));

    /// <summary>Whether most cells have digits, as 850 and Read3 do. A title or a row of features' names has few.</summary>
    private static bool SpansNumbers(StoredRow top, StoredRow next, int first) =>
        top.Extent() - first >= 2
        && top.Cells[first..].Count(cell => cell.Any(char.IsDigit)) * 2 >= Math.Max(top.Extent(), next.Extent()) - first;

    private static bool IsOrdered(StoredRow row, int first) =>
        HeaderFinder.IsMonotonic(row.Cells[first..].Where(HeaderFinder.IsValue).Distinct());

    /// <summary>Whether the top row counts the columns that have numbers, though a word or a gap may stand in for a few.</summary>
    private static bool Counts(List<StoredRow> stack, int first)
    {
        double?[] offsets =
        [
            .. Enumerable
                .Range(first, Math.Max(0, stack[0].Extent() - first))
                .Where(column => HasNumber(stack, column))
                .Select((column, index) => WrittenNumber.Parse(stack[0][column])?.Value - index),
        ];
        double[] known = [.. offsets.OfType<double>()];
        return known.Length * 2 > offsets.Length && known.Distinct().ToArray() is [0 or 1];
    }

    private static bool HasNumber(List<StoredRow> stack, int column) => stack.Exists(row => HeaderFinder.IsValue(row.Text(column)));

    private static string? FindStrayWord(List<StoredRow> stack, int points, MissingCells missing) =>
        new[] { stack[0], stack[points] }
            .SelectMany(row => row.Cells.Where((cell, column) => IsWord(cell, missing) && HasNumber(stack, column)))
            .FirstOrDefault();

    /// <summary>A column is named by its point, or by its first word if it has no numbers. A gap for a point gives no name.</summary>
    private static string[] Merge(List<StoredRow> stack, int points, MissingCells missing)
    {
        string Name(int column) =>
            HeaderFinder.IsValue(stack[points].Text(column)) ? stack[points].Text(column)
            : HasNumber(stack, column) ? ""
            : stack.Select(row => row.Text(column)).FirstOrDefault(cell => IsWord(cell, missing), "");
        return [.. Enumerable.Range(0, Math.Max(stack[points].Count, stack[0].Extent())).Select(Name)];
    }

    /// <summary>
    /// Weighs this reading against a plain header over curves. For it are its form, and numbers unlike a curve's. Against it are a
    /// column of ids, words beside the top row's numbers, where features have their names, and a top row of words alone. With a
    /// stray word this reading is an error, so it then needs more.
    /// </summary>
    private StackedHeader Weighed(List<StoredRow> rows, MissingCells missing, int forForm)
    {
        string[] top = rows[0].Cells;
        string? stray = FindStrayWord(rows[..Rows], PointsRow, missing);
        bool namesFeature =
            Array.IndexOf(top, stray) is >= 0 and int at && !(top[..at].Any(HeaderFinder.IsValue) && top[at..].Any(HeaderFinder.IsValue));
        int weight =
            forForm
            + rows[1..Rows].Max(row => WeighAsPoints(rows[0], row, rows.Skip(Rows)))
            - (top.Any(name => HeaderName.Same(name, "id") || HeaderName.IdLike().IsMatch(name)) ? 1 : 0)
            - (namesFeature ? 2 : 0)
            - (top.Any(HeaderFinder.IsValue) ? 0 : 2);
        return this with { StrayWord = stray, IsLikelierCurve = weight < (stray is null ? 1 : 2) };
    }
}
