namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>A model as a function of the features that an experimenter sets, with the runs that it was trained on.</summary>
internal sealed class StudiedModel
{
    private const int MostDescribed = 12;

    private readonly bool _throughChain;
    private readonly LinearConstraint[] _trainingSums;

    public StudiedModel(ITransformer model, StudyOptions options, StudyLog? log = null)
    {
        Chain = new ModelChain(model);
        Options = options;
        Log = log ?? StudyLog.Silent;
        FeatureDomain? domain = null;
        if (Chain.HasFeatureSteps && options.TrainingData is { } data)
        {
            _throughChain = true;
            Layout = InputLayout.Of(data, Chain.Inputs(data.Schema));
            TrainingRuns = [.. Layout.Read(data)];
        }
        else if (Chain.ChangesFeatures)
        {
            throw new ArgumentException(
                "The model's earlier steps change its inputs, as formulas and normalisers do, and it does not hold the inputs that it "
                    + "was trained on. Give those in StudyOptions.TrainingData."
            );
        }
        else
        {
            double[][] rows = Model.GetTrainingFeatures();
            domain = Model.Domain;
            Layout = InputLayout.Of(Chain.FeatureColumn, Chain.Transformer.FeatureNames, domain, rows);
            TrainingRuns = [.. rows.Select(Layout.ToRun)];
        }

        TrainingRuns = [.. TrainingRuns.Where(run => run.All(double.IsFinite))];
        if (TrainingRuns.Length == 0)
            throw new ArgumentException("No training row has a value for every feature.");

        // The model's domain is of slots. A chain's inputs are surveyed here, as runs.
        int PlaceOf(int feature) => _throughChain ? feature : Layout.SlotOf(feature);
        domain ??= DomainSurvey.Of(TrainingRuns);
        TrainingLimits = [.. Features.Select((feature, i) => FeatureLimits.Of(feature, domain.Features[PlaceOf(i)]))];
        Dictionary<int, int> numberAt = Enumerable.Range(0, Features.Count).Where(i => !Features[i].IsCategory).ToDictionary(PlaceOf);
        _trainingSums =
        [
            .. domain
                .Sums.Where(sum => sum.Features.All(numberAt.ContainsKey))
                .Select(sum => LinearConstraint.Sum([.. sum.Features.Select(place => numberAt[place])], sum.Total, Features)),
        ];
    }

    public ModelChain Chain { get; }

    public CurveModel Model => Chain.Model;

    public StudyOptions Options { get; }

    public StudyLog Log { get; }

    public InputLayout Layout { get; }

    public IReadOnlyList<Feature> Features => Layout.Features;

    /// <summary>All of them, or the sample that the model holds.</summary>
    public double[][] TrainingRuns { get; }

    /// <summary>What the feature domain allows.</summary>
    public FeatureLimits[] TrainingLimits { get; }

    public Workers Workers => Chain.WorkersFor(Options);

    /// <summary>The features of a region that are not plain ranges, and its constraints. Empty if there are none.</summary>
    public static string Describe(Region region)
    {
        string[] all =
        [
            .. region
                .Limits.Where(own => own.Varies && (own.IsDiscrete || own.IsLogarithmic))
                .Select(own => $"'{own.Feature.Name}' is {own.Spread}"),
            .. region.Constraints.Select(own => own.Text).Distinct(),
        ];
        return string.Join("; ", all.Take(MostDescribed)) + (all.Length > MostDescribed ? $"; and {all.Length - MostDescribed} more" : "");
    }

    /// <summary>The model's own features for each run.</summary>
    public double[][] Encode(IReadOnlyList<double[]> runs) =>
        _throughChain ? [.. Chain.ReadFeatures(new MemoryView(runs.Count, Layout.InputColumns(runs)))] : [.. runs.Select(Layout.ToSlots)];

    /// <summary>The training limits, changed if asked, with the options' ranges in their place.</summary>
    public FeatureLimits[] Limits(Converter<FeatureLimits, FeatureLimits>? change = null) =>
        RangeRules.Apply(change is null ? TrainingLimits : Array.ConvertAll(TrainingLimits, change), Options.Ranges);

    /// <summary>The runs that keep these limits and constraints, and the training data's sums wherever those leave room for them.</summary>
    public Region RegionOf(FeatureLimits[] limits, LinearConstraint[] given, Action<string> warn)
    {
        var region = new Region(limits, given);
        bool IsGiven(LinearConstraint sum) => given.Any(own => own.IsSum && own.Parts.Order().SequenceEqual(sum.Parts.Order()));
        foreach (LinearConstraint sum in _trainingSums.Where(sum => !IsGiven(sum)))
        {
            if (Region.AnyRun(limits, [.. region.Constraints, sum]) is null)
                warn($"The training rows keep '{sum.Text}', which the ranges and constraints rule out. The model only extrapolates there.");
            else
                region = new Region(limits, [.. region.Constraints, sum]);
        }

        return region.RequireFreedom();
    }

    public double[][] Means(CurveModel model, IReadOnlyList<double[]> runs) => new ModelStack([model], Workers).Means(Encode(runs));
}
