using System.Text.Json.Nodes;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Tests.Files;
using static Microsoft.ML.FunctionalRegression.Tests.Cli.ToolRun;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

public sealed class AssessmentTests : ToolTests
{
    [Theory]
    [InlineData("krfd", "calibrated")]
    [InlineData("krfd", "posterior")]
    [InlineData("krsfd", "posterior")]
    [InlineData("flm", "posterior")]
    [InlineData("krr", "posterior")]
    public void What_inspect_prints_trains_the_same_model_again(string method, string uncertainty)
    {
        string data = Folder.Write("data.csv", Table(24)),
            again = Folder["again.zip"];
        Succeeds(
            "train",
            data,
            "-o",
            Model,
            "--model",
            method,
            "--options",
            Folder.Write(
                "first.json",
                $$"""
                { "uncertainty": "{{uncertainty}}", "band": "simultaneous", "confidenceLevel": 0.8, "seed": 7, "tuningTimeBudget": 60 }
                """
            )
        );
        ToolRun inspected = Succeeds("inspect", Model);
        Assert.Equal(
            (method, "simultaneous", 0.8),
            ((string)inspected.Json["model"], (string)inspected.Json["band"], (double)inspected.Json["confidenceLevel"])
        );
        Assert.Matches(@"(?s)held-out RMSE.*Noise variance.*%  x", inspected.Error);

        Succeeds("train", data, "-o", again, "--options", Folder.Write("learned.json", inspected.Output));
        Assert.Equal(inspected.Output, Succeeds("inspect", again).Output);
        ToolRun before = Succeeds("predict", Model, data, "--samples", "1"),
            after = Succeeds("predict", again, data, "--samples", "1");

        // Calibration allows for the optimism of tuning, of which the second fit did none.
        foreach (string column in uncertainty == "posterior" ? new[] { "mean", "upper", "sample1" } : ["mean"])
            Assert.Equal(before.Column(column), after.Column(column), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Cross_validation_pools_what_train_and_evaluate_give_fold_by_fold()
    {
        string[] lines = Table(20).TrimEnd().Split('\n');
        string Part(Func<int, bool> keep) => Folder.Write("part.csv", string.Join('\n', lines.Where((_, i) => i == 0 || keep(i - 1))));
        double squares = 0,
            inside = 0;
        for (int fold = 0; fold < 3; fold++)
        {
            Succeeds("train", Part(row => row % 3 != fold), "-o", Model);
            JsonNode part = Succeeds("evaluate", Model, Part(row => row % 3 == fold), "--json").Json;
            squares += Math.Pow((double)part["rmse"], 2) * (double)part["observations"];
            inside += (double)part["coverage"] * (double)part["observations"];
        }

        JsonNode pooled = Succeeds("cv", Part(_ => true), "--folds", "3", "--json", "--report", Folder["report.html"]).Json;
        Assert.Equal(Math.Sqrt(squares / 60), (double)pooled["rmse"], 1e-6);
        Assert.Equal(inside / 60, (double)pooled["coverage"], 1e-12);
        Assert.Equal(["mae", "rmse", "r2", "meanCorrelation", "coverage"], pooled.AsObject().Select(entry => entry.Key).Take(5));
        Assert.Contains("3-fold cross-validation on part.csv", File.ReadAllText(Folder["report.html"]));
    }

    [Theory]
    [InlineData("x,g,1\n0,a,0\n2,a,0\n-0,b,0\n3,c,0\n4,b,0", null, null, new[] { 0, 1, 2, 0, 1 })]
    [InlineData("x,1\n0,0\n2,0\n-0,0\n3,0\n4,0", null, null, new[] { 0, 1, 0, 2, 0 })]
    [InlineData("x,1\n1,0\n1,0\n2,0\n2,0", null, null, new[] { 0, 1, 2, 0 })]
    [InlineData("x,g,1\n0,a,0\n2,a,0\n1,b,0\n3,c,0\n4,b,0", "g", null, new[] { 0, 0, 1, 2, 1 })]
    [InlineData("x,f,1\n0,K,0\n2,K,0\n1,O,0\n3,C,0\n4,O,0", null, "f", new[] { 0, 0, 1, 2, 1 })]
    [InlineData("id,x,t,y\nd,1,0,0\nc,1,0,0\nd,1,1,0\nb,2,0,0\na,3,0,0", null, null, new[] { 0, 0, 1, 2 })]
    [InlineData("x,g,1\n0,a,0\n1,b,0\n0,c,0\n3,d,0\n4,c,0", "g", null, new[] { 0, 1, 0, 2, 0 })]
    [InlineData("x,g,1\n0,a,0\n1,b,0\n0,c,0\n3,b,0\n4,c,0", "g", null, new[] { 0, 1, 2, 1, 2 })]
    public void Folds_are_dealt_in_order_of_first_appearance(string table, string? group, string? formula, int[] folds) =>
        Assert.Equal(
            folds,
            FoldRule
                .Assign(
                    new MLContext(),
                    LoadedFile.Of(table, new() { GroupColumn = group, TextColumns = formula is null ? [] : [formula] }).Data,
                    formula,
                    3
                )
                .Folds
        );

    [Fact]
    public void Repeats_give_the_same_error_in_a_long_file_as_in_a_wide_one()
    {
        // Each sample has an offset that its feature does not explain, and that only its own repeats would give away.
        var random = new Random(1);
        var samples = Enumerable.Range(0, 14).Select(_ => (X: random.Next(1000), Offset: random.Next(1000))).ToArray();
        var runs = Enumerable.Range(0, 28).Select(run => (Id: $"run{run}", samples[run / 2].X, Y: samples[run / 2].Offset + run % 2));
        string wide = string.Concat(runs.Select(run => $"{run.Id},{run.X},{run.Y},{run.Y + 9}\n"));
        string tall = string.Concat(runs.Select(run => $"{run.Id},{run.X},0,{run.Y}\n{run.Id},{run.X},1,{run.Y + 9}\n"));
        double Rmse(string text) => (double)Succeeds("cv", Folder.Write("data.csv", text), "--model", "krr", "--json").Json["rmse"];

        Assert.Equal(Rmse("id,x,0,1\n" + wide), Rmse("id,x,t,y\n" + tall), 1e-6);
    }

    [Fact]
    public void A_zero_weight_leaves_a_curve_out()
    {
        string table = string.Concat(Table(20).TrimEnd().Split('\n').Select((line, i) => $"{line},{(i == 0 ? "w" : "1")}\n"));
        double Rmse(string text)
        {
            Succeeds("train", Folder.Write("train.csv", text), "-o", Model, "--weight", "w");
            return (double)Succeeds("evaluate", Model, Folder.Write("test.csv", Table(11)), "--json").Json["rmse"];
        }

        Assert.Equal(Rmse(table), Rmse(table + "bad,0.5,1,900,900,900,0\n"), 1e-6);
    }

    [Fact]
    public void A_metric_that_is_undefined_is_null()
    {
        string data = Folder.Write("data.csv", "x,1\n1,2\n2,4\n3,7\n4,8");
        Succeeds("train", data, "-o", Model);
        Assert.Contains("\"meanCorrelation\": null", Succeeds("evaluate", Model, data, "--json").Output);
        Assert.Matches("Mean correlation +undefined", Succeeds("evaluate", Model, data).Output);
    }

    [SkippableTheory]
    [InlineData("tecator", 0.5147)]
    [InlineData("canadian_weather", 6.907)]
    public void On_real_data_the_tool_beats_the_mean_curve(string name, double meanCurveRmse)
    {
        string data = TestPaths.Shared($"data/{name}/data.csv");
        JsonNode metrics = Succeeds("cv", data, "--json").Json;
        Assert.InRange((double)metrics["rmse"], 0, meanCurveRmse);

        Succeeds("train", data, "-o", Model);
        double[] measured = [.. new MLContext().Data.LoadCurves(data).GetColumn<double[]>("Label").SelectMany(curve => curve)];
        double[] predicted = Succeeds("predict", Model, data).Column("mean");
        Assert.Equal(measured.Length, predicted.Length);
        Assert.InRange(Math.Sqrt(measured.Zip(predicted, (a, b) => (a - b) * (a - b)).Average()), 0, meanCurveRmse);
    }
}
