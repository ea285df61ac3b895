using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Points whose signs R has turned into full stops: -10 becomes X.10, and both 1e-04 and 1e+04 become X1e.04.</summary>
internal static partial class DottedHeaders
{
    private const string Advice = "write the points in full, as R does with check.names = FALSE";

    /// <summary>What follows the prefix, with its lost signs taken for these.</summary>
    public static string Restore(string text, string leading = "-", string exponent = "-") =>
        Exponent().Replace(Leading().Replace(text, leading), exponent);

    /// <summary>Of the ways to read the full stops, takes the one that puts the points in order, or else in even steps.</summary>
    public static PointLabel[] Settle(DelimitedTable table, SortedDictionary<int, PointLabel> labels, string prefix)
    {
        string[] written = [.. labels.Keys.Select(column => table.Header[column][prefix.Length..])];
        int example = Array.FindIndex(written, text => Restore(text) != text);
        if (prefix == "X." && written.Length > 1 && HeaderFinder.Position(written[0]) > HeaderFinder.Position(written[^1]))
            table.Note(
                $"Headers such as {table.Name(labels.Keys.First())} were read as positive. If R made the full stop from a minus, "
                    + "set CurveFileOptions.CurvePrefix to 'X'."
            );
        if (example < 0)
            return [.. labels.Values];

        var readings =
            from leading in (string[])[".", "-"]
            from exponent in (string[])["-", "+"]
            let points = written.Select(text => PointLabel.Parse(table.HeaderLine, Restore(text, leading, exponent))).ToArray()
            where points.All(point => point is not null)
            let numbers = points.Select(point => point!.Coordinates[0]).Distinct().ToArray()
            where numbers.Length == 1 || HeaderFinder.IsMonotonic(numbers)
            orderby numbers.Length > 2 && AxisSigns.IsEven(numbers) descending, (prefix == "X") == (leading == "-") descending
            select points;
        string name = table.Name(labels.Keys.ElementAt(example));
        PointLabel[] best = readings.FirstOrDefault()
            ?? throw table.Error(
                table.HeaderLine,
                $"the full stop in {name} may be a minus or a decimal mark, and neither puts the points in order. "
                    + $"List it in CurveFileOptions.IgnoreColumns, or {Advice}."
            );
        table.Note($"The header {name} was read as {best[example].Text}, and others like it in the same way. If that is wrong, {Advice}.");
        return best;
    }

    [GeneratedRegex(@"^\.(?=[0-9])")]
    private static partial Regex Leading();

    [GeneratedRegex(@"(?<=[0-9][eE])\.(?=[0-9]+$)")]
    private static partial Regex Exponent();
}
