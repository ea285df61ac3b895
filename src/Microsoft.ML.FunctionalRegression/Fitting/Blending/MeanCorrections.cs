namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Undoing a root or a logarithm gives the median. The labels' total over the held-out predictions' makes it the mean.</summary>
internal static class MeanCorrections
{
    // A correction counts only as far as it stands this many standard errors from 1.
    private const double Significance = 2;

    // More would stand for errors of a factor of three, where the scale is simply the wrong one.
    private const double Largest = 2;

    /// <summary>Gives each curved scale its correction, and applies that to its predictions.</summary>
    public static void Learn(CandidatePredictions predicted, FitContext context)
    {
        foreach ((int candidate, LabelMap label) in predicted.Labels.Index().Where(entry => entry.Item.Scale != LabelScale.Linear))
        {
            double correction = Measure(predicted.Curves, predicted.Predictions[candidate], label.Offset);
            if (correction == 1 || !context.Uses(Mechanism.MeanCorrection))
                continue;

            predicted.Labels[candidate] = label with { MeanCorrection = correction };
            foreach (double[] values in predicted.Predictions[candidate])
            {
                for (int j = 0; j < values.Length; j++)
                    values[j] = correction * (values[j] + label.Offset) - label.Offset;
            }
        }
    }

    private static double Measure(CurveSet curves, double[][] predictions, double offset)
    {
        double Total(Curve curve, double[] values) =>
            curve.Weight * values.Where((_, j) => !double.IsNaN(curve.Values[j])).Sum(y => y + offset);
        double[] TotalsByGroup(Func<int, double[]> valuesOf) =>
            Array.ConvertAll(curves.Groups, group => group.ToArray().Sum(i => Total(curves[i], valuesOf(i))));

        double[] measured = TotalsByGroup(i => curves[i].Values);
        double[] predicted = TotalsByGroup(i => predictions[i]);
        double excess = measured.Sum() / predicted.Sum() - 1;
        double variance = measured.Zip(predicted, (y, p) => Math.Pow(y - (1 + excess) * p, 2)).Sum() / Math.Pow(predicted.Sum(), 2);
        double shrunk = excess - Significance * Significance * variance / excess;
        return excess > 0 && shrunk > 0 ? Math.Min(Largest, 1 + shrunk) : 1;
    }
}
