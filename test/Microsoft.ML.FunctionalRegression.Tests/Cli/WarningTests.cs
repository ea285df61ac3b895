using System.Globalization;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

/// <summary>What the tool says of limits, ranges and features.</summary>
public sealed class WarningTests : ToolTests
{
    private const string Cut = "was cut at 0";
    private const string Beyond = "beyond the training range, 0 to 2, as far as 4";

    // Recorded in the second format, with a floor at zero. It predicts x, 2x and 3x at the points 0, 1 and 2, and saw x from 1 to 30.
    private static readonly string Floored = TestPaths.Fixture("saved-models/floored.zip");

    [Fact]
    public void Train_and_inspect_say_that_there_is_a_floor_unless_the_user_set_it()
    {
        string data = Folder.Write("data.csv", "x,0,1\n1,0,2\n2,0,5\n3,0,7\n4,1,9\n5,2,12\n6,1,14");
        Assert.Contains("Predictions are cut at 0", Succeeds("train", data, "-o", Model, "--model", "flm").Error);
        Assert.Contains("Predictions are cut at 0", Succeeds("inspect", Model).Error);

        string options = Folder.Write("options.json", """{ "minimumValue": 0 }""");
        Assert.DoesNotContain("cut", Succeeds("train", data, "-o", Model, "--model", "flm", "--options", options).Error);
        Assert.DoesNotContain(Cut, Succeeds("predict", Model, Folder.Write("new.csv", "x\n-50")).Error);
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("predict", "--summary")]
    [InlineData("predict", "--fill-in")]
    [InlineData("evaluate")]
    public void Scoring_warns_once_of_a_cut_and_of_points_beyond_the_range(string command, params string[] flags)
    {
        string[] Said(string table) => Succeeds([command, Floored, Folder.Write("new.csv", table), .. flags]).Error.Split('\n');

        string[] far = Said("x,0,1,4\n-20,-20,,\n-30,-30,,\n5,5,10,25");
        Assert.Single(far, line => line.Contains(Cut));
        Assert.Single(far, line => line.Contains(Beyond));
        Assert.DoesNotContain(Said("x,0,1.5,2\n5,5,12,15\n9,9,22,27"), line => line.StartsWith("warning", StringComparison.Ordinal));
    }

    [Fact]
    public void Studies_chosen_points_and_exports_warn_too()
    {
        Assert.Contains(Cut, Succeeds("sensitivity", Floored, "--ranges", Folder.Write("ranges.csv", "feature,low,high\nx,-30,30")).Error);
        Assert.Contains(Beyond, Succeeds("predict", Floored, Folder.Write("new.csv", "x\n5"), "--points", "2:4:3").Error);
        Assert.Contains(Beyond, Succeeds("export", Floored, "-o", Folder["model.onnx"], "--points", "0:4:5").Error);
    }

    [Fact]
    public void A_feature_that_is_ignored_is_named()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 12)
            .Select(i => string.Create(CultureInfo.InvariantCulture, $"{i},{(i % 2 == 0 ? 0.3 : 0.1 + 0.2)},{i},{2 * i}"));
        string data = Folder.Write("data.csv", string.Join('\n', rows.Prepend("x1,x2,0,1")));
        Assert.Contains("are ignored: 'x2'.", Succeeds("train", data, "-o", Model, "--model", "flm").Error);
    }
}
