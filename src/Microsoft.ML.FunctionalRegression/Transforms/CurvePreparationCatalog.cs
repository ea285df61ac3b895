using Microsoft.ML.FunctionalRegression;

namespace Microsoft.ML;

/// <summary>Adds the transforms that prepare mixtures and curves for training to <see cref="MLContext.Transforms"/>.</summary>
public static class CurvePreparationCatalog
{
    /// <summary>Turns a chemical formula, or the weights of any mixture, into features.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The features: a Double vector of properties × <paramref name="gridSize"/>.</param>
    /// <param name="inputColumnName">Formulas as text, or a numeric vector of weights.</param>
    /// <param name="table">The components' properties, or <see langword="null"/> for <see cref="ComponentTable.Elements"/>.</param>
    /// <param name="gridSize">How many features describe the spread of each property over a mixture.</param>
    /// <returns>The estimator.</returns>
    public static KernelMeanDescriptorEstimator KernelMeanDescriptor(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        ComponentTable? table = null,
        int gridSize = 10
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return new KernelMeanDescriptorEstimator(outputColumnName, inputColumnName, table ?? ComponentTable.Elements, gridSize);
    }

    /// <summary>Interpolates curves onto a grid, smooths them, crops them and scales them, in that order.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The resampled curve.</param>
    /// <param name="inputColumnName">The curve to resample, or <see langword="null"/> for <paramref name="outputColumnName"/>.</param>
    /// <param name="points">The grid to interpolate onto, or <see langword="null"/> to keep the input's own.</param>
    /// <param name="smoothingWindow">The odd number of grid points in the moving average. 1 does not smooth.</param>
    /// <param name="cropStart">Points below this are dropped after smoothing.</param>
    /// <param name="cropEnd">Points above this are dropped after smoothing.</param>
    /// <param name="unitSum">Whether each cropped curve is divided by its sum.</param>
    /// <returns>The estimator.</returns>
    public static ResampleCurvesEstimator ResampleCurves(
        this TransformsCatalog catalog,
        string outputColumnName = "Label",
        string? inputColumnName = null,
        IReadOnlyList<double>? points = null,
        int smoothingWindow = 1,
        double cropStart = double.NegativeInfinity,
        double cropEnd = double.PositiveInfinity,
        bool unitSum = false
    ) =>
        catalog.ResampleCurves(
            new ResampleCurvesOptions
            {
                OutputColumnName = outputColumnName,
                InputColumnName = inputColumnName,
                Points = points,
                SmoothingWindow = smoothingWindow,
                CropStart = cropStart,
                CropEnd = cropEnd,
                UnitSum = unitSum,
            }
        );

    /// <summary>Interpolates curves onto a grid, smooths them, crops them and scales them, with every option.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="options">The columns and the steps.</param>
    /// <returns>The estimator.</returns>
    public static ResampleCurvesEstimator ResampleCurves(this TransformsCatalog catalog, ResampleCurvesOptions options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return new ResampleCurvesEstimator(options);
    }
}
