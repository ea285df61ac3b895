namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>
/// What a fit does of its own accord, and an <see cref="Ablation"/> can switch off. docs/mechanisms.md says what each one gains.
/// </summary>
internal enum Mechanism
{
    // The fit.

    /// <summary>The paper's model competes in a blend on a grid.</summary>
    SingleKernel,

    /// <summary>Candidates give each band of components a kernel of its own.</summary>
    BandedParts,

    /// <summary>A candidate has one kernel, of the best kind, for all components.</summary>
    SharedPart,

    /// <summary>A candidate has one Laplacian kernel for all components.</summary>
    RoughPart,

    /// <summary>A candidate aligns the peaks or fronts of the curves.</summary>
    Alignment,

    /// <summary>A candidate sees only a few weighted sums of the features.</summary>
    Projection,

    /// <summary>The mean curve competes in a blend.</summary>
    MeanCurve,

    /// <summary>Candidates fit the square root or the logarithm of the label.</summary>
    CurvedScales,

    /// <summary>Candidates give each point of the grid a unit of its own.</summary>
    PointUnits,

    /// <summary>Kernels bend their inputs.</summary>
    Bends,

    /// <summary>The kind of kernel is chosen by its likelihood.</summary>
    KernelKinds,

    /// <summary>Kernels ignore the features that the plain process finds useless.</summary>
    FeatureSelection,

    /// <summary>The single kernel learns a scale for each of very many features.</summary>
    ManyScales,

    /// <summary>The single kernel is tuned again on its own guesses in the holes.</summary>
    ModelFills,

    /// <summary>Members of parts smooth the curves.</summary>
    Smoothing,

    /// <summary>Members of parts drop the components that they cannot predict.</summary>
    Trimming,

    /// <summary>With few groups, candidates are tuned again without each fold.</summary>
    Retuning,

    /// <summary>The chosen candidates are tuned further on more curves.</summary>
    Refinement,

    /// <summary>A candidate pays for straying from the plain process between the training rows.</summary>
    Disagreement,

    /// <summary>A curved scale is corrected from the median to the mean.</summary>
    MeanCorrection,

    /// <summary>A curved scale may pass the largest label only by a little.</summary>
    Ceilings,

    /// <summary>Weights are averaged over reweightings of the groups, and spread.</summary>
    Spreading,

    /// <summary>One member takes over where values are small.</summary>
    SmallValues,

    // The calibration.

    /// <summary>The errors' size follows the labels' deviation and size at each point.</summary>
    ScaleByLabels,

    /// <summary>It follows the size of the prediction.</summary>
    ScaleBySize,

    /// <summary>It follows the prediction's standard score.</summary>
    ScaleByScore,

    /// <summary>It follows the row's novelty.</summary>
    ScaleByNovelty,

    /// <summary>It has a profile of its own along the curve.</summary>
    ScaleByPoint,

    /// <summary>It follows single features.</summary>
    ScaleByFeature,

    /// <summary>It follows the errors of the training curves that are most alike.</summary>
    ScaleBySimilarCurves,

    /// <summary>Exact predictions say nothing of it.</summary>
    ExactHits,

    /// <summary>The errors' quantiles are measured, and not those of Student's t.</summary>
    MeasuredQuantiles,

    /// <summary>Quantiles from few errors are widened.</summary>
    FewErrors,

    /// <summary>A tail that labels on a limit fill is lengthened.</summary>
    LabelsOnLimits,

    /// <summary>The band widens where a designed experiment has no runs.</summary>
    DesignVariance,

    // The screen for gross errors.

    /// <summary>A code for "missing" among the labels is left out.</summary>
    LabelCodes,

    /// <summary>So is a curve with a code in a feature.</summary>
    FeatureCodes,

    /// <summary>So is a value that leaps away from its neighbours.</summary>
    Spikes,

    /// <summary>So is a curve that is far from what the others predict.</summary>
    BadCurves,

    /// <summary>A flat curve need only be among the worst predicted.</summary>
    DeadCurves,

    /// <summary>Two curves that fit each other's features are errors, wherever they lie.</summary>
    SwappedCurves,

    /// <summary>A spike or a curve that may be real is kept, and named.</summary>
    Doubt,
}
