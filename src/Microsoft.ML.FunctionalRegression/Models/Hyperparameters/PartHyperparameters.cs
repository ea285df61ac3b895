namespace Microsoft.ML.FunctionalRegression;

/// <summary>One part of a member: a regression on the features with its own kernel and ridge.</summary>
public sealed record PartHyperparameters
{
    /// <summary>On a grid, how many principal components of the curves it predicts, after those of the parts before it.</summary>
    public int? Components { get; init; }

    /// <summary>The kernel on features, with its kind and scale both set.</summary>
    public KernelOptions? InputKernel { get; init; }

    /// <summary>The weight of the linear term beside the input kernel; zero for none.</summary>
    public double LinearWeight { get; init; }

    /// <summary>The variance of the noise, relative to that of the kernel. It is above zero.</summary>
    public double Ridge { get; init; }

    /// <summary>The variance that the curves of one group share and the features do not explain, on the ridge's scale.</summary>
    public double GroupRidge { get; init; }

    /// <summary>On irregular curves, the kernel on points, with its kind and scale both set.</summary>
    public KernelOptions? PointKernel { get; init; }

    /// <summary>On irregular curves, the weight of the term that all curves share, their mean curve; zero for none.</summary>
    public double MeanCurveWeight { get; init; }

    /// <summary>On irregular curves, the weight of the term that is constant along a curve; zero for none.</summary>
    public double LevelWeight { get; init; }

    /// <summary>
    /// The variance of a curve's own deviation from the model, on the ridge's scale. On irregular curves that is a smooth one. On a grid
    /// it is the error of the values that fill its holes, for a curve of which nothing is known.
    /// </summary>
    public double CurveRidge { get; init; }

    /// <summary>
    /// On irregular curves, the length over which a curve's own deviation stays correlated, in the units of the point kernel's
    /// scale; <see langword="null"/> for 1.
    /// </summary>
    public double? CurveNoiseScale { get; init; }
}
