using System.CommandLine;
using System.Net;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli;

/// <summary>One run of a command: its arguments, and what it works with.</summary>
internal sealed record Invocation(ParseResult Parsed, MLContext ML, Terminal Terminal, CancellationToken Cancellation)
{
    // No program that expects one of these could open CSV.
    private static readonly string[] BinaryEndings =
    [
        ".npy", ".npz", ".xlsx", ".xlsb", ".ods", ".parquet", ".feather", ".h5", ".hdf5", ".nc", ".mat", ".pkl", ".rds", ".gz",
    ];

    private readonly Dictionary<string, string> _flagOfOutput = [];

    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public string Get(Argument<string> argument) => Parsed.GetRequiredValue(argument);

    /// <summary>The one way in which commands read curves or features. It says what was read.</summary>
    public IDataView Load(IReadOnlyList<string> paths, CurveFileOptions options)
    {
        IDataView data = ML.Data.LoadCurves(paths, options, out CurveFileSummary summary);
        Terminal.Say(summary.Description);
        return data;
    }

    /// <summary>Checks the file that a flag names for output, before any work is done.</summary>
    public OutputFile? Output(Option<string> flag, params string?[] inputs)
    {
        if (Get(flag) is not { } path)
            return null;
        var file = new OutputFile(path, inputs.OfType<string>(), Terminal.Output, Cancellation);
        return file.Replaced is not { } replaced || _flagOfOutput.TryAdd(replaced, flag.Name)
            ? file
            : throw new UsageException($"{_flagOfOutput[replaced]} and {flag.Name} must name different files.");
    }

    /// <summary>As <see cref="Output"/>, for a file whose name must not promise another format than CSV.</summary>
    public OutputFile? CsvFile(Option<string> flag, string?[] inputs) =>
        Output(flag, inputs) is var file && Path.GetExtension(file?.Name) is { } ending && BinaryEndings.Contains(ending.ToLowerInvariant())
            ? throw new UsageException($"{flag.Name} writes CSV, not {ending}. Name a .csv file, and convert that.")
            : file;

    /// <summary>As <see cref="CsvFile"/>, for a command's main table. Null, which - also gives, stands for standard output.</summary>
    public OutputFile? Table(Option<string> flag, string?[] inputs) => Get(flag) == "-" ? null : CsvFile(flag, inputs);

    /// <summary>Writes a page, if one was asked for. The library's warnings in it are reworded as they are on the terminal.</summary>
    public void WritePage(OutputFile? file, Func<string> html, IEnumerable<string>? warnings = null)
    {
        if (file is null)
            return;
        string page = html();
        foreach (string warning in warnings ?? [])
            page = page.Replace(WebUtility.HtmlEncode(warning), WebUtility.HtmlEncode(FlagNames.In(warning)), StringComparison.Ordinal);
        file.Write(stream =>
        {
            using StreamWriter writer = Terminal.Text(stream);
            writer.Write(page);
        });
        Terminal.Say($"Wrote {file.Name}.");
    }
}
