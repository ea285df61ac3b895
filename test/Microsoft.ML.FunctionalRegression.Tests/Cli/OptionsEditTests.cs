using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

/// <summary>An edit of what inspect prints changes the model, or is named in a warning.</summary>
public sealed class OptionsEditTests : ToolTests
{
    private const string Kernel = """{ "kind": "laplacian", "scale": 0.37 }""";
    private const string Part = """ "inputKernel": { "kind": "matern52", "scale": 2 }, "ridge": 0.01 """;
    private const string TwoParts = $$"""[{ {{Part}}, "components": 2 }, { "inputKernel": {{Kernel}}, "ridge": 1 }]""";
    private const string GridParts = $$"""{ "members": [{ "kind": "parts", "parts": {{TwoParts}} }] }""";
    private const string IrregularParts = $$"""{ "members": [{ "kind": "parts", "parts": [{ {{Part}}, "pointKernel": {{Kernel}} }] }] }""";
    private const string Smoothed = """{ "baseline": false, "members": [{ "kind": "singleKernel", "smoothing": 0.5 }] }""";

    private string Data => field ??= Folder.Write("data.csv", Table(12));

    [Theory]
    [InlineData("krfd", GridParts, "inputKernel pointKernel inputRidge pointRidge linearWeight baselineKernel baselineRidge")]
    [InlineData("krfd", Smoothed, "inputKernel pointKernel inputRidge pointRidge linearWeight baselineKernel baselineRidge")]
    [InlineData("krsfd", IrregularParts, "inputKernel pointKernel ridge levelWeight curveNoiseRatio")]
    [InlineData("krr", "{}", "inputKernel ridge")]
    public void No_edit_is_ignored_in_silence(string method, string options, string keys)
    {
        Succeeds("train", Data, "-o", Model, "--model", method, "--options", Folder.Write("first.json", options));
        JsonNode printed = Succeeds("inspect", Model).Json;
        (double[] unedited, string said) = Train(printed);
        Assert.DoesNotContain("ignores", said);

        void Check(Func<JsonNode, JsonNode> place, string names)
        {
            foreach (string key in place(printed) is null ? [] : names.Split(' '))
            {
                JsonNode edited = printed.DeepClone();
                place(edited)[key] = JsonNode.Parse(ValueOf(key));
                (double[] mean, string error) = Train(edited);
                bool moved = mean.Zip(unedited).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-9);
                bool isNamed = Regex.IsMatch(error, $"ignores.*{key}.*, since", RegexOptions.IgnoreCase);
                Assert.True(moved != isNamed, $"{place(edited).GetPath()}.{key} {(moved ? "acts" : "does nothing")}: {error}");
            }
        }

        Check(file => file, keys);
        Check(file => file["members"]?[0], "labelOffset gain ceiling scalesPoints smoothing smoothsTwice");
        Check(
            file => file["members"]?[0]["parts"]?[0],
            "components inputKernel pointKernel linearWeight ridge groupRidge meanCurveWeight levelWeight curveRidge"
        );
    }

    [Theory]
    [InlineData("labelScale", "squareRoot", "labelScale")]
    [InlineData("effort", "thorough", "effort")]
    [InlineData("uncertainty", "posterior", "members")]
    public void What_members_override_or_are_overridden_by_is_named(string key, string value, string ignored)
    {
        JsonNode file = JsonNode.Parse(GridParts);
        file[key] = value;
        string data = Folder.Write("positive.csv", "x,0,1\n1,1,2\n2,2,5\n3,4,7\n4,5,9\n5,7,12");
        string said = Succeeds("train", data, "-o", Model, "--options", Folder.Write("options.json", file.ToJsonString())).Error;
        Assert.Contains($"warning: The fit ignores {ignored} in --options", said);
    }

    private static string ValueOf(string key) =>
        key switch
        {
            "scalesPoints" or "smoothsTwice" => "true",
            "components" => "1",
            _ => key.EndsWith("Kernel", StringComparison.Ordinal) ? Kernel.Replace("0.37", "0.9") : "0.77",
        };

    private (double[] Mean, string Error) Train(JsonNode options)
    {
        ToolRun run = Succeeds("train", Data, "-o", Model, "--options", Folder.Write("edited.json", options.ToJsonString()));
        return (Succeeds("predict", Model, Data).Column("mean"), run.Error);
    }
}
