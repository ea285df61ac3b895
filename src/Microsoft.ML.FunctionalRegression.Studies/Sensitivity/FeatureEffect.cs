namespace Microsoft.ML.FunctionalRegression.Studies.Sensitivity;

/// <summary>One feature's Sobol indices, for the whole curve and at each point, and its main effect, which is found on first use.</summary>
internal sealed record FeatureEffect(
    Feature Feature,
    double First,
    double Total,
    double[] FirstAlong,
    double[] TotalAlong,
    Lazy<MainEffect[]> LazyMain
)
{
    public MainEffect[] Main => LazyMain.Value;
}

/// <summary>The curve at one value of a feature, averaged over the others.</summary>
internal sealed record MainEffect(double Value, double[] Mean);

/// <summary>The effects of the features on one output.</summary>
internal sealed record ChannelEffects(Channel Channel, FeatureEffect[] Effects);

/// <summary>One feature's Sobol indices for one quantity.</summary>
internal sealed record QuantityEffect(Feature Feature, Channel Channel, string Quantity, double First, double Total);
