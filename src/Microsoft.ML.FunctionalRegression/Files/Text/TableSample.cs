using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>The first rows of a file, divided by the separator that makes most sense of them.</summary>
internal sealed partial record TableSample(Dialect Dialect, List<StoredRow> Rows)
{
    private const int MostLines = 1_000;
    private const int FewestLines = 8;
    private const int EnoughCharacters = 1 << 17;
    private const string Separators = "\t;|,";

    public static TableSample Take(TextSource source, CurveFileOptions options)
    {
        List<(long Line, string Text)> records = ReadRecords(source, options.SkipLines ?? 0);
        if (options.Layout is null or CurveFileLayout.Wide && records is [var top, ..])
            RefuseTooManyPoints(source, top.Line, top.Text);
        TableSample sample = Divide(source, records, options);
        Preamble.Mend(sample, records.ToDictionary(record => record.Line, record => record.Text));
        return sample;
    }

    private static TableSample Divide(TextSource source, List<(long Line, string Text)> records, CurveFileOptions options)
    {
        char? separator = source.Form is null ? options.Separator : '\t';
        if (records is [(_, ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var hint]), ..] && Separators.Contains(hint))
        {
            separator ??= hint;
            records.RemoveAt(0);
        }

        bool quotes = records.Exists(record => OpeningQuote().IsMatch(record.Text)) || !records.Exists(record => HasOpenQuote(record.Text));
        TableSample Split(char by) =>
            new(new(by, quotes), [.. records.Select(record => SplitRecord(source, record, by, quotes)).OfType<StoredRow>()]);
        if (separator is { } given)
            return Split(given);

        // One column with decimal commas would pass for a title over pairs of whole numbers, but those are not written as 0,05 or -0,5.
        string[] below = [.. records.Skip(1).Select(record => record.Text.Trim())];
        if (
            !records.Take(1).Any(top => top.Text.Contains(','))
            && below.All(text => WrittenNumber.IsNumber(text))
            && below.Any(SureDecimalComma().IsMatch)
        )
            return Split(';');

        // The right separator is the one that leaves whole numbers in the cells: 1,5;2,5 has none when cut at its commas.
        int LinesWith(char by) => records.Count(record => record.Text.Contains(by));
        TableSample best = Separators
            .Where(by => LinesWith(by) > 0)
            .DefaultIfEmpty(',')
            .Select(Split)
            .MaxBy(sample => (sample.NumberCharacters(), LinesWith(sample.Dialect.Separator)))!;
        int found = best.NumberCharacters();
        if (LinesWith(' ') * 2 <= records.Count || (found == 0 && LinesWith(best.Dialect.Separator) == records.Count))
            return best;
        TableSample spaced = Split(' ');
        bool IsAlike(StoredRow? last) => spaced.Rows.Count(row => row.Count == last?.Count) > 1;
        return spaced.NumberCharacters() > 2 * found && (IsAlike(spaced.Rows[^1]) || IsAlike(spaced.LastWithNumbers())) ? spaced : best;
    }

    // Cutting such lines into cells would take many seconds and a gigabyte, only for the grid to be refused.
    private static void RefuseTooManyPoints(TextSource source, long line, string text)
    {
        if (text.Length <= 2 * Limits.PointsPerCurve)
            return;

        char separator = Separators.Append(' ').FirstOrDefault(text.Contains);
        int count = 0;
        foreach (Range cell in text.AsSpan().Split(separator))
            count += PlainNumber.TryParse(text.AsSpan(cell).Trim('"'), '.', out _) ? 1 : 0;
        if (count > Limits.PointsPerCurve)
            throw source.Error(line, $"a curve has {count} points, and the limit is {Limits.PointsPerCurve}.");
    }

    private static bool HasOpenQuote(string text) => text.AsSpan().Count('"') % 2 == 1;

    /// <summary>Lines, joined where a quoted cell holds a line break. A stray quote in a title joins nothing.</summary>
    private static List<(long Line, string Text)> ReadRecords(TextSource source, int skip)
    {
        using StreamReader reader = source.Open();
        List<(long Line, string Text)> lines = [];
        int characters = 0,
            filled = 0;
        for (long line = 1; filled < MostLines && (filled < FewestLines || characters < EnoughCharacters); line++)
        {
            if (source.ReadLine(reader, line) is not { } text)
                break;
            if (line <= skip || string.IsNullOrWhiteSpace(text))
                continue;
            lines.Add((line, text));
            characters += text.Length;
            filled++;
        }

        List<(long Line, string Text)> records = [];
        for (int first = 0; first < lines.Count; first++)
        {
            (long line, string text) = lines[first];
            int last =
                HasOpenQuote(text) && OpeningQuote().IsMatch(text) ? lines.FindIndex(first + 1, later => HasOpenQuote(later.Text)) : -1;
            records.Add((line, last < 0 ? text : string.Join('\n', lines[first..(last + 1)].Select(part => part.Text))));
            first = Math.Max(first, last);
        }

        return records;
    }

    private static StoredRow? SplitRecord(TextSource source, (long Line, string Text) record, char separator, bool quotes)
    {
        // On one line, a wrong separator cannot make a quoted line break look like a stray quote.
        using var text = new StringReader(record.Text.Replace('\n', ' '));
        using var row = new RowReader(source, text, new(separator, quotes && !HasOpenQuote(record.Text)), record.Line - 1);
        if (!row.MoveNext())
            return null;
        string[] cells = StoredRow.Copy(row);

        // NumPy puts "# " before a header.
        return new(record.Line, separator == ' ' && cells is ["#", _, ..] ? cells[1..] : cells);
    }

    [GeneratedRegex("(^|[\t;|, ])\"")]
    private static partial Regex OpeningQuote();

    [GeneratedRegex("^-0,|^-?[0-9]+,0[0-9]")]
    private static partial Regex SureDecimalComma();

    private StoredRow? LastWithNumbers() => Rows.FindLast(row => row.Cells.Count(HeaderFinder.IsValue) > 1);

    private int NumberCharacters() =>
        Rows.Where(row => row.Count > 1).Sum(row => row.Cells.Sum(cell => WrittenNumber.IsNumber(cell) ? cell.Length : 0));
}
