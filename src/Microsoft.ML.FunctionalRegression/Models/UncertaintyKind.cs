namespace Microsoft.ML.FunctionalRegression;

/// <summary>Where variances, bands and samples come from.</summary>
public enum UncertaintyKind
{
    /// <summary>Fitted to the errors on held-out curves. It grows away from the training data.</summary>
    Calibrated = 0,

    /// <summary>The paper's posterior spread of the weights. It is usually too narrow, most of all far from the data.</summary>
    Posterior = 1,
}
