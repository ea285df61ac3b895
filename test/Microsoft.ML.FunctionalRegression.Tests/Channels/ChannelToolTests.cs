using System.Net;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Tests.Cli;
using Microsoft.ML.FunctionalRegression.Tests.Files;
using Microsoft.ML.FunctionalRegression.Tests.Serving;

namespace Microsoft.ML.FunctionalRegression.Tests.Channels;

public sealed class ChannelToolTests(ChannelToolTests.Trained trained) : IClassFixture<ChannelToolTests.Trained>
{
    private readonly TempFolder _folder = trained.Folder;

    private string Model => _folder["model.zip"];

    private string Runs => _folder["runs.csv"];

    private string New => _folder["new.csv"];

    [Fact]
    public void Predictions_keep_the_order_of_the_data_within_a_channel()
    {
        string[][] rows = ToolRun.Succeeds("predict", Model, Runs).Rows;
        Assert.Equal(["id", "channel", "t", "mean", "variance", "lower", "upper"], rows[0]);
        string[][] given = [.. File.ReadLines(Runs).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(
            given.GroupBy(row => row[3]).SelectMany(channel => channel).Select(row => (row[0], row[3], row[4])),
            rows.Skip(1).Select(row => (row[0], row[1], row[2]))
        );
    }

    [Fact]
    public void Samples_are_joint_at_each_outputs_own_points()
    {
        string[][] rows = ToolRun.Succeeds("predict", Model, New, "--samples", "400", "--points", "lift=0.5:0.5:1,drag=20:20:1").Rows[1..];
        Assert.Equal([("lift", "0.5"), ("drag", "20"), ("stall", "")], rows.Select(row => (row[1], row[2])));
        double[][] samples = [.. rows.Select(row => Array.ConvertAll(row[7..], cell => double.Parse(cell, provider: null)))];
        Assert.InRange(Correlation.Pearson(samples[0], samples[1]), -1, -0.6);
        Assert.Contains("the model's curves are lift, drag", ToolRun.Of("predict", Model, New, "--points", "stall=0:1:2").Error);
    }

    [Fact]
    public void Filling_in_follows_the_outputs_that_were_measured()
    {
        string measured = _folder.Write("measured.csv", "id,a,b,lift@0,lift@1\nn,0.5,0.5,0.2,\n");
        double[] plain = ToolRun.Succeeds("predict", Model, measured).Column("mean");
        double[] filled = ToolRun.Succeeds("predict", Model, measured, "--fill-in").Column("mean");
        Assert.InRange(filled[1] - plain[1], 0.2, 0.6);
        Assert.Equal(plain[2..], filled[2..]);
    }

    [Theory]
    [InlineData("evaluate")]
    [InlineData("cv")]
    public void Metrics_and_the_report_go_by_channel(string command)
    {
        string unseen = _folder.Write("unseen.csv", Wings.Generate(30, seed: 2).LongTable());
        string[] arguments = command == "cv" ? [Runs, "--folds", "2", "--model", "flm"] : [Model, unseen];
        JsonNode json = ToolRun.Succeeds([command, .. arguments, "--json", "--report", _folder["report.html"]]).Json;
        Assert.Equal(
            [("lift", 180), ("drag", 120), ("stall", 30)],
            json["channels"].AsObject().Select(one => (one.Key, (int)one.Value["observations"]))
        );
        Assert.Null(json["rmse"]);
        Assert.InRange((double)json["channels"]["stall"]["rmse"], 0.3, 0.8);
        Assert.Contains("<h2>drag</h2>", File.ReadAllText(_folder["report.html"]));
    }

    [Fact]
    public void Inspect_gives_the_options_that_fit_every_output_again()
    {
        string options = _folder.Write("options.json", ToolRun.Succeeds("inspect", Model).Output);
        ToolRun.Succeeds("train", Runs, "--options", options, "-o", _folder["again.zip"]);
        double[] Means(string model) => ToolRun.Succeeds("predict", model, New).Column("mean");
        Assert.Equal(Means(Model), Means(_folder["again.zip"]), (one, other) => Math.Abs(one - other) < 1e-9 * (1 + Math.Abs(one)));

        string Refusal(string json) =>
            ToolRun.Of("train", Runs, "--options", _folder.Write("bad.json", json), "-o", _folder["bad.zip"]).Error;
        Assert.Contains("'channels' has 'lyft'", Refusal("""{ "channels": { "lyft": {} } }"""));
        Assert.Contains("for 'drag': 'ridge' must be a number", Refusal("""{ "channels": { "drag": { "ridge": "x" } } }"""));
    }

    [Fact]
    public void One_graph_is_exported_with_every_output() =>
        Assert.Contains(
            "Outputs at 3, 3, 1 points: lift.Score.output, lift.Variance.output",
            ToolRun.Succeeds("export", Model, "--points", "0:1:3", "-o", _folder["model.onnx"]).Error
        );

    [Fact]
    public async Task The_service_answers_with_every_output()
    {
        await using RunningService service = await RunningService.StartAsync(await File.ReadAllBytesAsync(Model));
        Assert.Equal(["lift", "drag", "stall"], (await service.DescribeAsync())["channels"].AsObject().Select(channel => channel.Key));
        JsonNode answer = JsonNode.Parse(
            await service.PredictAsync("""{ "features": [0.5, 0.5], "points": { "lift": [0, 1] } }""")
        )["channels"];
        double[] means = ToolRun.Succeeds("predict", Model, New, "--points", "lift=0:1:2").Column("mean");
        JsonNode[] served = [.. answer["lift"]["mean"].AsArray(), .. answer["drag"]["mean"].AsArray(), answer["stall"]["mean"]];
        Assert.Equal(means, served.Select(mean => (double)mean));
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await service.PostAsync("""{ "features": [0.5, 0.5], "points": { "lyft": [0] } }""")).Status
        );
    }

    [Theory]
    [InlineData("If that is wrong, set Outliers to Keep.", "If that is wrong, set outliers in --options to \"keep\".")]
    [InlineData(
        "Leave LabelScale on Automatic. It is a Gaussian process.",
        "Leave labelScale in --options on \"automatic\". It is a Gaussian process."
    )]
    [InlineData("LabelScale must be Linear, SquareRoot or Log", "labelScale in --options must be \"linear\", \"squareRoot\" or \"log\"")]
    public void An_options_value_is_spelt_as_the_file_wants_it(string message, string shown) => Assert.Equal(shown, FlagNames.In(message));

    public sealed class Trained : IDisposable
    {
        public Trained()
        {
            Folder.Write("new.csv", "id,a,b\nn,0.5,0.5\n");
            ToolRun.Succeeds("train", Folder.Write("runs.csv", Wings.Generate(30).LongTable()), "-o", Folder["model.zip"]);
        }

        internal TempFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
