using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>Where a study's table and its charts go.</summary>
internal sealed class ResultFlags
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the CSV. The default is standard output.",
    };
    private readonly Option<string> _report = new("--report")
    {
        HelpName = "FILE.html",
        Description = "Write charts as one page that works offline.",
    };

    public void AddTo(System.CommandLine.Command command)
    {
        command.Add(_output);
        command.Add(_report);
    }

    /// <summary>Checks both files before any work is done. A null table goes to standard output.</summary>
    public (OutputFile? Table, OutputFile? Report) Open(Invocation run, string?[] inputs) =>
        (run.Table(_output, inputs), run.Output(_report, inputs));
}
