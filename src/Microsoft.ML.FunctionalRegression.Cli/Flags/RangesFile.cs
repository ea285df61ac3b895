using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>The file of --ranges: <c>feature,low,high</c>, in any dialect that curves can have. Words at the ends are categories.</summary>
internal static class RangesFile
{
    private static readonly string[] Headers = ["feature", "low", "high"];

    public static FeatureRange[] Read(MLContext ml, string path)
    {
        try
        {
            IDataView text = ml.Data.LoadCurves(path, Options(Headers, []));
            string[][] cells = [.. Headers.Select(header => text.GetColumn<string>(header).ToArray())];

            // The second reading is silent: its notes would repeat the first's, or call the words missing.
            CurveFileOptions numeric = Options(Headers[..1], Headers[1..]);
            numeric.MissingValues = [.. cells[1].Concat(cells[2]).Where(IsWord).Distinct()];
            numeric.HeaderRows = 1;
            double[][] ends = [.. new MLContext().Data.LoadCurves(path, numeric).GetColumn<double[]>("Features")];

            // Only the first reading skips a row of dashes under the header.
            ends = ends[^cells[0].Length..];
            return [.. ends.Select((numbers, row) => Range(cells[0][row], [cells[1][row], cells[2][row]], numbers))];
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new FormatException($"--ranges needs the columns feature,low,high. {error.Message}");
        }
    }

    private static CurveFileOptions Options(string[] texts, string[] numbers) =>
        new()
        {
            Layout = CurveFileLayout.Wide,
            IdColumn = "",
            FooterRows = 0,
            TextColumns = texts,
            FeatureNames = numbers,
        };

    // A code such as 10/10/80 has no letter, and a number such as 1e3 has one.
    private static bool IsWord(string cell) =>
        cell.Any(c => char.IsLetter(c) || "/:_=@*&#".Contains(c) || (c == '+' && !cell.Any(char.IsDigit)))
        && !double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private static FeatureRange Range(string feature, string[] cells, double[] numbers) =>
        feature.Length == 0 ? throw new FormatException("A row has no feature's name.")
        : !cells.Any(IsWord) ? new FeatureRange(feature, numbers[0], numbers[1])
        : numbers.All(double.IsNaN) ? new FeatureRange(feature, [.. cells.Where(IsWord)])
        : throw new FormatException($"The range of '{feature}' mixes a number with the text '{cells.First(IsWord)}'.");
}
