using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>
/// Deals curves into folds with no randomness: the groups that belong together are numbered in order of first appearance,
/// and a group's fold is its number modulo the number of folds.
/// </summary>
internal static class FoldRule
{
    /// <summary>Each row's fold, and the words for what was kept together.</summary>
    public static (int[] Folds, string Unit) Assign(MLContext ml, IDataView data, string? formula, int foldCount)
    {
        const string Number = "GroupNumber";
        string? group = data.Schema.GetColumnOrNull("Group")?.Type is TextDataViewType ? "Group" : null;
        int[] numbers = [.. ml.Data.GroupRepeats(data, Number, foldCount, formula ?? "Features", group).GetColumn<int>(Number)];
        int count = numbers.Max() + 1;
        string unit =
            group is not null ? "groups"
            : count == numbers.Length ? "curves"
            : formula is null ? "distinct feature rows"
            : "distinct formulas";
        return count >= foldCount
            ? ([.. numbers.Select(number => number % foldCount)], unit)
            : throw new FormatException(
                $"{foldCount} folds need at least {foldCount} {unit}, but the data has {count}.{(count > 1 ? " Lower --folds." : "")}"
            );
    }
}
