using System.Globalization;
using System.Text;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Tests.Files;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

public sealed class FileFormTests : ToolTests
{
    private static readonly string[] Points = ["0", "0.5", "1"];

    private readonly string[][] _rows = [.. Table(12).TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];

    [Fact]
    public void Each_form_gives_the_model_of_the_clean_table()
    {
        string sheet = Folder.Write("sheet.csv", Lines("id,x,z", row => row[..3]));
        foreach (string[] row in _rows)
            Folder.Write($"scans/{row[0]}.txt", "Wave\tAbs\n" + string.Concat(Points.Zip(row[3..], (t, y) => $"{t}\t{y}\n")));
        object[][] cells = [["id", "x", "z", 0, 0.5, 1], .. _rows.Select(row => (object[])[row[0], .. Numbers(row[1..]).Cast<object>()])];
        byte[] book = PackedFiles.Workbook(("notes", PackedFiles.Sheet([["Run 4"]])), ("data", PackedFiles.Sheet(cells)));
        string design = Folder.Write("x.csv", Lines("x,z", row => row[1..3]));
        string array = Folder.Write("y.npy", PackedFiles.Npy([.. _rows.Select(row => Numbers(row[3..]))]));
        string[][] forms =
        [
            [Folder["scans"], "--features", sheet],
            [.. _rows.Select(row => Folder[$"scans/{row[0]}.txt"]), "--features", sheet],
            [Folder.Write("book.xlsx", book), "--sheet", "data"],
            [Folder.Write("data.csv.gz", PackedFiles.Gzip(Encoding.UTF8.GetBytes(Table(12))))],
            [Folder.Write("y.csv", Lines("0,0.5,1", row => row[3..])), "--features", design],
            [array, "--features", design, "--options", Folder.Write("points.json", "{ \"points\": [0, 0.5, 1] }")],
        ];

        string clean = Predictions([Folder.Write("data.csv", Table(12))], sheet);
        Assert.All(forms, form => Assert.Equal(clean, Predictions(form, sheet)));
        Assert.Equal(12, (int)Succeeds("evaluate", Model, array, "--features", design, "--json").Json["curves"]);
        Assert.Contains("would be lost", Of("predict", Model, Folder["scans"], "--features", sheet, "-o", Folder["scans/c1.txt"]).Error);
        Assert.Equal(2, Of("predict", Model, sheet, "--featurs", sheet).ExitCode);
        Assert.Contains("not name its points", Of("predict", Model, array, "--features", design, "--fill-in", "--points", "2:4:3").Error);

        // The design goes with the training data, and not with the target.
        string target = Folder.Write("target.csv", "t,y\n0,0.5\n1,0.2\n");
        Succeeds("suggest", Model, "--target", target, "--training-data", array, "--features", design);
    }

    [Theory]
    [InlineData("30/01/2024,04/02/2024,09/02/2024", "30/01/2024:2024-02-01:3", "30/01/2024 31/01/2024 01/02/2024")]
    [InlineData("0:00:00,12:00:00,24:00:00", "0:00:00:25:00:00:3", "0:00:00 12:30:00 25:00:00")]
    public void Predictions_show_times_as_they_were_given(string header, string range, string expected)
    {
        string features = Folder.Write("new.csv", "x,z\n0.5,1\n");
        Succeeds("train", Folder.Write("times.csv", Lines($"id,x,z,{header}", row => row)), "-o", Model, "--model", "flm");
        Assert.Equal(header.Split(','), Succeeds("predict", Model, features).Rows.Skip(1).Select(row => row[1]));
        Assert.Equal(expected.Split(' '), Succeeds("predict", Model, features, "--points", range).Rows.Skip(1).Select(row => row[1]));
    }

    [Theory]
    [InlineData("+Fe", "+Fe")]
    [InlineData("=1+1", "=1+1")]
    [InlineData("''-x", "'-x")]
    [InlineData("10/10/80", "10/10/80")]
    public void A_suggested_category_is_read_back(string written, string category)
    {
        string data = Folder.Write(
            "data.csv",
            Lines("id,x,salt,0,0.5,1", row => [.. row[..2], row[2] == "0" ? written : "K", .. row[3..]])
        );
        Succeeds("train", data, "-o", Model, "--model", "flm");
        string ranges = Folder.Write("ranges.csv", $"feature,low,high\nsalt,{written},{written}\nx,0,1\n");
        Succeeds("suggest", Model, "--ranges", ranges, "-o", Folder["next.csv"]);

        Assert.EndsWith("| 1 0", LoadedFile.At(Folder["next.csv"], new() { FeatureNames = [$"salt={category}", "salt=K"] }).Content);
        Assert.DoesNotContain("not seen", Succeeds("predict", Model, Folder["next.csv"]).Error);
        Assert.Equal([[category], []], RangesFile.Read(new MLContext(), ranges).Select(range => range.Categories));
    }

