namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Tries candidates on held-out curves, and chooses their mix.</summary>
internal sealed class Trials(FitProblem problem, Lazy<SmallValues> small, ValueRange range)
{
    private readonly FitContext _context = problem.Context;
    private readonly HoldOut _holdOut = problem.HoldOut;

    public Evidence Run(ICandidate[] candidates)
    {
        Evidence trial = Run(candidates, retune: _holdOut.Plan.Retunes);
        trial.UnseenErrors = Disagreement.Excess(candidates, trial, problem);
        Ceilings.Impose(trial, problem.Data.HighestLabel);
        return trial;
    }

    public Mix Choose(Evidence trial, ICandidate[] candidates)
    {
        if (candidates.Length == 1)
            return new Mix([1]);

        double[] errors = Array.ConvertAll(trial.Predictions, own =>
            HeldOutCurve.RootMeanSquare(trial.Curves.Zip(own, (curve, values) => new HeldOutCurve(curve, values)))
        );
        for (int i = 0; i < candidates.Length; i++)
        {
            string name = MemberWording.Name(candidates[i].Describe(trial.Labels[i]));
            double unseen = Math.Sqrt(trial.UnseenErrors[i]);
            _context.Info($"Tried {name}: held-out RMSE {errors[i]:G4}.");
            if (unseen > 0)
                _context.Info($"Between the training rows it strays from a plain Gaussian process by a further {unseen:G3}.");
        }

        // A leader has no weight to lose, so one that strays further than the plain process errs may not lead.
        double plainError = errors.Where((_, i) => candidates[i].IsPlain).FirstOrDefault();
        var weights = new BlendWeights(trial);
        int[] members = weights.Choose(Array.ConvertAll(candidates, candidate => candidate.Cost), problem.Plan);
        IEnumerable<int> leaders = Enumerable
            .Range(0, candidates.Length)
            .Where(i => candidates[i].Cost > 0 && trial.UnseenErrors[i] <= plainError * plainError);
        return small.Value.WithBestLeader(new Mix(weights.For(members, _ => true)), leaders, trial, range, _context.Workers);
    }

    /// <summary>The mix's held-out predictions. Learned weights are learned again without each fold, so as not to flatter it.</summary>
    public HeldOutCurve[] Predict(Evidence evidence, Mix mix, bool weightsAreLearned)
    {
        int foldCount = _holdOut.Plan.FoldCount;
        Mix[] byFold = [.. Enumerable.Repeat(mix, foldCount)];
        int[] weighted = [.. mix.Members.Where(member => mix.Weights[member] > 0)];
        if (weightsAreLearned && weighted.Length > 1)
        {
            var weights = new BlendWeights(evidence);
            for (int fold = 0; fold < foldCount; fold++)
                byFold[fold] = mix with { Weights = weights.For(weighted, group => group % foldCount != fold) };
        }

        SmallValues? smallValues = mix.Leader is null ? null : small.Value;
        List<HeldOutCurve> heldOut = [];
        foreach ((int turn, Interval group) in evidence.Curves.Groups.Index())
            heldOut.AddRange(group.ToArray().Select(index => byFold[turn % foldCount].Predict(evidence, index, smallValues, range)));
        return [.. heldOut];
    }

    /// <summary>
    /// The factor by which errors are flattered where the search has seen their curves: the honest trial's error over that of the same
    /// trial without tuning again.
    /// </summary>
    public double Flattery(HeldOutCurve[] honest, ICandidate[] members, Mix mix)
    {
        HeldOutCurve[] flattered = Predict(Run(members, retune: false), mix, weightsAreLearned: false);
        double ratio = HeldOutCurve.RootMeanSquare(honest) / HeldOutCurve.RootMeanSquare(flattered);
        return double.IsFinite(ratio) ? Math.Max(1, ratio) : 1;
    }

    private Evidence Run(ICandidate[] candidates, bool retune)
    {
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
        return new Evidence(problem.Data, problem.Data.Sample, predictions, labels, learnsGains: true);
    }
}
