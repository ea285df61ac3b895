namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// What held-out errors miss. A candidate can predict every held-out run and still go astray between the runs: a logarithm blows up,
/// or a kernel knows a factorial's levels and nothing between them. So each is compared with the plain process at probe rows. As far as
/// they disagree more there than on the held-out curves, the excess counts as the candidate's error.
/// </summary>
internal static class Disagreement
{
    // Of the mean square: what chance allows, since probe rows reach further into the corners than held-out curves do, and both are few.
    private const double ChanceRatio = 2;

    // Of the curves' spread. A run of a design has neighbours at its own levels, so there the plain process can err far less than this.
    private const double CredibleShare = 0.25;

    /// <returns>For each candidate, a mean square in the label's units. It is zero if none of them is the plain process.</returns>
    public static double[] Excess(ICandidate[] candidates, CandidatePredictions trial, FitProblem problem)
    {
        // Held-out curves of a random design are like new ones, so there only a member that can blow up is in doubt.
        bool IsInDoubt(int candidate) => problem.Data.IsDesigned || trial.Labels[candidate].IsSteep;
        int[] all = [.. Enumerable.Range(0, candidates.Length)];
        int plain = ReferenceAmong(candidates, trial, problem.Data.Units.LabelUnit);
        if (plain < 0 || !all.Any(IsInDoubt) || !problem.Context.Uses(Mechanism.Disagreement))
            return new double[candidates.Length];

        CurveSet training = problem.HoldOut.Searched;
        CurveSet probes = ProbeRows.Over(training);
        (double lowest, double highest) = (problem.Data.LowestLabel, problem.Data.HighestLabel);
        double margin = (LabelMap.CeilingOverLargest - 1) * (highest - lowest);
        var labels = new ValueRange(lowest - margin, highest + margin);
        double[][] AtProbes(int candidate, Workers workers)
        {
            double[][] predictions = candidates[candidate].FitTrial(training, workers).Predict(probes, workers);
            Array.ForEach(predictions, values => trial.Labels[candidate].Undo(values));
            return predictions;
        }

        double[][] reference = AtProbes(plain, problem.Context.Workers);
        return problem.Context.Workers.Map(all, (candidate, workers) =>
        {
            if (candidate == plain || !IsInDoubt(candidate))
                return 0;

            double between = MeanSquare(AtProbes(candidate, workers), reference, labels);
            return Math.Max(0, between - ChanceRatio * MeanSquare(trial.Predictions[candidate], trial.Predictions[plain], labels));
        });
    }

    // A plain process fades one peak out and another in between a design's levels. Moving it is more credible, if that fits well.
    private static int ReferenceAmong(ICandidate[] candidates, CandidatePredictions trial, double spread)
    {
        int plain = Array.FindIndex(candidates, candidate => candidate.IsPlain);
        int aligned = Array.FindIndex(candidates, candidate => candidate.IsSharp);
        if (plain < 0 || aligned < 0)
            return plain;

        return trial.ErrorOf(aligned) <= Math.Max(trial.ErrorOf(plain), CredibleShare * spread) ? aligned : plain;
    }

    // Near the labels' range only, or one corner of a response that truly grows exponentially would outweigh all the rest.
    private static double MeanSquare(double[][] one, double[][] other, ValueRange labels) =>
        one.Zip(other, (a, b) => a.Zip(b, (x, y) => Math.Pow(labels.Clamp(x) - labels.Clamp(y), 2)).Average()).Average();
}
