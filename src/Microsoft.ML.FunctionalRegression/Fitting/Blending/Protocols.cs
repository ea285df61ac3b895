namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>One way of holding curves out: to choose among candidates, and to measure the errors that the band is made from.</summary>
internal abstract class Protocol
{
    /// <summary>Whether the final fits must predict held-out curves too.</summary>
    public virtual bool NeedsFinalErrors => true;

    public static Protocol For(FitProblem problem, Trials trials, int candidateCount, bool isSearched)
    {
        HoldOutPlan plan = problem.Plan.HoldOut;
        bool isCalibrated = problem.Context.Settings.Uncertainty.Kind == UncertaintyKind.Calibrated;
        if (problem.Context.Given.Members is { } members)
            return new GivenMembers(trials, members);
        if (!isSearched || problem.HoldOut.Trials.Length == 0 || (candidateCount == 1 && !plan.TrialsAreFinal && !plan.Retunes))
            return new OneCandidate(trials, needsErrors: isSearched || isCalibrated);
        if (plan.TrialsAreFinal)
            return new FinalTrials(trials);
        return plan.Retunes ? new CrossValidation(trials, problem.Context) : new ReservedCurves(trials, problem.Context);
    }

    public abstract Choice Choose(ICandidate[] candidates);

    /// <summary>The choice, with what the final fits' predictions of held-out curves say of it.</summary>
    public virtual Choice Measure(Choice choice, CandidatePredictions final) => choice;
}

/// <summary>The user described the members and their mix, so only their errors are left to measure.</summary>
internal sealed class GivenMembers(Trials trials, IReadOnlyList<MemberHyperparameters> members) : Protocol
{
    public override Choice Choose(ICandidate[] candidates)
    {
        IEnumerable<LabelMap> labels = candidates.Zip(members, (candidate, member) =>
            (candidate.Data.Label with { MeanCorrection = member.Gain }).Below(member.Ceiling)
        );
        int leader = members.ToList().FindIndex(member => member.LeadsSmallValues);
        return new Choice(candidates, [.. labels], new Mix([.. members.Select(member => member.Weight)], leader >= 0 ? leader : null));
    }

    public override Choice Measure(Choice choice, CandidatePredictions final) =>
        choice with { HeldOut = trials.Predict(final, choice.Mix) };
}

/// <summary>There is nothing to choose, and no curves that the search has seen are needed to measure the errors.</summary>
internal sealed class OneCandidate(Trials trials, bool needsErrors) : Protocol
{
    public override bool NeedsFinalErrors => needsErrors;

    public override Choice Choose(ICandidate[] candidates) => new([candidates[0]], [candidates[0].Data.Label], new Mix([1]));

    public override Choice Measure(Choice choice, CandidatePredictions final)
    {
        trials.CorrectScales(final);
        return choice with { Labels = final.Labels, HeldOut = trials.Predict(final, choice.Mix) };
    }
}

/// <summary>The trials are fits like the final one, so their errors serve for its band.</summary>
internal sealed class FinalTrials(Trials trials) : Protocol
{
    public override bool NeedsFinalErrors => false;

    public override Choice Choose(ICandidate[] candidates) => trials.Choose(candidates);
}

/// <summary>
/// Few groups, and trials that are smaller than the final fit. The search has seen the curves that the final fits hold out, so their
/// errors are optimistic. The trials show by how much, when they are run with and without tuning again in each fold.
/// </summary>
internal sealed class CrossValidation(Trials trials, FitContext context) : Protocol
{
    private double _optimism = 1;

    public override Choice Choose(ICandidate[] candidates)
    {
        Choice choice = trials.Choose(candidates);
        HeldOutCurve[] optimistic = trials.Predict(trials.Run(choice.Members, retune: false), choice.Mix);
        double ratio = HeldOutCurve.RootMeanSquare(choice.HeldOut) / HeldOutCurve.RootMeanSquare(optimistic);
        if (double.IsFinite(ratio) && ratio > 1 && context.Uses(Mechanism.Optimism))
            _optimism = ratio;
        return choice;
    }

    public override Choice Measure(Choice choice, CandidatePredictions final) =>
        choice with { HeldOut = Array.ConvertAll(trials.Predict(final, choice.Mix), held => held.WithErrorsTimes(_optimism)) };
}

/// <summary>
/// Many groups, so some are kept from the search. More curves can change which member is best, so the weights follow the final fits.
/// </summary>
internal sealed class ReservedCurves(Trials trials, FitContext context) : Protocol
{
    public override Choice Choose(ICandidate[] candidates) => trials.Choose(candidates);

    public override Choice Measure(Choice choice, CandidatePredictions final)
    {
        if (final.Curves.Count == 0 || choice.Members.Length == 1 || !context.Uses(Mechanism.Reweighing))
            return choice with { HeldOut = trials.Predict(final, choice.Mix) };

        Mix mix = choice.Mix with { Weights = new BlendWeights(final, context).For(choice.Mix.Members, _ => true) };
        return choice with { Mix = mix, HeldOut = trials.PredictWithLearnedWeights(final, mix) };
    }
}
