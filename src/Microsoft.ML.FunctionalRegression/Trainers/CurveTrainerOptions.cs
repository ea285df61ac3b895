using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;
using static Microsoft.ML.FunctionalRegression.Trainers.OptionChecks;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>The options that all curve trainers share. A trainer checks and copies them when it is created.</summary>
public abstract class CurveTrainerOptions
{
    private protected CurveTrainerOptions() { }

    private protected CurveTrainerOptions(CurveHyperparameters hyperparameters)
    {
        ArgumentNullException.ThrowIfNull(hyperparameters);
        Standardize = hyperparameters.Standardize;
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
    /// Whether the model standardises features, points and labels, and fits deviations from the mean curve. Off is the paper's
    /// model.
    /// </summary>
    public bool Standardize { get; set; } = true;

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

    /// <summary>Checks every option that the numerical core is told, and gathers them.</summary>
    internal FitSettings ToSettings(int? contextSeed) =>
        MethodSettings() with
        {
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
            TuningTimeBudget =
                TuningTimeBudget < TimeSpan.Zero
                    ? throw Error(nameof(TuningTimeBudget), TuningTimeBudget, "zero or more")
                    : TuningTimeBudget,
            Cancellation = CancellationToken,
        };

    /// <summary>The settings that belong to one method: its kind, hyperparameters and solver.</summary>
    private protected abstract FitSettings MethodSettings();
}
