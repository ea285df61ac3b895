namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Tries candidates on held-out curves, and chooses their mix.</summary>
internal sealed class Trials(FitProblem problem, Lazy<SmallValues> small, ValueRange range)
{
    // With this much, a sharp member alone errs at most about a sixth more than the mix, and its peaks have their true heights.
    private const double DecisiveWeight = 0.75;

    private readonly FitContext _context = problem.Context;
    private readonly HoldOut _holdOut = problem.HoldOut;

    public Choice Choose(ICandidate[] candidates)
    {
        _context.Progress("Measuring held-out errors", 0.5);
        CandidatePredictions trial = Run(candidates);
        Mix mix = candidates.Length == 1 ? new Mix([1]) : BestMix(trial, candidates);
        int[] members = mix.Members;
        return new Choice(Array.ConvertAll(members, i => candidates[i]), Array.ConvertAll(members, i => trial.Labels[i]), mix.OfMembers())
        {
            HeldOut = PredictWithLearnedWeights(trial, mix),
        };
    }

    private CandidatePredictions Run(ICandidate[] candidates)
    {
        bool retune = _holdOut.Plan.Retunes && _context.Uses(Mechanism.Retuning);

        // The costliest go first, so that the threads finish together.
        IEnumerable<ICandidate> byCost = candidates.OrderByDescending(candidate => candidate.Cost);
        (ICandidate Candidate, Split Split)[] tasks =
        [
            .. byCost.SelectMany(candidate => _holdOut.Trials.Select(split => (candidate, split))),
        ];
        HeldOutPredictions[] results = _context.Workers.Map(tasks, (task, workers) =>
            task.Candidate.Try(task.Split, retune && _context.MayTune(), workers)
        );
        HeldOutPredictions[] predictions = Array.ConvertAll(candidates, candidate =>
            HeldOutPredictions.Join(results.Where((_, i) => tasks[i].Candidate == candidate))
        );

        LabelMap[] labels = Array.ConvertAll(candidates, candidate => candidate.Data.Label);
        var trial = new CandidatePredictions(problem.Data, problem.Data.Sample, predictions, labels);
        CorrectScales(trial, () => Disagreement.Excess(candidates, trial, problem));
        return trial;
    }

    /// <summary>Learns each curved scale's mean correction, and then its ceiling, which depends on any errors between the rows.</summary>
    public void CorrectScales(CandidatePredictions predicted, Func<double[]>? unseenErrors = null)
    {
        MeanCorrections.Learn(predicted, _context);
        predicted.UnseenErrors = unseenErrors?.Invoke() ?? predicted.UnseenErrors;
        Ceilings.Impose(predicted, problem);
    }

    /// <summary>The mix's held-out predictions.</summary>
    public HeldOutCurve[] Predict(CandidatePredictions predicted, Mix mix) => PredictByFold(predicted, [mix]);

    // Weights that were learned from those very curves are learned again without each fold, or their errors would be optimistic.
    private HeldOutCurve[] PredictWithLearnedWeights(CandidatePredictions predicted, Mix mix)
    {
        int[] weighted = [.. mix.Members.Where(member => mix.Weights[member] > 0)];
        if (weighted.Length <= 1)
            return Predict(predicted, mix);

        int count = _holdOut.Plan.FoldCount;
        var weights = new BlendWeights(predicted, _context);
        Mix Without(int fold) => mix with { Weights = weights.For(weighted, group => group % count != fold) };
        return PredictByFold(predicted, [.. Enumerable.Range(0, count).Select(Without)]);
    }

    private HeldOutCurve[] PredictByFold(CandidatePredictions predicted, Mix[] mixes)
    {
        SmallValues? smallValues = mixes[0].Leader is null ? null : small.Value;
        List<HeldOutCurve> heldOut = [];
        foreach ((int turn, Interval group) in predicted.Curves.Groups.Index())
            heldOut.AddRange(group.ToArray().Select(index => mixes[turn % mixes.Length].Predict(predicted, index, smallValues, range)));
        return [.. heldOut];
    }

    private Mix BestMix(CandidatePredictions trial, ICandidate[] candidates)
    {
        int[] all = [.. Enumerable.Range(0, candidates.Length)];
        double[] errors = Array.ConvertAll(all, trial.ErrorOf);
        foreach (int i in all)
        {
            _context.Info($"Tried {MemberWording.Name(candidates[i].Describe(trial.Labels[i]))}: held-out RMSE {errors[i]:G4}.");
            if (Math.Sqrt(trial.UnseenErrors[i]) is > 0 and double unseen)
                _context.Info($"Between the training rows it strays from a plain Gaussian process by a further {unseen:G3}.");
        }

        var weights = new BlendWeights(trial, _context);
        int[] members = weights.Choose(Array.ConvertAll(candidates, candidate => candidate.Cost), problem.Plan);
        var mix = new Mix(weights.For(members, _ => true));
        if (mix.Members[0] is int main && candidates[main].IsSharp && mix.Weights[main] >= DecisiveWeight)
            return new Mix(weights.For([main], _ => true));

        // A leader has no weight to lose, so one that strays further than the plain process errs may not lead.
        double plainError = errors.Where((_, i) => candidates[i].IsPlain).FirstOrDefault();
        IEnumerable<int> leaders = all.Where(i => candidates[i].Cost > 0 && trial.UnseenErrors[i] <= plainError * plainError);
        Mix led = small.Value.WithBestLeader(mix, leaders, i => candidates[i].Describe().ScalesPoints, trial, range, _context.Workers);
        return led != mix && _context.Uses(Mechanism.SmallValues) ? led : mix;
    }
}
