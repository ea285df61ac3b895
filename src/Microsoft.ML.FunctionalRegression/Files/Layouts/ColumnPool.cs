using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A table's columns that have no role yet. Each role takes its columns out, so none is used twice or forgotten.</summary>
internal sealed class ColumnPool
{
    private readonly SortedSet<int> _free;
    private readonly ILookup<string, int> _byName;

    public ColumnPool(DelimitedTable table)
    {
        Table = table;
        _free = [.. Enumerable.Range(0, table.Header.Length)];
        _byName = _free.ToLookup(column => HeaderName.WithoutUnit(table.Header[column]), StringComparer.OrdinalIgnoreCase);
    }

    public DelimitedTable Table { get; }

    public int[] Free => [.. _free];

    /// <summary>
    /// The best match: the same letters, then any letter case, then the same name with a unit on one side only.
    /// So a temperature T and a time t can stand side by side.
    /// </summary>
    public int? Find(string name, bool includeTaken = false)
    {
        name = name.Trim();
        int Closeness(string header) =>
            header == name ? 4
            : HeaderName.WithoutUnit(header) == name ? 3
            : HeaderName.Same(header, name) ? 2
            : HeaderName.Is(header, name) || HeaderName.Is(name, header) ? 1
            : 0;
        int[] best = _byName[HeaderName.WithoutUnit(name)]
            .Where(column => includeTaken || _free.Contains(column))
            .GroupBy(column => Closeness(Table.Header[column]))
            .Where(alike => alike.Key > 0)
            .MaxBy(alike => alike.Key)
            ?.ToArray()
            ?? [];
        return best switch
        {
            [] => null,
            [var only] => only,
            _ => throw Table.Error(
                Table.HeaderLine,
                $"columns {best[0] + 1} and {best[1] + 1} both match the name {CellText.Quote(name)}. Rename one."
            ),
        };
    }

    /// <summary>A column that an option names, which may also leave out a unit after a slash: freq for freq/Hz.</summary>
    public int? FindGiven(string name, bool includeTaken = false) =>
        Find(name, includeTaken)
        ?? (
            Table.Header.Where(header => HeaderName.Same(header.Split('/')[0].Trim(), name)).ToArray() is [var only]
                ? Find(only, includeTaken)
                : null
        );

    public int Take(int column)
    {
        _free.Remove(column);
        return column;
    }

    public int? TryTake(string name) => Find(name) is { } column ? Take(column) : null;

    /// <summary>A column that an option names. It may have another role too, as when the ids are the formulas.</summary>
    public int Take(string name, string option) =>
        FindGiven(name, includeTaken: true) is { } column ? Take(column) : throw Absent([name], $"named by CurveFileOptions.{option}");

    /// <summary>Takes every column of this name, and says whether there was one.</summary>
    public bool Drop(string name)
    {
        int[] same = [.. _byName[HeaderName.WithoutUnit(name)].Where(column => Table.Header[column] == name)];
        _free.ExceptWith(same);
        return same.Length > 0 || TryTake(name) is not null;
    }

    public FormatException Absent(IReadOnlyList<string> names, string role) =>
        Table.Error(
            Table.HeaderLine,
            $"there is no column {CellText.QuoteAll(names)}, {role}. The columns are {CellText.QuoteAll(Table.Header)}."
        );
}
