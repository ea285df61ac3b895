using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>The table that funcreg predict writes. Read back, it is a long table of the predicted means.</summary>
internal static partial class PredictionTable
{
    public static void NameColumns(ColumnPool columns, CurveFileOptions options)
    {
        string[] header = columns.Table.Header;
        if (options.Layout is not (null or CurveFileLayout.LongForm) || header[0] != "id" || !Header().IsMatch(string.Join(',', header)))
            return;
        int mean = Array.IndexOf(header, "mean");
        if (!columns.Free.Contains(mean))
            return;
        options.ValueColumn ??= "mean";
        string[] others = [.. columns.Free.Where(column => column >= mean).Select(column => header[column]).Except([options.ValueColumn])];
        if (others.Length > 0)
            columns.Table.Note($"These are predictions, so '{options.ValueColumn}' was read and {CellText.QuoteAll(others)} skipped.");
        Array.ForEach(others, name => columns.Drop(name));
    }

    [GeneratedRegex("^id(,channel)?(,t[0-9]*)+,mean(,variance|,lower|,upper|,sample[0-9]+|,novelty)*$")]
    private static partial Regex Header();
}
