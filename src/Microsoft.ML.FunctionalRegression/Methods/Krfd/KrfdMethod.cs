namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>KRFD, for curves on one grid: the paper's model with its single kernel, and beside it models of parts.</summary>
internal sealed class KrfdMethod : IMethod
{
    private readonly FitProblem _problem;

    // The one that the hyperparameters describe: the default, or else the last among the members that the user gave.
    private SingleKernelCandidate _single;

    public KrfdMethod(FitProblem problem)
    {
        string advice = problem.Context.Settings.InducingCount is null
            ? "Resample the curves to fewer points."
            : "Lower InducingCount, or leave it unset.";
        problem.Context.Reserve(problem.Plan.Memory, $"A fit to {problem.Data.Count} curves", advice);
        _problem = problem;
        _single = new SingleKernelCandidate(problem, problem.Default, smoothing: null);
    }

    public bool IsLearned => _single.IsLearned;

    public ICandidate[] Search()
    {
        _single.Search();
        bool triesParts = _problem.Plan.Blends && _problem.HoldOut.Searched.Groups.Length > 2 && _problem.Context.MayTune();
        ICandidate[] parts = triesParts ? new PartsSearch(_problem, _single.FeatureUnits).Run() : [];
        return triesParts && !_problem.Context.Uses(Mechanism.SingleKernel) ? parts : [_single, .. parts];
    }

    public ICandidate Create(MemberHyperparameters member)
    {
        if (member.Kind == MemberKind.Parts)
            return new PartsCandidate(_problem, member);

        _single = new SingleKernelCandidate(_problem, _problem.Scaled(member), Smoothing.Of(member));
        _single.Search();
        return _single;
    }

    public CurveHyperparameters Describe() => _single.Hyperparameters();
}
