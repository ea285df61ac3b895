using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class SuggestCommand : ToolCommand
{
    private readonly Argument<string?> _model = new("MODEL.zip")
    {
        Description = "A model that train saved. Without one, the runs are a first design.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<int?> _count = new("--count")
    {
        HelpName = "N",
        Description = "How many runs. The default is 1, and for a first design 5 for each feature.",
    };
    private readonly Option<string> _target = new("--target")
    {
        HelpName = "FILE",
        Description = "One curve to come close to. With no aim, the runs are those that most improve the model.",
    };
    private readonly Option<string> _candidates = new("--candidates") { HelpName = "FILE", Description = "Choose among these rows." };
    private readonly Option<string> _maximize = new("--maximize")
    {
        HelpName = "Q",
        Description = "A quantity to raise, such as peak or at(5). It works best with --training-data.",
    };
    private readonly Option<string> _minimize = new("--minimize") { HelpName = "Q", Description = "A quantity to lower, such as width." };
    private readonly Option<string[]> _requirements = new("--require")
    {
        HelpName = "'Q>=v'",
        Description = "A bound that a quantity must keep. Repeat it for another.",
    };
    private readonly Option<string[]> _constraints = new("--constraint")
    {
        HelpName = "'a+2*b<=6'",
        Description = "A linear condition on the features. Repeat it for another.",
    };
    private readonly Option<string> _failed = new("--failed") { HelpName = "FILE", Description = "The features of runs that failed." };
    private readonly Option<string> _pending = new("--pending") { HelpName = "FILE", Description = "The features of runs under way." };
    private readonly SumsFlag _sums = new();
    private readonly ResultFlags _results = new();
    private readonly StudyFlags _study = new();

    public SuggestCommand()
        : base("suggest", "Suggest the next runs, best first, as CSV that predict reads.")
    {
        Add(_model);
        Add(_count);
        foreach (Option flag in new Option[] { _target, _maximize, _minimize, _requirements, _candidates, _sums.Option, _constraints })
            Add(flag);
        Add(_failed);
        Add(_pending);
        _results.AddTo(this);
        _study.AddTo(this, withData: false);
    }

    public override void Execute(Invocation run)
    {
        string? path = run.Parsed.GetValue(_model);
        string?[] files = [path, run.Get(_target), run.Get(_candidates), run.Get(_failed), run.Get(_pending), .. _study.Inputs(run)];
        (OutputFile? table, OutputFile? report) = _results.Open(run, files);
        int aims = new[] { _target, _maximize, _minimize }.Count(flag => run.Get(flag) is not null);
        string[] requirements = run.Get(_requirements) ?? [];
        if (path is null && (report is not null || aims + requirements.Length > 0))
            throw new UsageException("an aim, --require and --report need a model. Measure a first design, and train one.");
        if (aims > 1)
            throw new UsageException("only one of --target, --maximize and --minimize can be used. Make the other a --require.");
        if (run.Get(_count) < 1)
            throw new UsageException("--count must be 1 or more.");
        FeatureSum[] sums = _sums.Read(run);

        FittedPipeline? pipeline = path is null ? null : FittedPipeline.Load(run.ML, path);
        ITransformer? model = pipeline?.Whole;
        IDataView? target = run.Get(_target) is { } wanted ? ReadTarget(run, pipeline, _study.Reader.Alone(wanted)) : null;
        IDataView? Rows(string? file) => file is null ? null : ReadRuns(run, pipeline, _study.Reader.Alone(file));
        IDataView? candidates = Rows(run.Get(_candidates));
        (IDataView? failed, IDataView? pending) = (Rows(UnlessEmpty(run.Get(_failed))), Rows(UnlessEmpty(run.Get(_pending))));
        IDataView Suggest(StudyOptions shared)
        {
            var options = new SuggestionOptions(shared)
            {
                Count = run.Get(_count),
                Sums = sums,
                Constraints = run.Get(_constraints) ?? [],
                Maximize = run.Get(_maximize),
                Minimize = run.Get(_minimize),
                Requirements = requirements,
                Candidates = candidates,
                Failed = failed,
                Pending = pending,
            };
            return model is null ? run.ML.Regression.SuggestFirstRuns(options)
                : target is not null ? run.ML.Regression.SuggestForTarget(model, target, options)
                : aims + requirements.Length > 0 ? run.ML.Regression.SuggestForQuantities(model, options)
                : run.ML.Regression.SuggestToImprove(model, options);
        }

        IDataView runs = _study.Run(run, pipeline, Suggest);
        foreach (string line in BatchForecast.Describe(runs))
            run.Terminal.Say(line);
        TableCsv.Write(run, table, TableCsv.Runs(runs, pipeline?.TrainingSchema ?? candidates?.Schema));
        run.WritePage(report, () => StudyReport.OfSuggestions(model!, runs, target, options: pipeline?.View));
    }

    // A campaign's lists of failed and pending runs start out with only a header.
    private static string? UnlessEmpty(string? file) =>
        File.Exists(file) && new FileInfo(file).Length > 0 && File.ReadLines(file).Count(line => line.Trim().Length > 0) < 2 ? null : file;

    private static IDataView ReadTarget(Invocation run, FittedPipeline? pipeline, ReaderFlags reader)
    {
        IDataView target = reader.Load(run, pipeline?.ForMeasurements() ?? new());
        reader.RequireValues(run, target);
        return target;
    }

    private static IDataView ReadRuns(Invocation run, FittedPipeline? pipeline, ReaderFlags reader) =>
        pipeline?.Read(run, reader) ?? reader.Load(run, new CurveFileOptions());
}
