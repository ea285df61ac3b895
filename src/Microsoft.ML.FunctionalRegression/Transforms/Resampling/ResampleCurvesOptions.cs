namespace Microsoft.ML.FunctionalRegression;

/// <summary>How to resample curves. The steps run in this order: interpolate, smooth, crop, scale.</summary>
public sealed class ResampleCurvesOptions
{
    /// <summary>The resampled curve.</summary>
    public string OutputColumnName { get; set; } = "Label";

    /// <summary>The curve to resample, or <see langword="null"/> for <see cref="OutputColumnName"/>. NaN is "not measured".</summary>
    public string? InputColumnName { get; set; }

    /// <summary>
    /// Each row's own points. If the training data has this column, it says where the input was measured, and is
    /// replaced by the new grid. <see langword="null"/> leaves any such column alone.
    /// </summary>
    public string? PointsColumnName { get; set; } = "Points";

    /// <summary>
    /// The grid that the input was measured on. By default it is the points column, else the input's numeric slot names,
    /// else 0, 1, 2, …
    /// </summary>
    public IReadOnlyList<double>? SourcePoints { get; set; }

    /// <summary>The grid to interpolate onto, linearly, or <see langword="null"/> to keep the input's own grid.</summary>
    public IReadOnlyList<double>? Points { get; set; }

    /// <summary>Whether a curve's first and last values continue beyond its measured range. If not, it is NaN there.</summary>
    public bool Extrapolate { get; set; } = true;

    /// <summary>The odd number of grid points in the centred moving average, which is shorter at the ends. 1 does not smooth.</summary>
    public int SmoothingWindow { get; set; } = 1;

    /// <summary>Points below this are dropped after smoothing.</summary>
    public double CropStart { get; set; } = double.NegativeInfinity;

    /// <summary>Points above this are dropped after smoothing.</summary>
    public double CropEnd { get; set; } = double.PositiveInfinity;

    /// <summary>Whether each cropped curve is divided by its sum. A curve whose sum is zero stays as it is.</summary>
    public bool UnitSum { get; set; }

    internal ResampleCurvesOptions Snapshot()
    {
        var copy = (ResampleCurvesOptions)MemberwiseClone();
        copy.SourcePoints = SourcePoints?.ToArray();
        copy.Points = Points?.ToArray();
        return copy;
    }
}
