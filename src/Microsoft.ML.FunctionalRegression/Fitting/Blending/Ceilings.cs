namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// An error of a few nats is nothing to a logarithm whose tails span hundreds, and a hundredfold once it is undone. So a member on a
/// curved scale may pass the largest label only by a little, unless it has shown that it is precise enough to follow a trend further.
/// </summary>
internal static class Ceilings
{
    // In nats: the root mean square of the held-out errors of a member that needs no ceiling.
    private const double PreciseError = 0.1;

    /// <summary>Gives a ceiling to each scale that needs one, and lowers its predictions to it.</summary>
    public static void Impose(CandidatePredictions predicted, FitProblem problem)
    {
        LabelMap[] labels = predicted.Labels;
        for (int candidate = 0; candidate < labels.Length; candidate++)
        {
            if (labels[candidate].Scale == LabelScale.Linear || IsPrecise(predicted, candidate))
                continue;
            if (!problem.Context.Uses(Mechanism.Ceilings))
                return;

            double ceiling = Math.Min(LabelMap.CeilingOverLargest * problem.Data.HighestLabel, labels[candidate].Highest);
            labels[candidate] = labels[candidate].Below(ceiling);
            foreach (double[] values in predicted.Predictions[candidate])
                new ValueRange(double.NegativeInfinity, ceiling).Clamp(values);
        }
    }

    private static bool IsPrecise(CandidatePredictions predicted, int candidate)
    {
        double offset = predicted.Labels[candidate].Offset;
        IEnumerable<double> squares =
            from pair in predicted.Curves.Zip(predicted.Predictions[candidate])
            from point in Enumerable.Range(0, pair.Second.Length)
            where !double.IsNaN(pair.First.Values[point])
            select Math.Pow(Math.Log((pair.Second[point] + offset) / (pair.First.Values[point] + offset)), 2);
        return !predicted.Labels[candidate].IsSteep
            && predicted.UnseenErrors[candidate] == 0
            && squares.DefaultIfEmpty(double.NaN).Average() <= PreciseError * PreciseError;
    }
}
