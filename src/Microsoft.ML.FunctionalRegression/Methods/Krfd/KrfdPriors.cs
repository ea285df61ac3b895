namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>What KRFD's searches expect before they see the data. Scales count typical distances between standardised rows.</summary>
internal static class KrfdPriors
{
    /// <summary>Most responses vary slowly across the range that was sampled.</summary>
    public static readonly Prior InputScale = Prior.LogNormal(typical: 2, width: 2, lowest: 0.01, highest: 1000);

    /// <summary>Wide, since a simulator has no noise and a field study has little else.</summary>
    public static readonly Prior InputRidge = Prior.LogNormal(typical: 0.02, width: 4, lowest: 1e-8, highest: 1e4);

    /// <summary>A trend of a size like the kernel's, which carries predictions beyond the data.</summary>
    public static readonly Prior LinearWeight = Prior.LogNormal(typical: 0.3, width: 3, lowest: 1e-7, highest: 1e4);

    public static readonly Prior BaselineScale = Prior.LogNormal(typical: 1.5, width: 2, lowest: 0.01, highest: 1000);

    /// <summary>λ_G / λ_M: the baseline kernel's weight beside the input kernel.</summary>
    public static readonly Prior BaselineRatio = Prior.LogNormal(typical: 0.5, width: 4, lowest: 1e-5, highest: 1e7);

    public static readonly Prior PointRidge = Prior.LogNormal(typical: 1e-3, width: 5, lowest: 1e-8, highest: 1e3);

    /// <summary>One component often depends on a few features only, so its scales may differ more than a shared kernel's.</summary>
    public static readonly Prior PartMultiplier = Prior.LogNormal(typical: 1, width: 1.3, lowest: 1e-3, highest: 1e4);

    /// <summary>A likelihood can tell noise from none at all, so a part's ridge may go lower than a shared one.</summary>
    public static readonly Prior PartRidge = Prior.LogNormal(typical: 0.01, width: 5, lowest: 1e-10, highest: 1e4);

    /// <summary>Nearer to none, a likelihood gains more from fitting a design's symmetries exactly than from the right scales.</summary>
    public static readonly Prior PlainRidge = PartRidge with { Lowest = Math.Log(1e-7) };

    public static readonly Prior PartLinearWeight = Prior.LogNormal(typical: 0.05, width: 3, lowest: 1e-7, highest: 1e4);

    /// <summary>Fills are about as uncertain as they say, but a smooth kernel's variance can be far above the labels'.</summary>
    public static readonly Prior FillRidge = Prior.LogNormal(typical: 0.3, width: 4, lowest: 1e-8, highest: 1e6);

    /// <summary>The kinds for one shared kernel, the safest first.</summary>
    public static readonly KernelKind[] Kinds = [KernelKind.Matern32, KernelKind.Gaussian, KernelKind.Laplacian, KernelKind.Matern52];

    /// <summary>The kinds for parts. The first ranks the scales of the label.</summary>
    public static readonly KernelKind[] PartKinds = [KernelKind.Matern52, KernelKind.Laplacian, KernelKind.Gaussian, KernelKind.Matern32];

    /// <summary>The point kernel's first scale, in steps of the grid.</summary>
    public const double PointScaleInSteps = 8;

    /// <summary>The ratio at which a baseline that copies the input kernel takes the curves' levels off its hands.</summary>
    public const double LeadingBaselineRatio = 20;

    /// <summary>In nats: what a kind other than the safest must gain.</summary>
    public const double KindMargin = 1;

    /// <summary>Features were selected on the curves that judge them, so their error must be below this share of all's.</summary>
    public const double SelectedErrorShare = 0.9;

    /// <summary>In nats: what a baseline must gain.</summary>
    public const double BaselineMargin = 3;

    /// <summary>
    /// A feature that a shared kernel has switched off gives a band no gradient, so a band starts with no scale above this.
    /// </summary>
    public const double LongestInheritedScale = 5;

    /// <summary>With much evidence any gain is significant, but a second factorisation must also save this share of the error.</summary>
    public const double LeastBaselineSaving = 0.008;

    /// <summary>Held-out errors are not independent: each curve is both a target and its neighbours' training data.</summary>
    public const double CountPerGroup = 0.5;

    /// <summary>
    /// The error between the points counts this much beside that on them: enough to decide when that leaves the scale free.
    /// </summary>
    public const double InterpolationWeight = 0.1;

    /// <summary>In nats. A likelihood favours smoother kernels than new curves do, so each degree of smoothness must gain this.</summary>
    public static double SmoothnessMargin(KernelKind kind) =>
        kind switch
        {
            KernelKind.Gaussian => 10,
            KernelKind.Matern52 => 5,
            _ => 0,
        };
}
