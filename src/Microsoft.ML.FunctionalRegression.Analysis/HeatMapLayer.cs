namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>What a heat map's colour shows.</summary>
public enum HeatMapLayer
{
    /// <summary>The predicted mean, on the same colour scale as <see cref="Observed"/>.</summary>
    Predicted = 0,

    /// <summary>The measurements, on the same colour scale as <see cref="Predicted"/>.</summary>
    Observed = 1,

    /// <summary>The square root of the predicted variance.</summary>
    StandardDeviation = 2,
}
