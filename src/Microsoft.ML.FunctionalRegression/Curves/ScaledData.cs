namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>The training curves as a solver fits them: on one scale of the label, standardised, and on a grid less their mean.</summary>
internal sealed class ScaledData
{
    // A prediction on a curved scale may pass the training range by this share of that range.
    private const double Overshoot = 0.5;

    private readonly Dictionary<long, Curve> _byRow;

    public ScaledData(TrainingData data, LabelScale scale, double offset, Workers workers)
    {
        Source = data;
        (Label, double[] means) = scale == LabelScale.Linear ? OnLinearScale(data) : OnCurvedScale(data, scale, offset, workers);
        MeanCurve = data.Standardized && data.Sample.Grid is not null ? means : new double[means.Length];
        Sample = data.Sample.Scale(curve =>
        {
            workers.ThrowIfCancelled();
            return Convert(curve);
        });
        if (data.Standardized && Sample.HasHoles)
        {
            // A mean of whichever curves were measured jumps from point to point.
            double[] shift = GridValues.MeanOfFilled(Sample, workers);
            MeanCurve = [.. MeanCurve.Zip(shift, (mean, step) => mean + step)];
            Sample = Sample.Map(curve => curve.Minus(shift));
        }

        _byRow = Sample.ToDictionary(curve => curve.Row);
        Imputer = new OwnCurveImputer(Sample, workers);
    }

    public TrainingData Source { get; }

    public LabelMap Label { get; }

    /// <summary>What was taken from each point of the grid.</summary>
    public double[] MeanCurve { get; }

    public ScaledCurves Sample { get; }

    /// <summary>Fills the holes of any curves on this scale.</summary>
    public OwnCurveImputer Imputer { get; }

    public bool Standardized => Source.Standardized;

    /// <summary>Some curves of the sample, on this scale.</summary>
    public ScaledCurves Of(CurveSet raw) => raw.Scale(curve => _byRow[curve.Row]);

    public Curve Convert(Curve curve)
    {
        var values = new double[curve.Values.Length];
        bool onGrid = curve.Points.Length == 0;
        for (int i = 0; i < values.Length; i++)
            values[i] = Label.Apply(curve.Values[i]) - (onGrid ? MeanCurve[i] : 0);
        return curve.With(values);
    }

    /// <summary>Adds the mean curve back to predictions on the grid, in place. Irregular curves have none.</summary>
    public double[] AddMeanCurve(double[] predictions)
    {
        for (int i = 0; Sample.Grid is not null && i < predictions.Length; i++)
            predictions[i] += MeanCurve[i];
        return predictions;
    }

    private static (LabelMap, double[]) OnLinearScale(TrainingData data) =>
        (data.Units.LinearLabel, Array.ConvertAll(data.MeanLabels, data.Units.LinearLabel.Apply));

    private static (LabelMap, double[]) OnCurvedScale(TrainingData data, LabelScale scale, double offset, Workers workers)
    {
        var bare = new LabelMap(scale, offset, 0, 1);
        var moments = new Moments(data.MeanLabels.Length);
        foreach (Curve curve in data.Sample)
        {
            workers.ThrowIfCancelled();
            moments.Add(Array.ConvertAll(curve.Values, bare.Apply), curve.Weight);
        }

        double variance = Enumerable.Range(0, moments.Means.Length).Average(moments.Variance);
        double mean = data.Standardized ? moments.Means.Average() : 0;
        double unit = data.Standardized ? Standardization.UnitOf(moments.Means, variance) : 1;
        double low = (moments.Lowest.Min() - mean) / unit;
        double high = (moments.Highest.Max() - mean) / unit;
        double margin = Overshoot * (high - low);
        return (
            new LabelMap(scale, offset, mean, unit) { Reach = (low - margin, high + margin) },
            Array.ConvertAll(moments.Means, value => (value - mean) / unit)
        );
    }
}
