namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The priors for irregular curves. Lengths count standard deviations, and variances the kernel's.</summary>
internal static class KrsfdPriors
{
    /// <summary>KRSFD's point functions start wide enough to overlap well.</summary>
    public const double PointScaleInSpacings = 5;

    /// <summary>Times from minutes to a week need a bend of about 8, and the points say much about their own.</summary>
    public const double PointBendWidth = 3;

    /// <summary>About how many numbers describe a curve, so that its other points only average the noise away.</summary>
    public const double ShapesPerCurve = 4;

    /// <summary>Enough of a linear kernel for a far row to count as novel.</summary>
    public const double SlightLinearWeight = 0.01;

    /// <summary>The plain process starts with slight deviations, so that the features get the first chance to explain the curves.</summary>
    public const double FirstPlainDeviation = 1e-3;

    /// <summary>Typical rows are about one scale apart.</summary>
    public static Prior InputScale { get; } = Prior.LogNormal(typical: 1, width: 2, lowest: 0.01, highest: 100);

    /// <summary>The same for a process, whose kernel is not widened by being squared.</summary>
    public static Prior ProcessInputScale { get; } = Prior.LogNormal(typical: 1, width: 1.5, lowest: 0.005, highest: 100);

    /// <summary>A trend beside the kernel is usually slight.</summary>
    public static Prior LinearWeight { get; } = Prior.LogNormal(typical: 0.05, width: 3, lowest: 1e-8, highest: 1e4);

    /// <summary>The mean curve can be anything from absent to nearly all there is.</summary>
    public static Prior MeanCurveWeight { get; } = Prior.LogNormal(typical: 0.3, width: 3, lowest: 1e-6, highest: 1e6);

    /// <summary>Whole curves shift with the features, beside changing their shape.</summary>
    public static Prior LevelWeight { get; } = Prior.LogNormal(typical: 0.05, width: 3, lowest: 1e-6, highest: 1e4);

    /// <summary>The same for a process, whose point kernel has a variance of 1 where KRSFD's has about a fifth.</summary>
    public static Prior ProcessLevelWeight { get; } = Prior.LogNormal(typical: 0.3, width: 2, lowest: 1e-6, highest: 1e4);

    /// <summary>From simulators without noise to data that are nothing else.</summary>
    public static Prior RidgeOverSignal { get; } = Prior.LogNormal(typical: 0.05, width: 5, lowest: 1e-10, highest: 1e5);

    /// <summary>The same for a process, whose whitening leaves errors that a smaller ridge would take for signal.</summary>
    public static Prior ProcessRidge { get; } = Prior.LogNormal(typical: 0.02, width: 5, lowest: 1e-9, highest: 1e5);

    /// <summary>Nearer to none, a likelihood gains more from fitting one part of the curves exactly than from the right scales.</summary>
    public static Prior PlainRidge { get; } = ProcessRidge with { Lowest = Math.Log(1e-7) };

    /// <summary>Smooth curves can differ from the model by far more than their noise.</summary>
    public static Prior CurveNoiseRatio { get; } = Prior.LogNormal(typical: 0.3, width: 3, lowest: 1e-4, highest: 1e7);

    /// <summary>What the features leave unexplained of a curve, or of a group.</summary>
    public static Prior DeviationVariance { get; } = Prior.LogNormal(typical: 0.03, width: 4, lowest: 1e-10, highest: 1e5);

    /// <summary>A deviation usually lasts for about half the curve.</summary>
    public static Prior CurveNoiseScale { get; } = Prior.LogNormal(typical: 2, width: 1.5, lowest: 0.02, highest: 100);

    /// <summary>A curve usually has a few turns, and cannot be shown to have more than its centres, which are that far apart.</summary>
    public static Prior ProcessPointScale(double spacing) =>
        Prior.LogNormal(typical: 1, width: 2, lowest: Math.Clamp(spacing, 1e-3, 0.5), highest: 100);

    /// <summary>Keeps a ridge where a kernel matrix can be factorised and still says something.</summary>
    public static double UsableRidge(double ridge) => Math.Clamp(ridge, 1e-8, 100);
}
