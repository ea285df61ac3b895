using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>
/// Deals curves into folds with no randomness: units that belong together are numbered in order of first appearance,
/// and a unit's fold is its number modulo the number of folds.
/// </summary>
internal static class FoldRule
{
    /// <summary>Each row's fold, and the words for what was kept together.</summary>
    public static (int[] Folds, string Unit) Assign(IDataView data, string? formula, int foldCount)
    {
        (int[] numbers, string unit) = Units(data, formula, foldCount);
        int count = numbers.Max() + 1;
        return count >= foldCount
            ? ([.. numbers.Select(number => number % foldCount)], unit)
            : throw new FormatException(
                $"{foldCount} folds need at least {foldCount} {unit}, but the data has {count}.{(count > 1 ? " Lower --folds." : "")}"
            );
    }

    private static (int[] Numbers, string Unit) Units(IDataView data, string? formula, int foldCount)
    {
        if (data.Has("Group"))
            return (Number(data, "Group"), "groups");

        // A long file has one row here for each id.
        if (!data.Has("Points"))
        {
            int[] numbers = Number(data, formula ?? "Features");
            if (numbers.Max() + 1 >= foldCount)
                return (numbers, formula is null ? "distinct feature rows" : "distinct formulas");
        }

        return ([.. Enumerable.Range(0, checked((int)data.GetRowCount()!.Value))], "curves");
    }

    private static int[] Number(IDataView data, string column)
    {
        using DataViewRowCursor cursor = data.Read([column]);
        Func<string> key = column == "Features" ? BitsOf(cursor.Vector<double>(column)) : cursor.Text(column);
        Dictionary<string, int> seen = [];
        List<int> numbers = [];
        while (cursor.MoveNext())
        {
            string unit = key();
            seen.TryAdd(unit, seen.Count);
            numbers.Add(seen[unit]);
        }

        return [.. numbers];
    }

    private static Func<string> BitsOf(Func<ReadOnlyMemory<double>> read) =>
        () => new string(MemoryMarshal.Cast<double, char>(Array.ConvertAll(read().ToArray(), value => value == 0 ? 0 : value)));
}
