namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// From a method's candidates to the model's mean: keeps the mix that does best on held-out curves, and fits its members.
/// </summary>
internal sealed class BlendFitter
{
    private readonly FitProblem _problem;
    private readonly IMethod _method;
    private readonly FitContext _context;
    private readonly HoldOutPlan _plan;
    private readonly IReadOnlyList<MemberHyperparameters>? _given;
    private readonly ValueRange _range;
    private readonly Lazy<SmallValues> _small;
    private readonly Trials _trials;

    public BlendFitter(FitProblem problem, IMethod method)
    {
        _problem = problem;
        _method = method;
        _context = problem.Context;
        _plan = problem.Plan.HoldOut;
        _given = _context.Given.Members;
        _range = RangeOf(problem.Data, _context);
        _small = new(() => new SmallValues(problem.Data));
        _trials = new Trials(problem, _small, _range);
    }

    public FittedBlend Fit()
    {
        bool isSearched = _given is null && (_method.IsLearned || _problem.Plan.Blends);
        ICandidate[] candidates = _given is null ? SearchForCandidates() : [.. _given.Select(Create)];
        bool needsTrials = candidates.Length > 1 || _plan.TrialsAreFinal || _plan.Retunes;
        Choice choice = isSearched && needsTrials && _problem.HoldOut.Trials.Length > 0 ? ChooseByTrial(candidates) : Untried(candidates);

        // The final fits measure the errors, unless the trials were those very fits.
        bool needsErrors = _plan.FinalFolds > 0 && (isSearched || _context.Settings.Uncertainty.Kind == UncertaintyKind.Calibrated);
        bool holdsOutAgain = needsErrors && (choice.HeldOut is null || !_plan.TrialsAreFinal);

        // With few groups the search has seen those that the final fits hold out, so their errors are too small by this factor.
        double flattery =
            holdsOutAgain && _plan.Retunes && choice.HeldOut is { } honest ? _trials.Flattery(honest, choice.Members, choice.Mix) : 1;
        if (_problem.HoldOut.Refining.Count > _problem.HoldOut.Searched.Count && isSearched)
        {
            _context.Progress("Refining on more curves", 0.55);
            Array.ForEach(choice.Members, member => member.Refine(_problem.HoldOut.Refining));
        }

        _context.Progress("Fitting", 0.6);
        Solution[] solutions = Array.ConvertAll(choice.Members, member => member.Solve(holdsOutAgain));
        FittedBlend fitted = Finish(holdsOutAgain ? MeasureAgain(choice, solutions, flattery) : choice, solutions);
        if (isSearched && _range.Minimum == 0 && _context.Settings.MinimumValue is null)
            fitted = WithoutNeedlessFloor(fitted);
        return fitted;
    }

    private static ValueRange RangeOf(TrainingData data, FitContext context)
    {
        FitSettings settings = context.Settings;
        bool staysPositive =
            data.LowestLabel >= 0 && settings.Uncertainty.Kind == UncertaintyKind.Calibrated && !(settings.MaximumValue <= 0);
        double minimum = settings.MinimumValue ?? (staysPositive ? 0 : double.NegativeInfinity);
        double maximum = settings.MaximumValue ?? double.PositiveInfinity;
        if (data.LowestLabel < minimum || data.HighestLabel > maximum)
            context.Warn($"The labels run from {data.LowestLabel:G6} to {data.HighestLabel:G6}, beyond the limits that were set.");
        return new ValueRange(minimum, maximum);
    }

    private FittedBlend WithoutNeedlessFloor(FittedBlend fitted)
    {
        if (!ZeroFloor.IsCrossed(fitted.Mean, fitted.HeldOut, _problem.Data.Sample, _context.Workers))
            return fitted;

        _context.Info($"No label is negative, but the curves head through zero, so predictions may be. To forbid that, set MinimumValue.");
        return fitted with { Mean = fitted.Mean with { Range = _range with { Minimum = double.NegativeInfinity } }, CrossesZero = true };
    }

    private ICandidate[] SearchForCandidates() =>
        _problem.Plan.Blends ? [.. _method.Search(), new MeanCurveCandidate(_problem, _problem.Default)] : _method.Search();

    private ICandidate Create(MemberHyperparameters member) =>
        member.Kind == MemberKind.MeanCurve ? new MeanCurveCandidate(_problem, _problem.Scaled(member)) : _method.Create(member);

