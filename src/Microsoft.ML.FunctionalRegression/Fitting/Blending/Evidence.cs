namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What several candidates predicted for the same held-out curves, in the label's own units.</summary>
internal sealed class Evidence
{
    // A gain counts only as far as it stands this many standard errors from 1.
    private const double GainSignificance = 2;
    private const double LargestGain = 2;

    /// <param name="data">The training data.</param>
    /// <param name="curves">The raw curves, of which those that every candidate predicted are kept.</param>
    /// <param name="predictions">Each candidate's, on its own scale. They are overwritten.</param>
    /// <param name="labels">Each candidate's scale.</param>
    /// <param name="learnsGains">Whether to measure the gains of curved scales. Otherwise the scales have theirs.</param>
    public Evidence(TrainingData data, CurveSet curves, HeldOutPredictions[] predictions, LabelMap[] labels, bool learnsGains)
    {
        Curves = curves.Where(curve => predictions.All(own => own.Has(curve)));
        Predictions = Array.ConvertAll(predictions, own => Curves.Select(curve => own[curve]).ToArray());
        Labels = [.. labels];
        UnseenErrors = new double[labels.Length];
        for (int candidate = 0; candidate < labels.Length; candidate++)
        {
            foreach (double[] values in Predictions[candidate])
            {
                data.Sample.Grid?.AverageRepeats(values);
                labels[candidate].Undo(values);
            }

            if (learnsGains && labels[candidate].Scale != LabelScale.Linear)
                Labels[candidate] = labels[candidate] with { Gain = LearnGain(Predictions[candidate], labels[candidate].Offset) };
        }
    }

    public CurveSet Curves { get; }

    /// <summary>By candidate, curve and point.</summary>
    public double[][][] Predictions { get; }

    public LabelMap[] Labels { get; }

    /// <summary>For each candidate, a mean squared error that new rows are expected to have beyond the held-out curves'.</summary>
    public double[] UnseenErrors { get; set; }

    // The ratio of the labels' total to the predictions', applied to them in place.
    private double LearnGain(double[][] predictions, double offset)
    {
        var measured = new double[Curves.Groups.Length];
        var predicted = new double[Curves.Groups.Length];
        foreach ((int index, Interval group) in Curves.Groups.Index())
        {
            for (int i = group.Start; i < group.End; i++)
            {
                for (int j = 0; j < predictions[i].Length; j++)
                {
                    double value = Curves[i].Values[j];
                    measured[index] += double.IsNaN(value) ? 0 : Curves[i].Weight * (value + offset);
                    predicted[index] += double.IsNaN(value) ? 0 : Curves[i].Weight * (predictions[i][j] + offset);
                }
            }
        }

        double excess = measured.Sum() / predicted.Sum() - 1;
        double variance = measured.Zip(predicted, (y, p) => Math.Pow(y - (1 + excess) * p, 2)).Sum() / Math.Pow(predicted.Sum(), 2);
        double shrunk = excess - GainSignificance * GainSignificance * variance / excess;
        double gain = excess > 0 && shrunk > 0 ? Math.Min(LargestGain, 1 + shrunk) : 1;
        foreach (double[] values in predictions)
        {
            for (int j = 0; j < values.Length; j++)
                values[j] = gain * (values[j] + offset) - offset;
        }

        return gain;
    }
}
