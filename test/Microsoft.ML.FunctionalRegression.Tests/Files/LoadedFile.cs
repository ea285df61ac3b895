using System.Globalization;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

/// <summary>All that LoadCurves gives for a file, as text that a test can compare.</summary>
internal sealed record LoadedFile(IDataView Data, CurveFileSummary Summary)
{
    public string Notes => string.Join("\n", Summary.Notes);

    /// <summary>The slot names, then a line for each curve, with " | " between columns.</summary>
    public string Content =>
        string.Join(
            "\n",
            Data.Preview((int)Data.GetRowCount())
                .RowView.Select(row => string.Join(" | ", row.Values.Select(cell => Show(cell.Value))))
                .Prepend(
                    string.Join(
                        " | ",
                        Data.Schema.Select(column => column.SlotNames() is { } names ? string.Join(' ', names) : column.Name)
                    )
                )
        );

    public static LoadedFile Of(string text, CurveFileOptions? options = null, string? features = null) =>
        Of(Encoding.UTF8.GetBytes(text), options, features);

    public static LoadedFile Of(byte[] bytes, CurveFileOptions? options = null, string? features = null)
    {
        using var folder = new TempFolder();
        if (features is not null)
            (options ??= new()).FeaturesPath = folder.Write("features.csv", features);
        return At(folder.Write("data.csv", bytes), options);
    }

    public static LoadedFile At(string path, CurveFileOptions? options = null) =>
        new(new MLContext().Data.LoadCurves(path, options, out CurveFileSummary summary), summary);

    public static void AssertRefused(Func<LoadedFile> load, params string[] fragments)
    {
        string message = Assert.Throws<FormatException>(load).Message;
        Assert.All(fragments, fragment => Assert.Contains(fragment, message));
    }

    private static string Show(object value) =>
        value switch
        {
            VBuffer<double> numbers => string.Join(' ', numbers.DenseValues().Select(number => Show(number))),
            VBuffer<int> numbers => string.Join(' ', numbers.DenseValues()),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };
}