    // The user's mix, or else the first candidate alone.
    private Choice Untried(ICandidate[] candidates)
    {
        if (_given is null)
            return new Choice([candidates[0]], [candidates[0].Data.Label], new Mix([1]), HeldOut: null);

        int leader = _given.ToList().FindIndex(member => member.LeadsSmallValues);
        LabelMap[] labels =
        [
            .. candidates.Zip(_given, (candidate, member) => (candidate.Data.Label with { Gain = member.Gain }).Below(member.Ceiling)),
        ];
        return new Choice(
            candidates,
            labels,
            new Mix([.. _given.Select(member => member.Weight)], leader >= 0 ? leader : null),
            HeldOut: null
        );
    }

    private Choice ChooseByTrial(ICandidate[] candidates)
    {
        _context.Progress("Measuring held-out errors", 0.5);
        Evidence trial = _trials.Run(candidates);
        Mix mix = _trials.Choose(trial, candidates);
        return new Choice(
            Array.ConvertAll(mix.Members, index => candidates[index]),
            Array.ConvertAll(mix.Members, index => trial.Labels[index]),
            mix.OfMembers(),
            _trials.Predict(trial, mix, weightsAreLearned: true)
        );
    }

    // More curves can change which member is best, so the weights follow the final errors where those are honest.
    private Choice MeasureAgain(Choice choice, Solution[] solutions, double flattery)
    {
        HeldOutPredictions[] predictions = Array.ConvertAll(solutions, solution => solution.HeldOut ?? new());
        bool learnsGains = _given is null && choice.HeldOut is null;
        var final = new Evidence(_problem.Data, _problem.HoldOut.Measured, predictions, choice.Labels, learnsGains);
        if (learnsGains)
            Ceilings.Impose(final, _problem.Data.HighestLabel);
        bool reweighs = _given is null && !_plan.Retunes && final.Curves.Count > 0;
        Mix mix = reweighs ? choice.Mix with { Weights = new BlendWeights(final).For(choice.Mix.Members, _ => true) } : choice.Mix;
        HeldOutCurve[] heldOut = Array.ConvertAll(_trials.Predict(final, mix, reweighs), held => held.WithErrorsTimes(flattery));
        return new Choice(choice.Members, final.Labels, mix, heldOut);
    }

    private FittedBlend Finish(Choice choice, Solution[] solutions)
    {
        (ICandidate[] members, LabelMap[] labels, Mix mix, HeldOutCurve[]? heldOut) = choice;
        int[] order = mix.Members;
        MemberHyperparameters[] described = Array.ConvertAll(order, i =>
            members[i].Describe(labels[i]) with
            {
                Weight = mix.Weights[i],
                LeadsSmallValues = i == mix.Leader,
            }
        );
        bool isPlain = described is [{ Kind: MemberKind.SingleKernel, LabelScale: LabelScale.Linear, Smoothing: null }];
        if (!isPlain)
            _context.Info($"{string.Join(' ', MemberWording.Explain(described, _context.FeatureNames))}");

        SmallValueRule? rule = mix.OfMembers().Leader is int leader ? _small.Value.Rule with { Leader = leader } : null;
        Member Finished(int i) => new(solutions[i].Mean.WithLinearKernelsSummed(), labels[i], mix.Weights[i]);
        return new FittedBlend
        {
            Mean = new Blend(Array.ConvertAll(order, Finished), rule, _range),
            MainSolution = solutions[order[0]] with { InducingCount = solutions.Max(solution => solution.InducingCount), HeldOut = null },
            Members = isPlain ? null : described.AsReadOnly(),
            HeldOut = heldOut ?? [],
            MeanCurveRmse = heldOut is { Length: > 0 } ? MeanCurveError(heldOut) : null,
            Similarity = order.Select(i => members[i].Similarity).FirstOrDefault(similarity => similarity is not null),
        };
    }

    private double MeanCurveError(HeldOutCurve[] heldOut)
    {
        ScaledData linear = _problem.Scaled((LabelScale.Linear, 0));
        var curves = new CurveSet(Array.ConvertAll(heldOut, held => held.Curve), _problem.Data.Sample.Grid);
        HeldOutPredictions predictions = new MeanCurveCandidate(_problem, linear).Predict(_problem.Data.Sample, curves, _context.Workers);
        var evidence = new Evidence(_problem.Data, curves, [predictions], [linear.Label], learnsGains: false);
        return HeldOutCurve.RootMeanSquare(_trials.Predict(evidence, new Mix([1]), weightsAreLearned: false));
    }

    /// <summary>The chosen candidates, their scales and mix, and its held-out predictions once there are any.</summary>
    private sealed record Choice(ICandidate[] Members, LabelMap[] Labels, Mix Mix, HeldOutCurve[]? HeldOut);
}
