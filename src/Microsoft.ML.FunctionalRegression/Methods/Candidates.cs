using System.Collections.Immutable;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A type of candidate that joins any method's own in a blend.</summary>
/// <param name="Propose">Searches for those that are worth trying on the problem, which may be none.</param>
internal sealed record CandidateType(Func<FitProblem, ICandidate[]> Propose)
{
    /// <summary>The kind of member that it makes, unless the method makes it.</summary>
    public MemberKind? Kind { get; init; }

    /// <summary>Makes the member of that kind that the user described.</summary>
    public Func<FitProblem, MemberHyperparameters, ICandidate>? Create { get; init; }
}

/// <summary>Where a fit's candidates come from.</summary>
internal static class Candidates
{
    public static ImmutableArray<CandidateType> Types { get; set; } =
    [AlignedCandidate.Type, ProjectedCandidate.Type, MeanCurveCandidate.Type];

    public static CandidateType? TypeOf(MemberKind kind) => Types.FirstOrDefault(type => type.Kind == kind);

    /// <summary>The user's members, or else what the method's search finds, and in a blend what each type proposes.</summary>
    public static ICandidate[] For(FitProblem problem, IMethod method)
    {
        if (problem.Context.Given.Members is { } given)
            return [.. given.Select(member => TypeOf(member.Kind)?.Create?.Invoke(problem, member) ?? method.Create(member))];
        if (problem.Plan.Blends)
            return [.. method.Search(), .. Types.SelectMany(type => type.Propose(problem))];

        if (problem.Context.Settings is { AlignCurves: true } or { ProjectFeatures: true })
            problem.Context.Warn($"The fit ignores AlignCurves and ProjectFeatures, since its other options give it one kernel.");
        return method.Search();
    }
}
