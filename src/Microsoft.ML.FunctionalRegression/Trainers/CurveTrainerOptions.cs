using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Trainers;
using static Microsoft.ML.FunctionalRegression.Trainers.OptionChecks;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>The options that all curve trainers share. A trainer checks and copies them when it is created.</summary>
public abstract class CurveTrainerOptions
{
    private readonly CurveHyperparameters? _reused;

    private protected CurveTrainerOptions() { }

    private protected CurveTrainerOptions(CurveHyperparameters hyperparameters)
    {
        ArgumentNullException.ThrowIfNull(hyperparameters);
        Standardize = hyperparameters.Standardize;
        Members = hyperparameters.Members;
        MinimumValue = hyperparameters.MinimumValue;
        MaximumValue = hyperparameters.MaximumValue;
        Outliers = hyperparameters.Outliers.GetValueOrDefault();
        _reused = hyperparameters;
    }

    /// <summary>The column of curves. NaN is "not measured".</summary>
    public string LabelColumnName { get; set; } = ColumnNames.Label;

    /// <summary>The column of features: a numeric vector or scalar.</summary>
    public string FeatureColumnName { get; set; } = ColumnNames.Features;

    /// <summary>
    /// The column of each row's own points. Under its default name it is used where the data has it; under any other
    /// name the training data must have it; with <see langword="null"/> it is never used.
    /// </summary>
    public string? PointsColumnName { get; set; } = ColumnNames.Points;

    /// <summary>The column of each curve's precision relative to the others, if any. Zero leaves a curve out.</summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>
    /// The column of each value's standard deviation, if any: laid out like the label, or one number a row. Values are weighed by their
    /// ratios, and a warning says if they are too small. Zero marks a value as far more precise than the others.
    /// </summary>
    public string? StandardDeviationColumnName { get; set; }

    /// <summary>A column of any type, if any. Rows with one value in it are held out together during tuning.</summary>
    public string? GroupColumnName { get; set; }

    /// <summary>The name of the predicted curve's column.</summary>
    public string ScoreColumnName { get; set; } = ColumnNames.Score;

    /// <summary>The name of the variance's column.</summary>
    public string VarianceColumnName { get; set; } = ColumnNames.Variance;

    /// <summary>The name of the column of the band's lower edge.</summary>
    public string LowerBoundColumnName { get; set; } = ColumnNames.LowerBound;

    /// <summary>The name of the column of the band's upper edge.</summary>
    public string UpperBoundColumnName { get; set; } = ColumnNames.UpperBound;

    /// <summary>The name of the samples' column.</summary>
    public string SamplesColumnName { get; set; } = ColumnNames.Samples;

    /// <summary>
    /// The name of a column that says how novel each row's features are: the share of held-out training curves that were less
    /// novel, continued above 1 beyond them all. Unset, there is no such column.
    /// </summary>
    public string? NoveltyColumnName { get; set; }

    /// <summary>
    /// The grid that all curves share, one point after another. Unset, it is the label's numeric slot names, else 0, 1, 2, ….
    /// Where the training data has a points column, this is only where the model predicts for data without one.
    /// </summary>
    public IReadOnlyList<double>? Points { get; set; }

    /// <summary>How many numbers make one point. Unset, it is what the data declares, else 1.</summary>
    public int? PointDimension { get; set; }

    /// <summary>How many curves to draw for each row. With 0 there is no samples column.</summary>
    public int SampleCount { get; set; }

    /// <summary>With a row's features, this fixes its samples. Unset, it is the <see cref="MLContext"/>'s seed, else 0.</summary>
    public int? Seed { get; set; }

    /// <summary>Where variances, bands and samples come from.</summary>
    public UncertaintyKind Uncertainty { get; set; }

    /// <summary>Whether the uncertainty is that of a new measurement (the default), or of the underlying curve.</summary>
    public bool IncludeNoise { get; set; } = true;

    /// <summary>The share that the band is to hold, above 0 and below 1.</summary>
    public double ConfidenceLevel { get; set; } = 0.95;

    /// <summary>Whether <see cref="ConfidenceLevel"/> counts single points or whole curves.</summary>
    public BandKind Band { get; set; }

    /// <summary>
    /// Whether the model standardises features, points and labels, and fits deviations from the mean curve. The paper's
    /// model has it off.
    /// </summary>
    public bool Standardize { get; set; } = true;

    /// <summary>How hard the trainer searches. Setting any hyperparameter gives one kernel, unless this is Thorough.</summary>
    public Effort Effort { get; set; }

    /// <summary>
    /// Whether a blend tries a member that aligns peaks or fronts that move along the curve. Unset, it does if a quick look finds any.
    /// </summary>
    public bool? AlignCurves { get; set; }

