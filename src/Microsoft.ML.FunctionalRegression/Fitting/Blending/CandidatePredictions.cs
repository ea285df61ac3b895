namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What several candidates predicted for the same held-out curves, in the label's own units.</summary>
internal sealed class CandidatePredictions
{
    /// <param name="data">The training data.</param>
    /// <param name="curves">The raw curves, of which those that every candidate predicted are kept.</param>
    /// <param name="predictions">Each candidate's, on its own scale. They are overwritten.</param>
    /// <param name="labels">Each candidate's scale.</param>
    public CandidatePredictions(TrainingData data, CurveSet curves, HeldOutPredictions[] predictions, LabelMap[] labels)
    {
        Curves = curves.Where(curve => predictions.All(own => own.Has(curve)));
        Predictions = Array.ConvertAll(predictions, own => Curves.Select(curve => own[curve]).ToArray());
        Realignments = Array.ConvertAll(predictions, own => own.Realignments);
        Labels = [.. labels];
        UnseenErrors = new double[labels.Length];
        for (int candidate = 0; candidate < labels.Length; candidate++)
        {
            foreach (double[] values in Predictions[candidate])
            {
                data.Sample.Grid?.AverageRepeats(values);
                labels[candidate].Undo(values);
            }
        }
    }

    public CurveSet Curves { get; }

    /// <summary>By candidate, curve and point.</summary>
    public double[][][] Predictions { get; }

    /// <summary>By candidate and row, on the candidate's own scale.</summary>
    public Dictionary<long, Realignment>[] Realignments { get; }

    public LabelMap[] Labels { get; }

    /// <summary>For each candidate, a mean squared error that new rows are expected to have beyond the held-out curves'.</summary>
    public double[] UnseenErrors { get; set; }

    public double ErrorOf(int candidate) =>
        HeldOutCurve.RootMeanSquare(Curves.Zip(Predictions[candidate], (curve, values) => new HeldOutCurve(curve, values)));
}
