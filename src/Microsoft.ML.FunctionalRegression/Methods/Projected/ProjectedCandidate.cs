namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// A member of parts that see only a few weighted sums of the features. The weights are so many that they fit the very curves that they
/// were learned on, so each fold learns them again from nothing.
/// </summary>
internal sealed class ProjectedCandidate(FitProblem problem, ProjectionSearch search, MemberHyperparameters member, Matrix sums)
    : ICandidate
{
    // With fewer features a scale for each does about as well. With more, or with fewer runs for each, the weights are not determined.
    private const int FewestFeatures = 5;
    private const int MostFeatures = 64;
    private const int GroupsPerFeature = 3;

    // The search for the weights sees this many curves, and the quick look before it fewer.
    private const int SearchCurves = 300;

    private readonly PartsCandidate _parts = new(problem, On(sums, member));

    public static CandidateType Type { get; } = new(Propose);

    public ScaledData Data => _parts.Data;

    public int Cost => _parts.Cost;

    public (Kernel Kernel, double Ridge)? Similarity => _parts.Similarity;

    public MemberHyperparameters Describe() => _parts.Describe();

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        if (!retune)
            return _parts.Try(split, retune, workers);

        // The parts' scales belong to these sums, so each is replaced by the nearest that the fold's own can make.
        Matrix own = search.Run(split.Training.EvenSubset(SearchCurves));
        own.ScaleRows(Array.ConvertAll(own.RowDots(own), square => 1 / Math.Sqrt(square + 1e-200)));
        Matrix nearest = Product.TimesTransposed(Product.TimesTransposed(sums, own, workers), own.Transpose(), workers);
        return new PartsCandidate(problem, On(nearest, member)).Try(split, retune: false, workers);
    }

    public Expansion FitTrial(CurveSet curves, Workers workers) => _parts.FitTrial(curves, workers);

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut) => _parts.Solve(holdOut);

    private static ICandidate[] Propose(FitProblem problem)
    {
        (FitContext context, CurveSet searched) = (problem.Context, problem.HoldOut.Searched);
        bool? isAsked = context.Settings.ProjectFeatures;
        int count = problem.Data.Features.Dimension;
        bool isPossible = searched.Grid is not null && count > 1 && searched.Groups.Length > 2 * GroupsPerFeature;
        if (isAsked == true && !isPossible)
            context.Warn($"The features are not projected, since that takes a grid, two features and {2 * GroupsPerFeature + 1} runs.");
        bool isLikely = count is >= FewestFeatures and <= MostFeatures && searched.Groups.Length >= GroupsPerFeature * count;
        if (!isPossible || !(isAsked ?? isLikely) || !context.MayTune())
            return [];

        var scratch = new PartScratch.Pool(context.Workers);
        var labels = new PartLabels(problem.Default, PointScaling.None, smoothing: default, context.Workers);
        var search = new ProjectionSearch(problem, labels, scratch);
        CurveSet few = searched.EvenSubset(KrfdBudgets.For(problem).ScreeningCurves);
        if (!(isAsked ?? search.IsPromising(few)) || !context.Uses(Mechanism.Projection))
            return [];

        context.Progress("Projecting the features", 0.45);
        Matrix sums = search.Run(searched.EvenSubset(SearchCurves));
        sums.ScaleRows([.. Product.TimesTransposed(sums, searched.Features, context.Workers).ToRows().Select(ReciprocalSize)]);
        MemberHyperparameters member = TuneParts(problem, new ComponentFit(labels, searched, context.Workers), sums, scratch);
        return [new ProjectedCandidate(problem, search, member, sums)];
    }

    private static double ReciprocalSize(double[] values) => 1 / Math.Sqrt(values.Average(value => value * value) + 1e-200);

    // Each band of components gets its own kernel on the sums.
    private static MemberHyperparameters TuneParts(FitProblem problem, ComponentFit fit, Matrix sums, PartScratch.Pool scratch)
    {
        (FitContext context, double[] ones) = (problem.Context, MatrixArithmetic.Repeat(1, sums.Rows));
        var domain = new KernelDomain(new Bend[sums.Rows], ones, ones);
        ScoreFit onSums = new(fit.Curves.WithFeatures(row => Product.Apply(sums, row)), fit.Scores.Scores, domain);
        var start = new PartParameters(PartFamily.Plain(domain, problem, scratch), KernelKind.Matern52);
        Interval[] bands = PartsSearch.BandsUpTo(fit.All.End, problem.Plan);
        TunedPart[] parts = context.Workers.Map(bands, (band, _) => onSums.TuneSmooth(new(band, start), SearchCurves, problem));

        return new PartsCandidate(problem, new TunedMember(fit, parts, context.Workers), context.Workers).Describe();
    }

    private static MemberHyperparameters On(Matrix sums, MemberHyperparameters member)
    {
        InputMapOptions map = new WeightedSums(sums).Options;
        KernelOptions Mapped(KernelOptions? kernel) => new(kernel?.Kind, [.. kernel?.Scale ?? []]) { InputMap = map };
        return member with { Parts = [.. (member.Parts ?? []).Select(part => part with { InputKernel = Mapped(part.InputKernel) })] };
    }
}
