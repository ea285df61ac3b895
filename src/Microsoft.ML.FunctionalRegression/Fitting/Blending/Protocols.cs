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
        if (!isSearched || problem.HoldOut.Trials.Length == 0 || (candidateCount == 1 && !plan.TrialsAreFinal))
            return new OneCandidate(trials, needsErrors: isSearched || isCalibrated);
        return plan.TrialsAreFinal ? new FinalTrials(trials) : new SmallerTrials(trials);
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

/// <summary>There is nothing to choose, so the final fit measures the errors.</summary>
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

/// <summary>The trials are smaller than the final fit. So they only choose, and the final fits measure the errors.</summary>
internal sealed class SmallerTrials(Trials trials) : Protocol
{
    public override Choice Choose(ICandidate[] candidates) => trials.Choose(candidates);

    public override Choice Measure(Choice choice, CandidatePredictions final) =>
        choice with { HeldOut = trials.Predict(final, choice.Mix) };
}
