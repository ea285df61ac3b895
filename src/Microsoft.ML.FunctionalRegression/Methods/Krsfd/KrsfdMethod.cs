namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Irregular curves: KRSFD or the functional linear model, and in a blend, Gaussian processes with a product kernel.</summary>
internal sealed class KrsfdMethod(FitProblem problem) : IMethod
{
    private readonly KrsfdInputs _inputs = new(problem);
    private KrsfdCandidate? _singleKernel;

    public bool IsLearned => new KrsfdParameters(_inputs, problem.Default).Space.IsLearned;

    public ICandidate[] Search()
    {
        if (!problem.Plan.Blends)
            return [SearchSingleKernel(problem.Default)];

        IEnumerable<ICandidate> processes = new ProcessTuner(_inputs).Search().Select(search => new KrsfdCandidate(problem, search));
        return problem.Context.Settings.Effort == Effort.Thorough ? [.. processes, SearchSingleKernel(problem.Default)] : [.. processes];
    }

    public ICandidate Create(MemberHyperparameters member)
    {
        if (member.Kind == MemberKind.SingleKernel)
            return SearchSingleKernel(problem.Scaled(member));
        if (member.Parts is not [{ PointKernel: not null } part])
            throw new ArgumentException("On irregular curves, a member of kind Parts has one part, and that part has a PointKernel.");

        var parameters = new ProcessParameters(_inputs, problem.Scaled(member), given: part);
        return new KrsfdCandidate(problem, new DesignSearch(parameters, problem.HoldOut.Searched, problem.Context));
    }

    public CurveHyperparameters Describe() =>
        (_singleKernel?.Parameters as KrsfdParameters)?.ToHyperparameters()
        ?? new CurveHyperparameters { Standardize = problem.Data.Standardized };

    private KrsfdCandidate SearchSingleKernel(ScaledData data) =>
        _singleKernel = new KrsfdCandidate(problem, new KrsfdTuner(problem).Search(new KrsfdParameters(_inputs, data)));
}