    /// <summary>
    /// Whether a blend on a grid tries a member that sees only a few weighted sums of the features. Unset, a quick look decides.
    /// </summary>
    public bool? ProjectFeatures { get; set; }

    /// <summary>The scale on which the label is fitted. The outputs are always in the label's own units.</summary>
    public LabelScale LabelScale { get; set; }

    /// <summary>
    /// The least value of a mean, a band or a sample. Unset, it is 0 for calibrated uncertainty on labels that are never negative.
    /// Negative infinity is no limit.
    /// </summary>
    public double? MinimumValue { get; set; }

    /// <summary>The greatest value of a mean, a band or a sample. Unset, there is no limit.</summary>
    public double? MaximumValue { get; set; }

    /// <summary>What to do with gross errors in the training curves.</summary>
    public OutlierHandling Outliers { get; set; }

    /// <summary>The models to average, from <see cref="CurveHyperparameters.Members"/>. Unset, they are learned.</summary>
    /// <remarks>A warning names any other option that they leave without effect.</remarks>
    public IReadOnlyList<MemberHyperparameters>? Members { get; set; }

    /// <summary>An earlier model's hyperparameters. The search starts from them, and so is shorter.</summary>
    public CurveHyperparameters? StartFrom { get; set; }

    /// <summary>α of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorShape { get; set; } = 1;

    /// <summary>β of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorScale { get; set; } = 1;

    /// <summary>
    /// The most threads that fitting, and scoring with the fitted transformer, may use. Unset, all cores. It is not saved.
    /// </summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// When tuning has run this long it stops with the best that it has found. The result then depends on the machine's speed.
    /// </summary>
    public TimeSpan? TuningTimeBudget { get; set; }

    /// <summary>Ends a fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>Is told how far a fit has come.</summary>
    public IProgress<FitProgress>? Progress { get; set; }

    internal Ablation? Ablation { get; set; }

    internal CurveTrainerOptions Copy() => (CurveTrainerOptions)MemberwiseClone();

    /// <summary>Checks every option that the numerical core is told, and gathers them.</summary>
    internal FitSettings ToSettings(int? contextSeed)
    {
        FitSettings method = MethodSettings();
        method.Given.Members = KeepsMembers(method.Given) ? MemberChecks.Checked(Members, method.Kind) : null;
        CheckCombinations();
        return method with
        {
            Start = StartFrom,
            IgnoredOptions = [.. IgnoredOptions.Find(this, method, isRefit: _reused is not null && method.Given.HasValuesOf(_reused))],
            Effort = Defined(Effort),
            AlignCurves = AlignCurves,
            ProjectFeatures = ProjectFeatures,
            LabelScale = Defined(LabelScale),
            MinimumValue = MinimumValue,
            MaximumValue = MaximumValue,
            Outliers = Defined(Outliers),
            Uncertainty = new UncertaintySettings
            {
                Kind = Defined(Uncertainty),
                IncludeNoise = IncludeNoise,
                ConfidenceLevel = Probability(ConfidenceLevel),
                Band = Defined(Band),
                Seed = Seed ?? contextSeed ?? 0,
            },
            NoisePriorShape = Positive(NoisePriorShape)!.Value,
            NoisePriorScale = Positive(NoisePriorScale)!.Value,
            Threads = AtLeastOne(NumberOfThreads),
            TuningTimeBudget = TuningTimeBudget,
            Cancellation = CancellationToken,
            Ablation = Ablation,
        };
    }

    /// <summary>The settings that belong to one method: its kind, hyperparameters and solver.</summary>
    private protected abstract FitSettings MethodSettings();

    // The paper's posterior is that of one kernel. So is a fitted model whose user then changes one of its hyperparameters.
    private bool KeepsMembers(CurveHyperparameters given) =>
        Uncertainty == UncertaintyKind.Calibrated && (_reused is null || Members != _reused.Members || given.HasValuesOf(_reused));

    private void CheckCombinations()
    {
        if (TuningTimeBudget < TimeSpan.Zero)
            throw Error(nameof(TuningTimeBudget), TuningTimeBudget, "zero or more");
        if (!(MaximumValue is null or > double.NegativeInfinity))
            throw Error(nameof(MaximumValue), MaximumValue, "a number");
        if (!((MinimumValue ?? double.NegativeInfinity) < (MaximumValue ?? double.PositiveInfinity)))
            throw Error(nameof(MinimumValue), MinimumValue, $"a number below {nameof(MaximumValue)}");

        if (Uncertainty == UncertaintyKind.Posterior && LabelScale is LabelScale.SquareRoot or LabelScale.Log)
            throw Error(nameof(LabelScale), LabelScale, "Automatic or Linear for the paper's Posterior");
    }
}
