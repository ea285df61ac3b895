namespace Microsoft.ML.FunctionalRegression;

/// <summary>What a fit does with gross errors in its training curves.</summary>
public enum OutlierHandling
{
    /// <summary>
    /// Sets them aside, and names each in a warning and in <see cref="CurveModel.Outliers"/>. A doubtful value is kept, with a warning.
    /// </summary>
    Resist = 0,

    /// <summary>Fits every value as it was given.</summary>
    Keep = 1,
}
