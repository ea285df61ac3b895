namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>One row of scored data. What the data lacks is empty.</summary>
internal sealed record ScoredCurve
{
    public required long Row { get; init; }

    public required string Id { get; init; }

    public required Series Predicted { get; init; }

    /// <summary>At its own points, which differ from the prediction's when the model was moved to another grid.</summary>
    public required Series Observed { get; init; }

    public required double[] Variance { get; init; }

    public required double[] Lower { get; init; }

    public required double[] Upper { get; init; }

    /// <summary>Samples × points.</summary>
    public required double[] Samples { get; init; }

    public int Count => Predicted.Values.Length;

    public bool HasBand => Count > 0 && Lower.Length == Count && Upper.Length == Count;

    public bool HasVariance => Count > 0 && Variance.Length == Count;

    public int SampleCount => Count == 0 ? 0 : Samples.Length / Count;

    /// <summary>The observation at each predicted point, or NaN where there is none.</summary>
    public double[] ObservedAtPredictedPoints()
    {
        if (Observed.HasPointsOf(Predicted))
            return Observed.Values;

        double[] missing = new double[Count];
        Array.Fill(missing, double.NaN);
        return missing;
    }
}
