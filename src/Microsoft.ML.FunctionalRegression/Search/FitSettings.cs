namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>Everything a fit is told besides its data. Ranges are checked by the trainers; lengths, by the fit.</summary>
internal sealed record FitSettings
{
    public required CurveModelKind Kind { get; init; }

    /// <summary>Those that are null are learned.</summary>
    public CurveHyperparameters Given { get; init; } = new();

    /// <summary>An earlier model's, for the search to start from.</summary>
    public CurveHyperparameters? Start { get; init; }

    /// <summary>Warnings of options that were set and have no effect.</summary>
    public IReadOnlyList<string> IgnoredOptions { get; init; } = [];

    public Effort Effort { get; init; }

    /// <summary>Null if a quick look at the data is to decide.</summary>
    public bool? AlignCurves { get; init; }

    /// <inheritdoc cref="AlignCurves"/>
    public bool? ProjectFeatures { get; init; }

    public LabelScale LabelScale { get; init; }

    public double? MinimumValue { get; init; }

    public double? MaximumValue { get; init; }

    public OutlierHandling Outliers { get; init; }

    public UncertaintySettings Uncertainty { get; init; } = new();

    /// <summary>α of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorShape { get; init; } = 1;

    /// <summary>β of the noise variance's inverse-gamma prior.</summary>
    public double NoisePriorScale { get; init; } = 1;

    public int? InducingCount { get; init; }

    public SparseSolverKind Solver { get; init; }

    /// <summary>The bytes that the fit may use.</summary>
    public long Memory { get; init; } = MemoryBudget.Available;

    /// <summary>The most curves that are held in memory and fitted exactly, unless InducingCount asks for more.</summary>
    public int ExactCurves { get; init; } = 16_000;

    /// <summary>The most observations that KRSFD's exact solver takes unasked.</summary>
    public int ExactObservations { get; init; } = 12_000;

    public int MaximumIterations { get; init; } = 2000;

    public int? Threads { get; init; }

    public TimeSpan? TuningTimeBudget { get; init; }

    public Ablation? Ablation { get; init; }

    /// <summary>Whether the labels have no say in the folds, so that fits of several outputs of the same runs hold out alike.</summary>
    public bool SharesFolds { get; init; }

    /// <summary>Is given the errors of the held-out rows, once the fit has them.</summary>
    public Action<IEnumerable<RunErrors>>? ReceiveErrors { get; init; }

    public IFitLog? Log { get; init; }

    public CancellationToken Cancellation { get; init; }
}
