namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>Takes rows to the unit cube, through the logarithm for features that are spread evenly in it.</summary>
internal sealed class UnitScale
{
    private readonly (double Low, double High, bool IsLogarithmic)[] _axes;

    /// <param name="rows">Rows that span the features' ranges.</param>
    /// <param name="trained">The model's domain, whose logarithmic features stay so.</param>
    public UnitScale(double[][] rows, FeatureDomain? trained = null)
    {
        bool IsLogarithmic(FeatureValues own, int slot) =>
            own.IsLogarithmic || (own.Low > 0 && trained?.Features[slot].IsLogarithmic == true);
        _axes = [.. DomainSurvey.Of(rows).Features.Select((own, slot) => (own.Low, own.High, IsLogarithmic(own, slot)))];
    }

    public double[] Of(double[] row)
    {
        var place = new double[row.Length];
        for (int slot = 0; slot < place.Length; slot++)
        {
            (double low, double high, bool isLogarithmic) = _axes[slot];
            place[slot] =
                high == low ? 0.5
                : isLogarithmic ? Math.Log(Math.Max(row[slot] / low, low / high)) / Math.Log(high / low)
                : (row[slot] - low) / (high - low);
        }

        return place;
    }
}
