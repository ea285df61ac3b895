using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.ML.FunctionalRegression.Cli;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Tests.Cli;

/// <summary>One run of funcreg inside the test process.</summary>
internal sealed record ToolRun(int ExitCode, string Output, string Error)
{
    public string[][] Rows => [.. Output.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    public JsonNode Json => JsonNode.Parse(Output);

    public static ToolRun Of(params string[] args)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int code = Task.Run(() => Tool.RunAsync(args, new Terminal(output, error, isInteractive: false))).GetAwaiter().GetResult();
        return new(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public static ToolRun Succeeds(params string[] args)
    {
        ToolRun run = Of(args);
        Assert.True(run.ExitCode == 0, run.Error);
        return run;
    }

    /// <summary>The tool as a process of its own, for signals.</summary>
    public static Process Start(params string[] args) =>
        Process.Start(new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. args]) { RedirectStandardError = true });

    /// <summary>A wide table of smooth curves on three points, with features x and z.</summary>
    public static string Table(int rows) =>
        "id,x,z,0,0.5,1\n"
        + string.Concat(
            Enumerable
                .Range(0, rows)
                .Select(i =>
                {
                    double x = i * 7 % rows / (double)rows,
                        z = i % 3;
                    return string.Create(
                        CultureInfo.InvariantCulture,
                        $"c{i},{x},{z},{x + (0.01 * Math.Sin(i * i))},{Math.Sin(2 * x) + z},{(x * x) - z}\n"
                    );
                })
        );

    public double[] Column(string name)
    {
        string[][] rows = Rows;
        int column = Array.IndexOf(rows[0], name);
        return [.. rows.Skip(1).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];
    }
}
