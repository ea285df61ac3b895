using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>What train and cv share: the flags that choose the data and the model.</summary>
internal sealed class TrainingFlags
{
    private readonly Option<string[]> _outputs = new("--outputs")
    {
        HelpName = "a,b",
        Description = "The outputs of a run: prefixes of headers, columns, or values of the column 'channel'.",
    };
    private readonly Option<string> _model = new("--model")
    {
        HelpName = "krfd|krsfd|flm|krr",
        Description = "The method. The default is krsfd for long data, and else krfd.",
    };
    private readonly Option<string> _options = new("--options")
    {
        HelpName = "FILE",
        Description = "JSON with the trainer's options. What it leaves out is learned.",
    };
    private readonly Option<string> _formula = new("--formula")
    {
        HelpName = "COLUMN",
        Description = "Turn a column of chemical formulas into features.",
    };
    private readonly Option<string> _elements = new("--elements")
    {
        HelpName = "FILE",
        Description = "The table of element properties for --formula, in place of the built-in one.",
    };
    private readonly Option<string> _weight = new("--weight")
    {
        HelpName = "COLUMN",
        Description = "Each curve's precision relative to the others.",
    };
    private readonly Option<string> _group = new("--group")
    {
        HelpName = "COLUMN",
        Description = "Curves with the same value here are held out together.",
    };
    private readonly Option<string[]> _categories = new("--categories")
    {
        HelpName = "a,b",
        Description = "Columns that are categories even if they hold numbers.",
    };
    private readonly Option<string> _deviations = DeviationFlag.Create("Values are weighed by them.");
    private readonly ReaderFlags _reader = new();

    public void AddTo(System.CommandLine.Command command)
    {
        Option[] options = [_outputs, _model, _options, _formula, _elements, _weight, _group, _categories, _deviations];
        foreach (Option option in options)
            command.Add(option);
        _reader.AddTo(command);
    }

    public string Path(Invocation run) => _reader.Path(run);

    public string?[] Inputs(Invocation run) => [.. _reader.Inputs(run), run.Get(_options), run.Get(_elements), run.Get(_deviations)];

    /// <summary>Reads the small files first, so that a slip in them is found before a large DATA is read.</summary>
    /// <param name="run">The command line.</param>
    /// <param name="start">An earlier model to start the search from. It also names the method, unless a flag or the options do.</param>
    public TrainingJob Prepare(Invocation run, FittedPipeline? start = null)
    {
        string? formula = run.Get(_formula);
        if (formula is null && run.Get(_elements) is not null)
            throw new UsageException("--elements needs --formula, to name the column of formulas.");
        Method? method = run.Get(_model) is { } name
            ? Method.Named(name) ?? throw new UsageException($"--model must be {Method.Choices}, not '{name}'.")
            : null;
        OptionsFile? file = run.Get(_options) is { } path ? new OptionsFile(path) : null;
        ComponentTable? elements = run.Get(_elements) is { } table ? ComponentTable.Load(table) : null;

        var reading = new CurveFileOptions
        {
            Outputs = CommaList.Split(run.Get(_outputs)),
            StandardDeviations = run.Get(_deviations),
            TextColumns = formula is null ? [] : [formula],
            CategoryColumns = CommaList.Split(run.Get(_categories)),
            WeightColumn = run.Get(_weight) ?? file?.WeightColumn,
            GroupColumn = run.Get(_group) ?? file?.GroupColumn,
        };
        IDataView data = _reader.Load(run, reading);
        _reader.RequireValues(run, data);
        if (!data.Has("Features") && formula is null)
        {
            throw new FormatException(
                $"{Path(run)} has curves, but no features to predict them from. Add columns that describe each curve, "
                    + "name a second file that has them with --features, or name a column of chemical formulas with --formula."
            );
        }

        string? weight = reading.WeightColumn is null ? null : "Weight";
        string? group = reading.GroupColumn is null ? null : "Group";
        CurveTrainerOptions OptionsOf(IDataView output, OptionsFile? own, CurveModel? earlier)
        {
            Method chosen =
                method ?? own?.Method ?? Method.Of(earlier?.Kind ?? (output.Has("Points") ? CurveModelKind.Krsfd : CurveModelKind.Krfd));
            CurveTrainerOptions options = chosen.CreateOptions();
            own?.ApplyTo(options, chosen);
            if (options.Points is not null && output.Schema.SlotNames("Label") is not null)
                throw new FormatException(
                    $"{run.Get(_options)}: 'points' cannot be set, as {Path(run)} names its own grid. "
                        + "To predict elsewhere, use predict --points."
                );
            (options.ExampleWeightColumnName, options.GroupColumnName) = (weight, group);
            options.StandardDeviationColumnName = reading.StandardDeviations is null ? null : DeviationFlag.Column;
            options.StartFrom = earlier?.Hyperparameters;
            options.CancellationToken = run.Cancellation;
            return options;
        }

        IReadOnlyList<string> outputs = data.Schema.GetChannelNames();
        file?.RequireChannelsAmong(outputs);
        if (start is not null && !start.Channels.Any(channel => channel.Name is null ? outputs.Count == 0 : outputs.Contains(channel.Name)))
            run.Terminal.Warn("The model to start from has other outputs, so the search starts afresh.");
        CurveModel? Earlier(string? name) => start?.Channels.FirstOrDefault(channel => channel.Name == name)?.Curves.Model;

        CurveTrainerOptions all =
            outputs.Count == 0
                ? OptionsOf(data, file, Earlier(null))
                : Together([.. outputs.Select(name => (name, OptionsOf(data.SelectChannel(name), file?.For(name), Earlier(name))))]);
        return new TrainingJob(run.ML, data, all, formula, elements);
    }

    /// <summary>What describes the whole fit is taken from the first output's options.</summary>
    private static MultiOutputTrainer.Options Together((string Name, CurveTrainerOptions Options)[] outputs)
    {
        CurveTrainerOptions first = outputs[0].Options;
        var all = new MultiOutputTrainer.Options
        {
            GroupColumnName = first.GroupColumnName,
            NoveltyColumnName = first.NoveltyColumnName,
            SampleCount = first.SampleCount,
            Seed = first.Seed,
            NumberOfThreads = first.NumberOfThreads,
            CancellationToken = first.CancellationToken,
        };
        foreach ((string name, CurveTrainerOptions options) in outputs)
            all.Channels[name] = options;
        return all;
    }
}
