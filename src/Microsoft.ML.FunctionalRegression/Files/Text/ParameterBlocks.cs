using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>A file of runs one below another, each after a line such as "# gap=1.5", parted into its numbers and its parameters.</summary>
/// <param name="Numbers">The file with the lines of parameters left blank.</param>
/// <param name="Starts">The first line of each run's numbers.</param>
/// <param name="Runs">Each run's parameters. One that a run does not give is as in the run before.</param>
internal sealed partial record ParameterBlocks(TextSource Numbers, long[] Starts, OrderedDictionary<string, string>[] Runs)
{
    private const int LongestPreamble = 1 << 17;

    /// <summary>The parameters that only later runs give.</summary>
    public string[] Skipped { get; private init; } = [];

    /// <summary>Null unless the parameters differ among the runs, or a model was trained on such a file.</summary>
    public static ParameterBlocks? Find(TextSource source, CurveFileOptions options)
    {
        if (options is { Layout: CurveFileLayout.Wide } or { FooterRows: not null } || source.Form == NumPyArray.Form)
            return null;
        List<(long Start, OrderedDictionary<string, string> Parameters)> runs = [];
        OrderedDictionary<string, string> current = [];
        HashSet<string> preamble = [];
        HashSet<long> blanked = [];
        (bool isPending, long characters) = (false, 0);
        using StreamReader reader = source.Open();
        for (long line = 1; source.ReadLine(reader, line) is { } text; line++)
        {
            if (runs.Count == 0 && (characters += text.Length) > LongestPreamble)
                return null;
            if (line <= options.SkipLines)
                continue;
            if (HeaderFinder.IsValue(FirstCell().Match(text).Value))
            {
                if (isPending)
                    runs.Add((line, new(current)));
                if (runs.Count == 0 || runs.Count > FileLimits.SampleFiles)
                    return null;
                isPending = false;
            }
            else if (TryAdd(text, current, options.DecimalMark ?? '.'))
            {
                isPending = blanked.Add(line);
            }
            else if (runs.Count == 0 ? !preamble.Add(text) : preamble.Contains(text))
            {
                blanked.Add(line);
            }
        }

        string[] names = [.. runs.FirstOrDefault().Parameters?.Keys.Where(IsWanted) ?? []];
        bool IsWanted(string name) =>
            options is { Memory.HadBlocks: true, FeaturesPath: null }
            || (runs.DistinctBy(run => run.Parameters[name]).Count() > 1 && !CountsRuns(name, runs.Select(run => run.Parameters[name])));
        if (names.Length == 0)
            return null;
        return new(
            source.Without(blanked),
            [.. runs.Select(run => run.Start)],
            [.. runs.Select(run => new OrderedDictionary<string, string>(run.Parameters.Where(given => names.Contains(given.Key))))]
        )
        {
            Skipped = [.. current.Keys.Except(runs[0].Parameters.Keys)],
        };
    }

    /// <summary>Each run's id: the parameter of that name, or else its number.</summary>
    public string[] Ids(string idName) => [.. Runs.Select((run, i) => run.GetValueOrDefault(idName) ?? $"{i + 1}")];

    /// <summary>The parameters as a table of features, with each run on the line where it starts.</summary>
    public TextSource AsTable(string idName)
    {
        List<string[]> columns = [[idName, .. Ids(idName)], .. Runs[0].Keys.Where(name => name != idName).Select(Column)];
        var text = new StringBuilder().AppendJoin('\t', columns.Select(column => column[0]));
        for (int run = 0; run < Runs.Length; run++)
        {
            text.Append('\n', (int)(Starts[run] - (run == 0 ? 1 : Starts[run - 1])));
            text.AppendJoin('\t', columns.Select(column => column[run + 1]));
        }

        return Numbers.WithCells(text.ToString());
    }

    private static bool CountsRuns(string name, IEnumerable<string> values) =>
        (HeaderName.RowNumber().IsMatch(name) || HeaderName.Same(name, "step") || HeaderName.Same(name, "block"))
        && HeaderFinder.Counts(values);

    private static bool TryAdd(string line, OrderedDictionary<string, string> parameters, char decimalMark)
    {
        const int LongestLine = 2_000;
        if (line.Length > LongestLine)
            return false;
        bool isSpice = line.StartsWith("Step Information:", StringComparison.Ordinal);
        MatchCollection settings = (line.Contains('=') ? Assignment() : LabelledNumber()).Matches(line);
        foreach (Match setting in settings)
        {
            string value = setting.Groups["value"].Value;
            parameters[setting.Groups["name"].Value] = isSpice ? FromSpice(value, decimalMark) : value;
        }

        return settings.Count > 0;
    }

    /// <summary>A circuit simulator writes 4.7K, 10n and 1Meg, and its M is milli.</summary>
    private static string FromSpice(string value, char decimalMark)
    {
        Match quantity = Quantity().Match(value);
        string suffix = quantity.Groups["unit"].Value.Replace('\u00B5', 'u').Replace('\u03BC', 'u').ToUpperInvariant();
        int place = Array.IndexOf(["F", "P", "N", "U", "M", "", "K", "MEG", "G", "T"], suffix);
        string number = quantity.Groups["number"].Value.Replace('.', decimalMark);
        return place < 0 || suffix == "" ? value : string.Create(CultureInfo.InvariantCulture, $"{number}e{3 * (place - 5)}");
    }

    [GeneratedRegex(@"[^\s,;|""]+(,[0-9]+(?=[\s;]))?")]
    private static partial Regex FirstCell();

    // A word after the number is its unit, unless it starts the next assignment.
    [GeneratedRegex(
        """
            (?<name>\p{L}[\w.]*([ ]?(\([^()=]*\)|\[[^\[\]=]*\]))?)[ \t]*=[ \t]*"?
            (?<value>[-+]?[0-9.][^\s,;="()]*(,[0-9][^\s,;="()]*)?
                     ([ ][\p{L}°%][^\s,;="()]{0,7}(?![^\s,;"]|\s*[=(\[]))?
                   | (?>[^\s,;="()]+)(?![ ]*=))
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Assignment();

    [GeneratedRegex(
        @"(?<name>\p{L}[\w.]*( ?(\([^()]*\)|\[[^\[\]]*\]))?):[ \t]*"
            + @"(?<value>[-+]?[0-9][0-9.]*(,[0-9]+)?([eE][-+]?[0-9]+)?( ?[\p{L}°%]{1,8})?)(?=[\s,;]|$)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex LabelledNumber();

    [GeneratedRegex(@"^(?<number>(?>[-+]?[0-9.,]+([eE][-+]?[0-9]+)?)) ?(?<unit>([\p{L}°%].*)?)$", RegexOptions.ExplicitCapture)]
    private static partial Regex Quantity();

    /// <summary>A parameter's header and cells. A unit goes into the header, so it must be the same in every run.</summary>
    private string[] Column(string name)
    {
        string[] cells = [.. Runs.Select(run => run[name])];
        Match[] quantities = Array.ConvertAll(cells, cell => Quantity().Match(cell));
        if (!quantities.All(quantity => quantity.Success))
            return [name, .. cells];
        string unit = quantities[0].Groups["unit"].Value;
        if (Array.FindIndex(quantities, quantity => quantity.Groups["unit"].Value != unit) is >= 0 and int odd)
            throw Numbers.Error(
                Starts[odd],
                $"this run has {name}={CellText.Quote(cells[odd])}, and the first has {CellText.Quote(cells[0])}. Write them in one unit."
            );
        return [unit == "" ? name : $"{name} ({unit})", .. quantities.Select(quantity => quantity.Groups["number"].Value)];
    }
}
