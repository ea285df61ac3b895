using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.ML.FunctionalRegression.Tests.Cli;
using Microsoft.ML.FunctionalRegression.Tests.Files;
using Xunit.Abstractions;

namespace Microsoft.ML.FunctionalRegression.Tests.Channels;

/// <summary>The recipe of docs/outputs.md for cheap and expensive runs.</summary>
public class FidelityTests(ITestOutputHelper output)
{
    private static readonly double[] Times = [0, 0.2, 0.4, 0.6, 0.8, 1];

    [Fact]
    public void Coarse_runs_improve_the_fine_ones_whose_band_holds()
    {
        using var folder = new TempFolder();
        string header = $"fidelity,a,b,{string.Join(',', Times.Select(Cell))}\n";
        string fine = Runs(10, isFine: true, seed: 1);
        string unseen = folder.Write("unseen.csv", header + Runs(100, isFine: true, seed: 2));
        JsonNode Metrics(string rows)
        {
            string saved = ToolRun.Succeeds("train", folder.Write("runs.csv", header + rows), "-o", folder["model.zip"]).Error;
            JsonNode metrics = ToolRun.Succeeds("evaluate", folder["model.zip"], unseen, "--json").Json;
            output.WriteLine($"{saved.Split('\n')[^2]} Fine runs: RMSE {metrics["rmse"]}, coverage {metrics["coverage"]}");
            return metrics;
        }

        JsonNode alone = Metrics(fine);
        JsonNode both = Metrics(fine + Runs(60, isFine: false, seed: 3));
        Assert.InRange((double)both["rmse"] / (double)alone["rmse"], 0, 0.5);
        Assert.InRange((double)both["coverage"], 0.85, 1);
    }

    private static string Cell(double value) => value.ToString(CultureInfo.InvariantCulture);

    // The coarse solver damps the response and drifts with one input.
    private static string Runs(int count, bool isFine, int seed)
    {
        var random = new Random(seed);
        return string.Concat(
            Enumerable.Range(0, count).Select(_ =>
            {
                (double a, double b) = (random.NextDouble(), random.NextDouble());
                double Exact(double t) => Math.Sin((5 * a) + (3 * t)) * Math.Exp(-2 * b * t) + Math.Cos(4 * b);
                IEnumerable<double> curve = Times.Select(t => isFine ? Exact(t) : (0.85 * Exact(t)) + (0.3 * a * t) - 0.1);
                return $"{(isFine ? "fine" : "coarse")},{string.Join(',', curve.Prepend(b).Prepend(a).Select(Cell))}\n";
            })
        );
    }
}
