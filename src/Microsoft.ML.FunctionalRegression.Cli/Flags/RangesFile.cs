using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>
/// The file of --ranges: <c>feature,low,high</c> and optionally <c>step</c>, <c>levels</c> and <c>scale</c>, in any dialect that curves
/// can have. Words at the ends, or as levels, are categories.
/// </summary>
internal static class RangesFile
{
    private static readonly string[] Headers = ["feature", "low", "high"];
    private static readonly string[] OptionalHeaders = ["step", "levels", "scale"];

    public static FeatureRange[] Read(MLContext ml, string path)
    {
        try
        {
            IDataView text = ml.Data.LoadCurves(path, Options([.. Headers, .. OptionalHeaders.Where(header => Has(path, header))], []));
            string[][] cells = [.. Headers.Select(header => text.GetColumn<string>(header).ToArray())];

            // The second reading is silent: its notes would repeat the first's, or call the words missing.
            CurveFileOptions numeric = Options(Headers[..1], Headers[1..]);
            numeric.MissingValues = [.. cells[1].Concat(cells[2]).Where(IsWord).Distinct()];
            numeric.HeaderRows = 1;
            double[][] ends = [.. new MLContext().Data.LoadCurves(path, numeric).GetColumn<double[]>("Features")];

            // Only the first reading skips a row of dashes under the header.
            ends = ends[^cells[0].Length..];
            string[]?[] more = [.. OptionalHeaders.Select(header => text.Has(header) ? text.GetColumn<string>(header).ToArray() : null)];
            string[] More(int row) => Array.ConvertAll(more, column => column?[row].Trim() ?? "");
            return [.. ends.Select((numbers, row) => Range(cells[0][row], [cells[1][row], cells[2][row]], numbers, More(row)))];
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new FormatException($"--ranges needs the columns feature,low,high, and may have step,levels,scale. {error.Message}");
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

    private static bool Has(string path, string header)
    {
        try
        {
            return new MLContext().Data.LoadCurves(path, Options([.. Headers, header], [])).Has(header);
        }
        catch (FormatException)
        {
            // Any other fault shows when the file is read without this column.
            return false;
        }
    }

    private static FeatureRange Range(string feature, string[] cells, double[] numbers, string[] more)
    {
        (string step, string scale) = (more[0], more[2].ToLowerInvariant());
        string[] levels = Split(more[1]);
        if (feature.Length == 0)
            throw new FormatException("A row has no feature's name.");
        if (scale is not ("" or "linear" or "lin" or "log"))
            throw new FormatException($"The scale of '{feature}' must be log or linear, not '{more[2]}'.");
        if (cells.Concat(levels).Where(IsWord).ToArray() is [string word, ..] words)
        {
            return numbers.All(double.IsNaN) && step.Length == 0 && scale != "log"
                ? new FeatureRange(feature, [.. words.Union(levels)])
                : throw new FormatException($"The range of '{feature}' mixes a number with the text '{word}'.");
        }

        double Number(string cell) =>
            Wording.Parse(cell.Replace(',', '.')) ?? throw new FormatException($"The row of '{feature}' has '{cell}' for a number.");
        double[] values = Array.ConvertAll(levels, Number);
        bool hasEnds = values.Length == 0 || !numbers.All(double.IsNaN);
        return new FeatureRange(feature, hasEnds ? numbers[0] : values.Min(), hasEnds ? numbers[1] : values.Max())
        {
            Step = step.Length > 0 ? Number(step) : null,
            Levels = values,
            IsLogarithmic = scale == "log",
        };
    }

    // A comma parts levels only if it cannot be a decimal mark, and a space only if nothing else does, as a category may hold one.
    private static string[] Split(string levels)
    {
        string[] marks = ["|", ";", ", ", " ", ","];
        return levels.Split(Array.Find(marks, levels.Contains), StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }
}
