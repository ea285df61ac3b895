using System.Text;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>Cells as names, and in messages.</summary>
internal static class CellText
{
    private const int LongestQuote = 40;
    private const int LongestList = 6;

    /// <summary>Accents are composed, so that a name saved on macOS equals the same name saved on Windows.</summary>
    public static string Text(this ICells row, int column)
    {
        string text = row[column].ToString();
        return Ascii.IsValid(text) || text.Contains('\uFFFE') ? text : text.Normalize();
    }

    /// <summary>Drops the apostrophe that keeps a spreadsheet from running text such as +Fe as a formula.</summary>
    public static ReadOnlySpan<char> Unescape(ReadOnlySpan<char> cell) =>
        cell is ['\'', ..] && cell.TrimStart('\'').TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? cell[1..] : cell;

    /// <summary>The number of cells up to the last one that is not empty.</summary>
    public static int Extent(this ICells row)
    {
        int extent = row.Count;
        while (extent > 0 && row[extent - 1].IsEmpty)
            extent--;
        return extent;
    }

    public static ReadOnlySpan<char> FirstFilled(this ICells row)
    {
        int column = 0;
        while (column < row.Count && row[column].IsEmpty)
            column++;
        return row[column];
    }

    /// <summary>Short, on one line, and unable to steer a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }

    public static string QuoteAll(IEnumerable<string> names) => List([.. names.Select(name => Quote(name))]);

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(LongestList)) + (items.Count > LongestList ? $" and {items.Count - LongestList} more" : "");

    /// <summary>
    /// Two of the names that differ only in letter case, width, spaces or a full stop, which is usually a slip of the hand.
    /// </summary>
    public static string? Lookalikes(IEnumerable<string> names) =>
        names
            .GroupBy(
                name => WrittenNumber.ToAscii(name).Replace(" ", "", StringComparison.Ordinal).TrimEnd('.'),
                StringComparer.OrdinalIgnoreCase
            )
            .Where(alike => alike.Count() > 1)
            .Select(alike => string.Join(" and ", alike.Take(2).Select(name => Quote(name))))
            .FirstOrDefault();

    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
