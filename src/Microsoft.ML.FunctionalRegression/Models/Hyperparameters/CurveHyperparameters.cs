namespace Microsoft.ML.FunctionalRegression;

/// <summary>
/// The hyperparameters that a model was fitted with, given or learned. Those that its method does not have are
/// <see langword="null"/>. Pass it to the constructor of the trainer's options to fit again without tuning.
/// </summary>
public sealed class CurveHyperparameters
{
    internal CurveHyperparameters() { }

    /// <summary>Whether features, points and labels were standardised inside the model.</summary>
    public bool Standardize { get; internal init; } = true;

    /// <summary>The kernel on features (KRFD, KRSFD; per-point regression when all points share one).</summary>
    public KernelOptions? InputKernel { get; internal init; }

    /// <summary>The kernel on points (KRFD, KRSFD, the functional linear model).</summary>
    public KernelOptions? PointKernel { get; internal init; }

    /// <summary>The weight of the linear term beside the input kernel; zero for none (KRFD, KRSFD).</summary>
    public double? LinearWeight { get; internal init; }

    /// <summary>λ_G, the ridge on features (KRFD).</summary>
    public double? InputRidge { get; internal init; }

    /// <summary>λ_T, the ridge on points (KRFD).</summary>
    public double? PointRidge { get; internal init; }

    /// <summary>Whether there is a baseline term, which shifts a whole curve up or down (KRFD).</summary>
    public bool? Baseline { get; internal init; }

    /// <summary>The baseline term's kernel on features (KRFD).</summary>
    public KernelOptions? BaselineKernel { get; internal init; }

    /// <summary>λ_M, the baseline term's ridge (KRFD).</summary>
    public double? BaselineRidge { get; internal init; }

    /// <summary>λ, the only ridge of KRSFD, the functional linear model and per-point regression.</summary>
    public double? Ridge { get; internal init; }

    /// <summary>The point kernel's centres in the data's units, one point after another (KRSFD, the functional linear model).</summary>
    public IReadOnlyList<double>? Centers { get; internal init; }

    /// <summary>The weight of the term that all curves share, their mean curve; zero for none (KRSFD).</summary>
    public double? MeanCurveWeight { get; internal init; }

    /// <summary>The weight of the term that is constant along a curve; zero for none (KRSFD).</summary>
    public double? LevelWeight { get; internal init; }

    /// <summary>The variance of a curve's own smooth deviation from the model, relative to the noise; zero for none (KRSFD).</summary>
    public double? CurveNoiseRatio { get; internal init; }

    /// <summary>The length over which a curve's own deviation stays correlated, in the units of a point kernel's scale (KRSFD).</summary>
    public double? CurveNoiseScale { get; internal init; }

    /// <summary>The share of input kernel values that are cut to zero, as in the paper (KRSFD).</summary>
    public double? InputSparsity { get; internal init; }

    /// <summary>The share of point kernel values that are cut to zero, as in the paper (KRSFD).</summary>
    public double? PointSparsity { get; internal init; }

    /// <summary>Each grid point's own kernel and ridge (per-point regression).</summary>
    public IReadOnlyList<PointHyperparameters>? PerPoint { get; internal init; }

    /// <summary>
    /// The models that are averaged, the weightiest first (KRFD, KRSFD). It is <see langword="null"/> where the other
    /// hyperparameters say it all: one kernel, on the label as it is.
    /// </summary>
    public IReadOnlyList<MemberHyperparameters>? Members { get; internal set; }

    /// <summary>The least value that the user set. Negative infinity is no limit, and <see langword="null"/> the default.</summary>
    public double? MinimumValue { get; internal set; }

    /// <summary>The greatest value that the user set.</summary>
    public double? MaximumValue { get; internal set; }

    /// <summary><see cref="OutlierHandling.Keep"/> if gross errors were not looked for, and else <see langword="null"/>.</summary>
    public OutlierHandling? Outliers { get; internal set; }

    /// <summary>The method that learned them.</summary>
    internal CurveModelKind Kind { get; set; }

    /// <summary>Whether any hyperparameter of the single-kernel model is set.</summary>
    internal bool SetsAnything => SetNames.Any();

    /// <summary>The names of those that are.</summary>
    internal IEnumerable<string> SetNames => Values.Where(entry => entry.Value is not null).Select(entry => entry.Name);

    private (string Name, object? Value)[] Values =>
        [
            (nameof(InputKernel), InputKernel),
            (nameof(PointKernel), PointKernel),
            (nameof(BaselineKernel), BaselineKernel),
            (nameof(LinearWeight), LinearWeight),
            (nameof(InputRidge), InputRidge),
            (nameof(PointRidge), PointRidge),
            (nameof(BaselineRidge), BaselineRidge),
            (nameof(Ridge), Ridge),
            (nameof(MeanCurveWeight), MeanCurveWeight),
            (nameof(LevelWeight), LevelWeight),
            (nameof(CurveNoiseRatio), CurveNoiseRatio),
            (nameof(CurveNoiseScale), CurveNoiseScale),
            (nameof(InputSparsity), InputSparsity),
            (nameof(PointSparsity), PointSparsity),
            (nameof(Baseline), Baseline),
            (nameof(Centers), Centers is null ? null : VectorComparer.Hash([.. Centers])),
            (nameof(PerPoint), PerPoint?.Count),
        ];

    internal bool Suits(CurveModelKind kind, int featureCount) =>
        Kind == kind && (InputKernel?.Scale.Count ?? featureCount) == featureCount;

    /// <summary>Whether these are the others, but for <see cref="Members"/>. Kernels must be the very same objects.</summary>
    internal bool HasValuesOf(CurveHyperparameters other) => Standardize == other.Standardize && Values.SequenceEqual(other.Values);

    /// <summary>These as a start for a fit on that scale. A member on another one is no start, since it would keep its own.</summary>
    internal CurveHyperparameters AsStartOn(LabelScale scale)
    {
        var start = (CurveHyperparameters)MemberwiseClone();
        if (scale != LabelScale.Automatic)
            start.Members = Members?.Where(member => member.LabelScale == scale && member.LabelOffset == 0).ToArray();
        return start;
    }

    /// <summary>What a model with <see cref="Members"/> is made of, in a few plain sentences. Without any, it says so.</summary>
    /// <param name="featureNames">The features' names, if they have any.</param>
    public IReadOnlyList<string> Explain(IReadOnlyList<string>? featureNames = null) =>
        [.. MemberWording.Explain(Members ?? [new MemberHyperparameters()], featureNames ?? [])];
}