    [Theory]
    [InlineData("0,0.5,1", "-1:1:3")]
    [InlineData("-0:20:00,-0:10:00,0:00:00", "-0:20:00:0:00:01:3")]
    [InlineData("0:00,0:30,1:00", "0:00:0:15:3")]
    [InlineData("9:00 AM,11:00 AM,1:00 PM", "9:00 AM:9:01 AM:3")]
    [InlineData("2024-01-30T06:00Z,2024-01-30T07:00Z,2024-01-30T08:00Z", "2024-01-30T06:00Z:2024-01-30T06:01Z:3")]
    public void Predictions_are_read_back_as_the_curves_that_they_are(string header, string range)
    {
        Succeeds("train", Folder.Write("data.csv", Lines($"id,x,z,{header}", row => row)), "-o", Model, "--model", "flm");
        string features = Folder.Write("new.csv", "id,x,z\n=a,0.5,1\n''@b,0.2,0\n");
        Succeeds("predict", Model, features, "--points", range, "--samples", "4", "-o", Folder["out.csv"]);
        ToolRun again = Succeeds("predict", Model, Folder["out.csv"], "--features", features);
        Assert.Equal(File.ReadLines(Folder["out.csv"]).Select(line => line.Split(',')[..2]), again.Rows.Select(row => row[..2]));
        Assert.InRange((double)Succeeds("evaluate", Model, Folder["out.csv"], "--features", features, "--json").Json["rmse"], 0, 1e-12);
    }

    [Fact]
    public void Predict_needs_no_flag_repeated()
    {
        string odd = Folder.Write("odd.csv", "id,a,b\n" + Lines("key,x,z,v0,v0.5,v1", row => row) + "check,0,0,1,1,1\n");
        string[] flags = ["--skip-lines", "1", "--footer-rows", "1", "--id", "key", "--curve-prefix", "v"];
        Succeeds(["train", odd, "-o", Model, "--model", "flm", .. flags]);
        Assert.Equal(Succeeds("predict", Model, Folder.Write("data.csv", Table(12))).Output, Succeeds("predict", Model, odd).Output);
    }

    [Fact]
    public void A_report_words_its_warnings_as_the_terminal_does()
    {
        string data = Folder.Write("data.csv", Table(12));
        Succeeds("train", data, "-o", Model, "--model", "flm", "--options", Folder.Write("o.json", "{ \"confidenceLevel\": 0.9999 }"));
        Succeeds("evaluate", Model, data, "--report", Folder["report.html"]);
        Assert.Contains("lower confidenceLevel in --options.</aside>", File.ReadAllText(Folder["report.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("The model's Outliers lists 20.", "The model's Outliers lists 20.")]
    [InlineData("Set CurveFileOptions.DateOrder, or CurveFileOptions.WeightColumn.", "Set --dates, or --weight.")]
    [InlineData("Use fewer Centers, or set InducingCount.", "Use fewer centers in --options, or set inducingCount in --options.")]
    [InlineData("InputKernel.Scale must be above 0.", "inputKernel.scale in --options must be above 0.")]
    [InlineData("Resample them with ResampleCurves, or use Krsfd.", "Resample them, or use --model krsfd.")]
    [InlineData("Points differ in a/Ridge and Seed.csv: 'the Band'.", "Points differ in a/Ridge and Seed.csv: 'the Band'.")]
    public void Messages_name_flags_and_leave_the_users_text_alone(string library, string tool) =>
        Assert.Equal(tool, FlagNames.In(library));

    private static double[] Numbers(string[] cells) => [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    private string Lines(string header, Func<string[], string[]> cells) =>
        header + "\n" + string.Concat(_rows.Select(row => string.Join(',', cells(row)) + "\n"));

    private string Predictions(string[] data, string features)
    {
        Succeeds(["train", .. data, "-o", Model, "--model", "flm"]);
        return Succeeds("predict", Model, features).Output;
    }
}
