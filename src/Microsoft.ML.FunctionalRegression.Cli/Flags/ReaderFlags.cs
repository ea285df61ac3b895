using System.CommandLine;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>DATA, and the flags that say how to read it.</summary>
internal sealed class ReaderFlags
{
    private static readonly Flag[] All =
    [
        Names("--ignore", nameof(CurveFileOptions.IgnoreColumns), "Columns to leave out.", (options, names) =>
            options.IgnoreColumns = names
        ),
        Text(
            "--features",
            nameof(CurveFileOptions.FeaturesPath),
            "FILE",
            "Take the features from a second file, joined by id or by row.",
            (options, path) => options.FeaturesPath = path
        ),
        Text("--sheet", nameof(CurveFileOptions.Sheet), "NAME", "The sheet of a workbook, or the array of an .npz.", (options, name) =>
            options.Sheet = name
        ),
        Text("--features-sheet", nameof(CurveFileOptions.FeaturesSheet), "NAME", "The sheet of --features.", (options, name) =>
            options.FeaturesSheet = name
        ),
        Text("--layout", nameof(CurveFileOptions.Layout), "wide|long|transposed", "How DATA arranges its curves.", (options, name) =>
            options.Layout = Layout(name)
        ),
        Text("--id", nameof(CurveFileOptions.IdColumn), "COLUMN", "The column that names the curves.", (options, name) =>
            options.IdColumn = name
        ),
        Names(
            "--point-columns",
            nameof(CurveFileOptions.PointColumns),
            "The columns of points (t) in a long or transposed file.",
            (options, names) => options.PointColumns = names
        ),
        Text(
            "--value-column",
            nameof(CurveFileOptions.ValueColumn),
            "COLUMN",
            "The column of values (y) in a long file, or in each file of a folder.",
            (options, name) => options.ValueColumn = name
        ),
        Text(
            "--curve-prefix",
            nameof(CurveFileOptions.CurvePrefix),
            "TEXT",
            "What precedes the number in a wide file's headers, as X in X850.",
            (options, text) => options.CurvePrefix = text
        ),
        Text(
            "--separator",
            nameof(CurveFileOptions.Separator),
            "CHARACTER",
            "What is between cells: a character, tab or space.",
            (options, text) => options.Separator = Character("--separator", text)
        ),
        Text("--decimal", nameof(CurveFileOptions.DecimalMark), "point|comma", "The decimal mark.", (options, text) =>
            options.DecimalMark = Character("--decimal", text)
        ),
        Text("--dates", nameof(CurveFileOptions.DateOrder), "day-first|month-first|none", "How to read 01/02/2024.", (options, name) =>
            options.DateOrder = Dates(name)
        ),
        Text("--encoding", nameof(CurveFileOptions.Encoding), "NAME", "The code page, such as windows-1251 or gbk.", (options, name) =>
            options.Encoding = name
        ),
        Names(
            "--missing",
            nameof(CurveFileOptions.MissingValues),
            "Further cells that mean \"not measured\", such as -999.",
            (options, cells) => options.MissingValues = cells
        ),
        Count("--skip-lines", nameof(CurveFileOptions.SkipLines), "The number of lines above the header.", (options, count) =>
            options.SkipLines = count
        ),
        Count(
            "--header-rows",
            nameof(CurveFileOptions.HeaderRows),
            "The number of header rows. The first names the columns.",
            (options, count) => options.HeaderRows = count
        ),
        Count("--footer-rows", nameof(CurveFileOptions.FooterRows), "The number of rows at the end that are not data.", (options, count) =>
            options.FooterRows = count
        ),
    ];

    private readonly Argument<string[]> _data = new("DATA")
    {
        Description = "A table of curves as text, gzip, a workbook or a NumPy array; or a folder, pattern or list of files, one a curve.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly (Option Option, Action<ParseResult, CurveFileOptions> Apply)[] _flags = [.. All.Select(flag => flag.Create())];
    private string? _path;
    private bool _isAlone;

    /// <summary>The flag that sets a property of <see cref="CurveFileOptions"/>.</summary>
    public static string? FlagOf(string property) => Array.Find(All, flag => flag.Property == property)?.Name;

    public void AddTo(System.CommandLine.Command command, bool withData = true)
    {
        if (withData)
            command.Add(_data);
        foreach ((Option option, _) in _flags)
            command.Add(option);
    }

    /// <summary>The same flags, for another file than DATA.</summary>
    public ReaderFlags For(string path)
    {
        var other = (ReaderFlags)MemberwiseClone();
        other._path = path;
        return other;
    }

    /// <summary>As <see cref="For"/>, for a file that --features is not meant for, such as a target.</summary>
    public ReaderFlags Alone(string path)
    {
        ReaderFlags other = For(path);
        other._isAlone = true;
        return other;
    }

    /// <summary>What messages and titles call DATA: its path, or the folder of its several files.</summary>
    public string Path(Invocation run) =>
        Paths(run) is [var only]
            ? System.IO.Path.TrimEndingDirectorySeparator(only)
            : System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(Paths(run)[0])) ?? "";

