namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>From candidates to the model's mean: keeps the mix that does best on held-out curves, and fits its members.</summary>
internal sealed class BlendFitter
{
    private readonly FitProblem _problem;
    private readonly FitContext _context;
    private readonly ValueRange _range;
    private readonly Lazy<SmallValues> _small;
    private readonly Trials _trials;

    public BlendFitter(FitProblem problem)
    {
        _problem = problem;
        _context = problem.Context;
        _range = ZeroFloor.RangeOf(problem.Data, _context);
        _small = new(() => new SmallValues(problem.Data));
        _trials = new Trials(problem, _small, _range);
    }

    /// <param name="candidates">What may become members.</param>
    /// <param name="isSearched">Whether any of their hyperparameters were learned.</param>
    public FittedBlend Fit(ICandidate[] candidates, bool isSearched)
    {
        Protocol protocol = Protocol.For(_problem, _trials, candidates.Length, isSearched);
        Choice choice = protocol.Choose(candidates);
        if (isSearched)
            Refine(choice.Members);

        _context.Progress("Fitting", 0.6);
        bool holdsOut = protocol.NeedsFinalErrors && _problem.Plan.HoldOut.FinalFolds > 0;
        Solution[] solutions = Array.ConvertAll(choice.Members, member => member.Solve(holdsOut));
        if (holdsOut)
        {
            HeldOutPredictions[] final = Array.ConvertAll(solutions, solution => solution.HeldOut ?? new());
            choice = protocol.Measure(choice, new CandidatePredictions(_problem.Data, _problem.HoldOut.Measured, final, choice.Labels));
        }

        FittedBlend fitted = Assemble(choice, solutions);
        return isSearched ? ZeroFloor.LiftIfCrossed(fitted, _problem) : fitted;
    }

    private void Refine(ICandidate[] members)
    {
        HoldOut holdOut = _problem.HoldOut;
        if (holdOut.Refining.Count <= holdOut.Searched.Count || !_context.Uses(Mechanism.Refinement))
            return;

        _context.Progress("Refining on more curves", 0.55);
        Array.ForEach(members, member => member.Refine(holdOut.Refining));
    }

    private FittedBlend Assemble(Choice choice, Solution[] solutions)
    {
        (ICandidate[] members, LabelMap[] labels, Mix mix) = choice;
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
            HeldOut = choice.HeldOut,
            MeanCurveRmse = choice.HeldOut.Length > 0 ? MeanCurveError(choice.HeldOut) : null,
            Similarity = order.Select(i => members[i].Similarity).FirstOrDefault(similarity => similarity is not null),
        };
    }

    private double MeanCurveError(HeldOutCurve[] heldOut)
    {
        ScaledData linear = _problem.Scaled((LabelScale.Linear, 0));
        var curves = new CurveSet(Array.ConvertAll(heldOut, held => held.Curve), _problem.Data.Sample.Grid);
        HeldOutPredictions predictions = new MeanCurveCandidate(_problem, linear).Predict(_problem.Data.Sample, curves, _context.Workers);
        var predicted = new CandidatePredictions(_problem.Data, curves, [predictions], [linear.Label]);
        return HeldOutCurve.RootMeanSquare(_trials.Predict(predicted, new Mix([1])));
    }
}
