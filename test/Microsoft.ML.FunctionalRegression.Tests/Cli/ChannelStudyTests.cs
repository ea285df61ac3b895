using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Tests.Files;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

/// <summary>Lift tells only of a, drag only of b, and the scalar stall of both.</summary>
public sealed class ChannelStudyTests : IDisposable
{
    private const string Outputs = "lift@0,lift@1,lift@2,lift@3,drag@0,drag@5,drag@10,stall";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_study_names_the_outputs()
    {
        string model = Train(1);
        ToolRun indices = ToolRun.Succeeds("sensitivity", model, "--report", _folder["report.html"]);
        Assert.Equal(["channel", "feature", "t", "first", "total"], indices.Rows[0]);
        IEnumerable<string[]> leading = indices.Rows[1..].Where((row, i) => row[2] == "" && indices.Column("first")[i] > 0.7);
        Assert.Equal(["lift a", "drag b", "stall a"], leading.Select(row => $"{row[0]} {row[1]}"));
        Assert.Equal(["drag", "a", "drag.peak"], ToolRun.Succeeds("sensitivity", model, "--quantities", "drag.peak").Rows[1][..3]);

        string rows = _folder.Write("new.csv", "id,a,b\nx,0.5,0.25\n");
        ToolRun quantities = ToolRun.Succeeds("predict", model, rows, "--quantities", "drag.peak,stall");
        Assert.Equal(["id", "channel", "quantity"], quantities.Rows[0][..3]);
        Assert.Equal([1.25, 1.25], quantities.Column("estimate"), (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Contains("like 'drag.peak'", ToolRun.Of("predict", model, rows, "--quantities", "peak").Error);

        ToolRun effect = ToolRun.Succeeds("effect", model, "--feature", "a", "--from", "0.25", "--to", "0.75");
        Assert.Equal(["stall", ""], effect.Rows[^1][..2]);
        Assert.Equal([0, 0.5, 1, 1.5, 0, 0, 0, 1], effect.Column("estimate"), (a, b) => Math.Abs(a - b) < 0.03);

        string[] aim = ["--maximize", "stall", "--require", "drag.peak<=1.5", "--training-data", _folder["runs.csv"]];
        ToolRun run = ToolRun.Succeeds(["suggest", model, .. aim, "--report", _folder["report.html"]]);
        Assert.InRange(run.Column("a")[0], 0.9, 1);
        Assert.InRange(run.Column("b")[0], 0.44, 0.5);
    }

    [Fact]
    public void Inference_and_targets_use_every_output_whatever_its_unit()
    {
        double[] Answers(double unit)
        {
            string model = Train(unit);
            string measured = _folder.Write("measured.csv", $"id,{Outputs}\nm,{Values(0.3, 0.6, unit, new Random(2))}\n");
            ToolRun run = ToolRun.Succeeds("suggest", model, "--target", measured);
            return [.. ToolRun.Succeeds("infer", model, measured).Column("estimate"), run.Column("a")[0], run.Column("b")[0]];
        }

        double[] plain = Answers(1);
        Assert.Equal([0.3, 0.6, 0.3, 0.6], plain, (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Equal(plain, Answers(1024), (a, b) => Math.Abs(a - b) < 1e-3);

        // Lift alone leaves b open.
        ToolRun partial = ToolRun.Succeeds("infer", _folder["model.zip"], _folder.Write("lift.csv", "id,lift@1,lift@3\nm,1.3,3.9\n"));
        Assert.InRange(partial.Column("upper")[1] - partial.Column("lower")[1], 0.7, 1.2);
    }

    private static string Values(double a, double b, double unit, Random random)
    {
        double[] values = [0, 1 + a, 2 + (2 * a), 3 + (3 * a), 0.5, 1 + b, b, (2 * a) + b];
        IEnumerable<double> noisy = values.Select((value, i) => Normal.Sample(random, value, 0.01) * (i is >= 4 and < 7 ? unit : 1));
        return string.Join(',', noisy.Select(value => FormattableString.Invariant($"{value}")));
    }

    private string Train(double unit)
    {
        var random = new Random(1);
        string Row(int row, double a, double b) => FormattableString.Invariant($"r{row},{a},{b},{Values(a, b, unit, random)}\n");
        string rows = string.Concat(Enumerable.Range(0, 30).Select(row => Row(row, random.NextDouble(), random.NextDouble())));
        string data = _folder.Write("runs.csv", $"id,a,b,{Outputs}\n{rows}");
        ToolRun.Succeeds("train", data, "--outputs", "lift,drag,stall", "--model", "flm", "-o", _folder["model.zip"]);
        return _folder["model.zip"];
    }
}