    public string?[] Inputs(Invocation run) => [.. Paths(run), Apply(run, new()).FeaturesPath];

    /// <summary>Reads DATA with these options and the flags', and says what was read.</summary>
    public IDataView Load(Invocation run, CurveFileOptions options)
    {
        if (Paths(run).Any(string.IsNullOrWhiteSpace))
            throw new UsageException("DATA must name a file.");

        // DATA takes any number of words, so the parser leaves a misspelt flag among them.
        if (Paths(run).FirstOrDefault(path => path is ['-', _, ..] && !System.IO.Path.Exists(path)) is { } flag)
            throw new UsageException($"there is no flag '{flag}'. See 'funcreg {run.Parsed.CommandResult.Command.Name} --help'.");
        return run.Load(Paths(run), Apply(run, options));
    }

    public void RequireValues(Invocation run, IDataView data)
    {
        if (data.Has("Label") || data.Schema.GetChannelNames().Count > 0)
            return;
        throw new FormatException(
            $"{Path(run)} has no measured curves. A wide file has a number as the header of each point (see --curve-prefix), "
                + "a long file has columns t and y (see --point-columns and --value-column), "
                + "and for a column a curve there is --layout transposed. Several outputs go by their names (see train --outputs)."
        );
    }

    private static Flag Text(string name, string property, string placeholder, string description, Action<CurveFileOptions, string> set) =>
        Of(name, property, placeholder, description, set);

    private static Flag Count(string name, string property, string description, Action<CurveFileOptions, int?> set) =>
        Of(name, property, "N", description, set);

    private static Flag Names(string name, string property, string description, Action<CurveFileOptions, string[]> set) =>
        Of<string[]>(name, property, "a,b", description, (options, lists) => set(options, CommaList.Split(lists)));

    private static Flag Of<T>(string name, string property, string placeholder, string description, Action<CurveFileOptions, T> set) =>
        new(name, property, () =>
        {
            var option = new Option<T>(name) { Description = description, HelpName = placeholder };
            void Apply(ParseResult parsed, CurveFileOptions options)
            {
                if (parsed.GetValue(option) is { } value)
                    set(options, value);
            }

            return (option, Apply);
        });

    private static CurveFileLayout Layout(string name) =>
        name.ToLowerInvariant() switch
        {
            "wide" => CurveFileLayout.Wide,
            "long" => CurveFileLayout.LongForm,
            "transposed" => CurveFileLayout.Transposed,
            _ => throw new UsageException($"--layout must be wide, long or transposed, not '{name}'."),
        };

    private static DateOrder Dates(string name) =>
        name.ToLowerInvariant() switch
        {
            "day-first" or "dmy" => DateOrder.DayFirst,
            "month-first" or "mdy" => DateOrder.MonthFirst,
            "none" => DateOrder.None,
            _ => throw new UsageException($"--dates must be day-first, month-first or none, not '{name}'."),
        };

    private static char Character(string flag, string text) =>
        text switch
        {
            [var only] => only,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            "point" => '.',
            _ => throw new UsageException($"{flag} must be one character, or tab, space, comma, semicolon or point, not '{text}'."),
        };

    private string[] Paths(Invocation run) => _path is null ? run.Parsed.GetRequiredValue(_data) : [_path];

    private CurveFileOptions Apply(Invocation run, CurveFileOptions options)
    {
        foreach ((_, Action<ParseResult, CurveFileOptions> apply) in _flags)
            apply(run.Parsed, options);
        if (_isAlone)
            (options.FeaturesPath, options.FeaturesSheet) = (null, null);
        return options;
    }

    private sealed record Flag(string Name, string Property, Func<(Option, Action<ParseResult, CurveFileOptions>)> Create);
}
