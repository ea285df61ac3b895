using Microsoft.ML.FunctionalRegression.Studies.Quantities;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>What all the aims of a fitted model's next batch share: the history, the source of runs, and what a run must do.</summary>
internal sealed class Campaign
{
    // Fewer runs than this cannot say how a quantity varies.
    private const int FewestRuns = 3;
    private const int MostScaled = 2000;

    private readonly List<(Quantity Quantity, Forecast Forecast)> _forecasts = [];
    private readonly UnitScale _scale;

    public Campaign(ITransformer model, SuggestionOptions options, StudyLog log)
    {
        (Chain, Options, Log, Count) = (new ModelChain(model), options, log, options.Count ?? 1);
        List<Requirement> requirements = Requirement.Parse(options.Requirements, Chain.Channels);
        History = new RunHistory(options, Chain.ReadFeatures, Chain, log);
        Source = options.Candidates is { } candidates
            ? new CandidateSource(Chain.ReadFeatures, Chain.Inputs(candidates.Schema).Select(own => own.Name), History, options, Count, log)
            : RegionOf(new StudiedModel(model, options, log));
        if (Source.Sample.Length < Count)
            throw Source.TooFew(Count, Source.Sample.Length);

        double[][] all = [.. Source.Sample.Select(own => own.Row), .. Runs.Thin(History.All, MostScaled)];
        _scale = new UnitScale(all, Chain.Model.Domain);
        Spacing = new RunSpacing(all, Chain.FeatureRelevance, _scale);

        (double[], bool)[] outcomes = [.. History.Made.Select(row => (row, true)), .. History.Failed.Select(row => (row, false))];
        OutcomeForecast? success = History.Failed.Length > 0 ? new(outcomes, _scale, options.CancellationToken) : null;
        Conditions = new Conditions([.. requirements.Select(own => (own, ForecastOf(own.Quantity)))], success);
    }

    public ModelChain Chain { get; }

    public SuggestionOptions Options { get; }

    public StudyLog Log { get; }

    public int Count { get; private set; }

    public RunHistory History { get; }

    public RunSource Source { get; }

    public RunSpacing Spacing { get; }

    public Conditions Conditions { get; }

    /// <summary>Those that have been asked for.</summary>
    public IReadOnlyList<(Quantity Quantity, Forecast Forecast)> Forecasts => _forecasts;

    public ModelStack Underlying(IEnumerable<CurveModel> models) =>
        new(models.Select(own => own.WithNoise(false)), Chain.WorkersFor(Options));

    /// <summary>From the runs' own measurements if there are any, and otherwise from the model's curves.</summary>
    public Forecast ForecastOf(Quantity quantity)
    {
        if (_forecasts.Find(own => own.Quantity.IsSameAs(quantity)).Forecast is { } known)
            return known;
        (CurveModel Model, CurveShape Shape) channel = CurveShape.Of(Chain.Channels[quantity.Channel].Model);
        (double[] Row, double Value)[] runs =
        [
            .. History
                .Measured.Where(run => run.Curves[quantity.Channel].Values.Length > 0)
                .Select(run => (run.Row, MeasuredQuantities.Of(quantity, channel, run.Row, run.Curves[quantity.Channel]))),
        ];
        Forecast forecast =
            runs.Count(run => double.IsFinite(run.Value)) >= FewestRuns
                ? new RegressedForecast(runs, _scale, Options.CancellationToken)
                : Drawn(quantity, channel.Model, channel.Shape);
        _forecasts.Add((quantity, forecast));
        return forecast;
    }

    private DrawnForecast Drawn(Quantity quantity, CurveModel model, CurveShape shape)
    {
        if (History.Measured.Length == 0 && _forecasts.Count == 0)
            Log.Note("Quantities are read from the model's curves. Given the training data, each run's own are used, which finds more.");
        var forecast = new DrawnForecast(Underlying([model]), curve => shape.Measure(quantity, curve), History.Made);
        return forecast.HasScores || forecast.At([.. Source.Sample.Select(own => own.Row)]).Any(belief => double.IsFinite(belief.Mean))
            ? forecast
            : throw new ArgumentException($"No run that was made or could be has a '{quantity.Text}', as {quantity.Absence}.");
    }

    private RegionSource RegionOf(StudiedModel study)
    {
        LinearConstraint[] given = LinearConstraint.Of(study.Features, Options.Sums, Options.Constraints);
        RegionSource Over(Region region) => new(region, study.Layout, study.Encode, History, Options, Count);

        // The levels of a design are kept to only while some of its runs remain.
        FeatureLimits[] limits = study.Limits();
        FeatureLimits[] relaxed = study.Limits(own => own.Relaxed());
        Region? region = Region.AnyRun(limits, given) is null ? null : study.RegionOf(limits, given, Log.Warn);
        RegionSource? source = region is null ? null : Over(region);
        bool canRelax = relaxed.Zip(limits).Any(own => own.First.Spread != own.Second.Spread);
        if (region is null || source is null || (canRelax && source.Sample.Length == 0))
        {
            source = Over(region = study.RegionOf(relaxed, given, Log.Warn));
            Log.Warn("The training data's steps and levels leave no new run, so the runs may lie between them.");
        }
        else if (canRelax && source.Sample.Length < Count)
        {
            Count = source.Sample.Length;
            Log.Warn($"The training data's steps and levels leave only {Count} new runs. Give ranges to go between them.");
        }

        string how = StudiedModel.Describe(region);
        string origin = Options.Ranges.Count > 0 ? "the ranges, and otherwise the training data" : "the training data's ranges";
        Log.Note($"Runs follow {origin}{(how.Length > 0 ? $": {how}" : "")}.");
        bool IsLoosened(FeatureLimits trained, int i) => trained.Step == 1 && limits[i] is { IsDiscrete: false, Varies: true };
        if (Wording.List(study.TrainingLimits.Where(IsLoosened).Select(own => own.Feature.Name)) is [_, ..] names)
            Log.Warn($"The training values of {names} are whole, but a range with no step allows any number.");
        return source;
    }
}
