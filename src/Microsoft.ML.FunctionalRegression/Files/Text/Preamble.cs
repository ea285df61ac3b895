using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>
/// The lines above a table's first row of data, as programs print them: comments, settings, and a header whose names hold the spaces
/// that also part its columns.
/// </summary>
internal sealed partial class Preamble
{
    private readonly List<StoredRow> _rows;
    private readonly IReadOnlyDictionary<long, string> _lines;
    private readonly int _width;
    private readonly int _firstData;

    private Preamble(List<StoredRow> rows, IReadOnlyDictionary<long, string> lines)
    {
        (_rows, _lines) = (rows, lines);
        _width = rows.Where(row => !IsComment(row))
            .GroupBy(row => row.Count)
            .MaxBy(alike => alike.Sum(row => row.Cells.Count(HeaderFinder.IsValue)))
            ?.Key
            ?? 0;
        _firstData = rows.FindIndex(row => row.Count == _width && !IsComment(row) && !IsSetting(row) && IsMostlyValues(row));
    }

    /// <summary>Gives a header one cell for each column, and marks the lines that cannot be the header as titles.</summary>
    /// <param name="sample">Its rows are replaced.</param>
    /// <param name="lines">The text of each.</param>
    public static void Mend(TableSample sample, IReadOnlyDictionary<long, string> lines)
    {
        bool isSpaced = sample.Dialect.Separator == ' ';
        if (!isSpaced && !lines.Values.Any(line => line is ['#' or '%', ..]))
            return;
        var preamble = new Preamble(sample.Rows, lines);
        if (preamble._firstData > 0)
            preamble.MarkTitles(isSpaced, nearest: isSpaced ? preamble.JoinNames() : preamble._firstData - 1);
    }

    private static bool IsMostlyValues(StoredRow row) => row.Cells.Count(HeaderFinder.IsValue) * 2 >= row.Count;

    private static bool IsSetting(StoredRow row) => row.Cells.Any(cell => cell is "=" or [_, .., ':']);

    private static bool IsRule(StoredRow row) => row.Cells.All(cell => !cell.AsSpan().ContainsAnyExcept("-=_#%"));

    private static Match[] Words(string line) =>
        Word().Matches(Marker().Replace(line, marker => new string(' ', marker.Length))).ToArray();

    [GeneratedRegex(@"^\s*[#%]+")]
    private static partial Regex Marker();

    [GeneratedRegex("""("[^"]*"|\S)+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"^((in|out)puts?|columns?|fields?|variables?|parameters?|names?):?$|:$", RegexOptions.IgnoreCase)]
    private static partial Regex ListLabel();

    private bool IsComment(StoredRow row) => Marker().IsMatch(_lines[row.Line]);

    /// <summary>Mends the line above the data, and the one above that if the first holds units. Gives the index of the upper one.</summary>
    private int JoinNames()
    {
        for (int index = 0; index < _firstData; index++)
        {
            // Alone, % may be a name or a unit.
            if (_rows[index].Cells is ["%", _, ..] cells && (cells.Length != _width || (index > 0 && IsComment(_rows[index - 1]))))
                _rows[index] = new StoredRow(_rows[index].Line, cells[1..]);
        }

        StoredRow first = _rows[_firstData];
        if (first.Cells.Any(cell => HeaderName.Is(cell, "id") || HeaderName.IdLike().IsMatch(cell)))
            return _firstData;

        int nearest = _rows.FindLastIndex(_firstData - 1, row => !IsRule(row));
        for (int index = nearest; index >= Math.Max(0, nearest - 1); index--)
        {
            StoredRow columns = _rows[index + 1] is var next && IsRule(next) && next.Count == _width ? next : first;
            if (_rows[index].Count > _width && Names(_rows[index], columns) is { } names)
                _rows[index] = new StoredRow(_rows[index].Line, names);
            if (_rows[index].Cells.Count(cell => cell == "-" || HeaderName.Unit().IsMatch(cell)) * 2 <= _rows[index].Count)
                return index;
        }

        return Math.Max(0, nearest);
    }

    /// <summary>Of the ways to group the line's words, the first that gives each column one name. Null if none does.</summary>
    private string[]? Names(StoredRow header, StoredRow columns)
    {
        Match[] words = Words(_lines[header.Line]);
        Match[] cells = Words(_lines[columns.Line]);
        int Gap(int word) => words[word].Index - words[word - 1].Index - words[word - 1].Length;
        bool IsUnit(int word) =>
            words[word].Value[0] is '(' or '['
            || words[..word].Sum(w => w.ValueSpan.CountAny('(', '[') - w.ValueSpan.CountAny(')', ']')) > 0;
        static int Overlap(Match one, Match other) =>
            Math.Min(one.Index + one.Length, other.Index + other.Length) - Math.Max(one.Index, other.Index);
        Match? Below(int word) => cells.MaxBy(cell => Overlap(cell, words[word]));

        string[] Group(Func<int, bool> continues, int from = 0)
        {
            List<string> names = [];
            for (int word = from; word < words.Length; word++)
            {
                if (word > from && continues(word))
                    names[^1] += " " + words[word].Value;
                else
                    names.Add(words[word].Value.Trim('"'));
            }

            return [.. names];
        }

        IEnumerable<string[]> Groupings()
        {
            yield return Group(word => Gap(word) == 1 && _lines[header.Line][words[word].Index - 1] == ' ');
            yield return Group(IsUnit);
            if (ListLabel().IsMatch(words[0].Value) && IsComment(header))
                yield return Group(IsUnit, from: 1);

            // Prose lies over the columns too, but is not spaced out.
            if (IsRule(columns) || Enumerable.Range(1, words.Length - 1).Any(word => Gap(word) > 1))
                yield return Group(word => Below(word) == Below(word - 1));
        }

        // The groupings take time with the square of the words.
        const int MostWords = 2_000;
        return words.Length is 0 or > MostWords
            ? null
            : Groupings()
                .FirstOrDefault(names => names.Length == _width && !names.Any(name => name.Contains(':') && !name.Any(char.IsDigit)));
    }

    private void MarkTitles(bool isSpaced, int nearest)
    {
        for (int index = 0; index < _firstData; index++)
        {
            if (index < nearest ? IsTitleAbove(_rows[index], _rows[nearest], isSpaced) : IsRemark(_rows[index]))
                _rows[index] = new StoredRow(_rows[index].Line, _rows[index].Cells) { IsTitle = true };
        }
    }

    private bool IsTitleAbove(StoredRow row, StoredRow header, bool isSpaced) =>
        IsComment(row)
            ? !FitsColumns(row) || IsSetting(row) || (isSpaced && _lines[row.Line][0] == '%' && !IsComment(header))
            : isSpaced && (row.Extent() > _width || IsSetting(row));

    /// <summary>Directly above the data, plain words or a row of points may be a header that does not fit, and get that error.</summary>
    private bool IsRemark(StoredRow row) =>
        IsComment(row) && (row.Cells.Contains("=") || row.Count < _width || (row.Extent() > _width && !IsMostlyValues(row)));

    private bool FitsColumns(StoredRow row) => row.Count >= _width && row.Extent() <= _width;
}
