using System.CommandLine;
using System.CommandLine.Invocation;
using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Cli.Commands;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Cli;

/// <summary>Parses the command line, runs one command, and turns what goes wrong into a line and an exit code.</summary>
internal static partial class Tool
{
    private const int BadInput = 1;
    private const int BadUsage = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] args, Terminal terminal)
    {
        var verbose = new Option<bool>("--verbose")
        {
            Description = "Show the library's whole log, and where an error came from.",
            Recursive = true,
        };
        var root = new RootCommand("Predict whole curves, with their uncertainty, from tables of features.") { verbose };
        foreach (
            ToolCommand command in new ToolCommand[]
            {
                new TrainCommand(),
                new PredictCommand(),
                new EvaluateCommand(),
                new CrossValidateCommand(),
                new InspectCommand(),
                new ExportCommand(),
                new SensitivityCommand(),
                new EffectCommand(),
                new InferCommand(),
                new SuggestCommand(),
                new ExploreCommand(),
            }
        )
        {
            // On a thread of its own, so that Ctrl-C can end the process even where the work does not look at its token.
            command.SetAction(
                (parsed, token) => Task.Run(() => Run(command, parsed, terminal, parsed.GetValue(verbose), token), CancellationToken.None)
            );
            root.Add(command);
        }

        ParseResult result = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        string[] errors =
            FlagWithoutValue(args, [.. root.Options, .. result.CommandResult.Command.Options]) is { } bare ? [bare]
            : result.Action is ParseErrorAction && args.Length > 0 ? [.. result.Errors.Select(error => error.Message).Distinct()]
            : [];
        if (errors.Length > 0)
        {
            string help = result.CommandResult.Command == root ? "funcreg --help" : $"funcreg {result.CommandResult.Command.Name} --help";
            terminal.Say($"error: {string.Join(' ', errors)} See '{help}'.");
            return BadUsage;
        }

        using TextWriter output = Terminal.Text(terminal.Output);
        return await result.InvokeAsync(new InvocationConfiguration { Output = output, Error = terminal.Error });
    }

    // The parser takes whatever follows a flag for its value, even the next flag.
    private static string? FlagWithoutValue(string[] args, Option[] options)
    {
        Option? Named(string word) => Array.Find(options, option => option.Name == word || option.Aliases.Contains(word));
        bool IsFlag(string word) => Named(word) is not null || word is ['-', '-', >= 'a' and <= 'z', ..];
        return args.TakeWhile(word => word != "--")
            .Zip(args.Skip(1), (flag, next) => (flag, next))
            .Where(pair => Named(pair.flag)?.Arity.MinimumNumberOfValues > 0 || Named(pair.flag)?.ValueType == typeof(string[]))
            .Where(pair => IsFlag(pair.next))
            .Select(pair => $"{pair.flag} needs a value before {pair.next}. If that is its value, write {pair.flag}={pair.next}.")
            .FirstOrDefault();
    }

    private static int Run(ToolCommand command, ParseResult parsed, Terminal terminal, bool verbose, CancellationToken cancellation)
    {
        var ml = new MLContext(seed: 0);
        ml.Log += (_, entry) =>
        {
            if (entry.Kind >= ChannelMessageKind.Warning)
                terminal.Warn(entry.RawMessage);
            else if (verbose && entry.Kind == ChannelMessageKind.Info)
                terminal.Say(FlagNames.In(entry.RawMessage));
        };

        try
        {
            command.Execute(new Invocation(parsed, ml, terminal, cancellation));
            return 0;
        }
        catch (Exception error)
        {
            if (cancellation.IsCancellationRequested)
            {
                terminal.Say("Cancelled.");
                return Interrupted;
            }

            terminal.Say($"error: {Explain(error)}");
            if (verbose)
                terminal.Error.WriteLine(error);
            return error is UsageException ? BadUsage : BadInput;
        }
    }

    // ML.NET and the thread pool wrap the exception that knows the cause.
    private static string Explain(Exception error) =>
        error.GetBaseException() switch
        {
            FileNotFoundException { FileName: { } path } => $"there is no file {path}.",
            InsufficientMemoryException cause => FlagNames.In(cause.Message),
            OutOfMemoryException => "there is not enough memory. Use fewer curves, points or samples, or set inducingCount in --options.",
            var cause => FlagNames.In(ParameterName().Replace(cause.Message, "")),
        };

    [GeneratedRegex(@" \(Parameter '[^']*'\)")]
    private static partial Regex ParameterName();
}
