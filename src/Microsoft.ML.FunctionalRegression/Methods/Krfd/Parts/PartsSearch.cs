namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Finds the members of parts that are worth trying. One shared kernel on each scale of the label ranks the scales, and the best of
/// them get a kernel for each band of components.
/// </summary>
internal sealed class PartsSearch
{
    private readonly FitProblem _problem;
    private readonly FitContext _context;
    private readonly KrfdBudgets _budgets;
    private readonly CurveSet _curves;
    private readonly double[] _singleKernelUnits;
    private readonly PartScratch.Pool _scratch;

    /// <param name="problem">The problem.</param>
    /// <param name="singleKernelUnits">The lengths along the features that the single kernel found, for when they are very many.</param>
    public PartsSearch(FitProblem problem, double[] singleKernelUnits)
    {
        _problem = problem;
        _context = problem.Context;
        _budgets = KrfdBudgets.For(problem);
        _curves = problem.HoldOut.Searched;
        _singleKernelUnits = singleKernelUnits;
        _scratch = new PartScratch.Pool(Workers);
    }

    private Workers Workers => _context.Workers;

    private KernelDomain Features => _problem.Data.Features;

    public PartsCandidate[] Run()
    {
        if (_context.Settings.Start?.Members is { } earlier && earlier.Any(CanResume))
            return Candidates(Tune([.. earlier.Where(CanResume).Select(Resume)], _budgets.Refining, _curves.Count), plain: null);

        _context.Progress("Choosing the label's scale", 0.25);
        CurveSet few = _curves.EvenSubset(_budgets.ScreeningCurves);
        ComponentFit[] scales = Workers.Map(Scales(), (labels, own) => new ComponentFit(labels, few, own));
        PartHyperparameters? plain = PlainSearch.IsNeeded(Features, _problem.Plan.HoldOut.Retunes) ? SearchForPlain(scales[0]) : null;
        KernelDomain selected = Features.AsSeenBy(plain?.InputKernel);
        bool selects = selected.IgnoresSome && IsClearlyBetter(selected, scales[0]) && _context.Uses(Mechanism.FeatureSelection);
        TunedMember[] members = Search(scales, selects ? selected : Features);
        return Candidates(members, plain is not null && _problem.Plan.HoldOut.Retunes ? ToMember(plain, scales[0]) : null);
    }

    /// <summary>That many components, in no more bands than the plan can afford.</summary>
    public static Interval[] BandsUpTo(int count, FitPlan plan) =>
        Interval.EndingAt([.. KrfdBudgets.BandEnds.Where(end => end < count).Take(plan.MostCost - 1), count]);

    // The best for the large values, the best for all values alike, and then those that are not far behind.
    private static IEnumerable<TunedMember> Promising(TunedMember[] members, double hopelessRatio)
    {
        TunedMember[] ranked = [.. members.OrderBy(member => member.Errors.RootMeanSquare)];
        IEnumerable<TunedMember> near = ranked.Where(member =>
            member.Errors.RootMeanSquare <= hopelessRatio * ranked[0].Errors.RootMeanSquare
        );
        return ranked.Take(1).Union(ranked.OrderBy(member => member.Errors.GeometricMean).Take(1)).Union(near);
    }

    private PartsCandidate[] Candidates(TunedMember[] members, TunedMember? plain)
    {
        TunedMember[] tried = [.. Promising(members, KrfdBudgets.HopelessMember).Append(plain).OfType<TunedMember>()];
        return Workers.Map(tried, (member, own) => new PartsCandidate(_problem, member, own) { IsPlain = member == plain });
    }

    private PartFamily PlainFamilyOn(KernelDomain features) => PartFamily.Plain(features, _problem, _scratch);

    private PartFamily FamilyOn(KernelDomain features) =>
        features.Relevant.Length <= KrfdBudgets.MostPartFeatures
            ? PartFamily.Bent(features, _problem, _scratch)
            : PlainFamilyOn(features) with { IsPlain = false, Units = _singleKernelUnits };

    private PartHyperparameters SearchForPlain(ComponentFit fit) =>
        _scratch.Use(fit.Curves.Count, scratch =>
        {
            PartObjective objective = new(fit.Scores, scratch);
            PlainModel Create(KernelDomain features, PartHyperparameters? start)
            {
                PartFamily family = PlainFamilyOn(features);
                PartParameters own = start is null ? new(family, KernelKind.Matern52) : PartParameters.StartAt(family, start);
                return new PlainModel(own.Kernel, own.Space, () => objective.Evaluate(own), () => own.Describe(fit.All.End));
            }

            return PlainSearch.Run(Features, Create, _context);
        });

    // A likelihood is content with the few strongest of many weak features, where predictions gain from them all.
    private bool IsClearlyBetter(KernelDomain selected, ComponentFit fit)
    {
        Draft DraftOn(KernelDomain features) => Draft.Shared(fit, new PartParameters(FamilyOn(features), KrfdPriors.PartKinds[0]));
        TunedMember[] both = Tune([DraftOn(selected), DraftOn(Features)], _budgets.Screening, fit.Curves.Count);
        return both[0].Errors.RootMeanSquare < KrfdPriors.SelectedErrorShare * both[1].Errors.RootMeanSquare;
    }

    private TunedMember ToMember(PartHyperparameters plain, ComponentFit onFew)
    {
        ComponentFit fit = onFew.Raw == _curves ? onFew : new(onFew.Labels, _curves, Workers);
        PartParameters start = PartParameters.StartAt(PlainFamilyOn(Features.AsSeenBy(plain.InputKernel)), plain);
        return Tune([Draft.Shared(fit, start)], _budgets.Refining, _curves.Count)[0];
    }

    private TunedMember[] Search(ComponentFit[] scales, KernelDomain features)
    {
        CurveSet few = scales[0].Raw;
        var first = new PartParameters(FamilyOn(features), KrfdPriors.PartKinds[0]);
        TunedMember[] shared = Tune([.. scales.Select(fit => Draft.Shared(fit, first))], _budgets.Screening, few.Count);
        TunedMember[] promising = [.. Promising(shared, KrfdBudgets.HopelessScale).Take(_budgets.BandedScales)];
        PartParameters[] kinds = RankKinds(promising[0]);

        _context.Progress("Tuning the parts", 0.35);
        ComponentFit[] fits = Workers.Map(promising, (member, own) => few == _curves ? member.Fit : new(member.Fit.Labels, _curves, own));
        List<Draft> drafts = [];
        for (int i = 0; i < fits.Length && _context.Uses(Mechanism.BandedParts); i++)
        {
            // Where a few points decide the squared error, the scale that suits all the others may need another kind of kernel.
            bool ranksAgain = i == 1 && scales.Any(fit => fit.Labels.Scaling == PointScaling.Trend);
            PartParameters leading = ranksAgain ? RankKinds(promising[i])[0] : kinds[0];
            PartParameters start = (i == 0 || ranksAgain ? leading : promising[i].Parts[0].Parameters).ForBand(leading.Kernel.Kind);
            drafts.Add(new Draft(fits[i], Array.ConvertAll(BandsFor(fits[i], promising[i]), band => new PartStart(band, start))));
        }

        // One kernel for everything errs differently from many, and a rough one from a smooth one. That is what a blend gains from.
        if (_context.Uses(Mechanism.SharedPart))
            drafts.Add(Draft.Shared(fits[0], kinds[0]));
        if (Array.Find(kinds[1..], kind => kind.Kernel.Kind == KernelKind.Laplacian) is { } rough && _context.Uses(Mechanism.RoughPart))
            drafts.Add(Draft.Shared(fits[0], rough));

        // Most of the way down is as well found on few curves, where a step costs far less. Only promising members go the rest.
        TunedMember[] members = Tune([.. drafts], _budgets.PartSearching, few.Count);
        if (few == _curves)
            return members;
        return Tune([.. Promising(members, KrfdBudgets.HopelessMember).Select(Draft.Of)], _budgets.PartPolishing, _curves.Count);
    }

    private List<PartLabels> Scales()
    {
        List<PartLabels> scales = [];
        foreach ((LabelScale Scale, double Offset) scale in LabelScales.Candidates(_problem.Data, _context))
            scales.Add(new PartLabels(_problem.Scaled(scale), PointScaling.None, smoothing: default, Workers));

        foreach (PointScaling scaling in PointUnits.WorthTrying(scales[0].Data).Where(_ => _context.Uses(Mechanism.PointUnits)))
            scales.Add(new PartLabels(scales[0].Data, scaling, smoothing: default, Workers));
        return scales;
    }

    private PartParameters[] RankKinds(TunedMember shared)
    {
        TunedPart first = shared.Parts[0];
        if (!_context.Uses(Mechanism.KernelKinds))
            return [first.Parameters];

        PartStart[] starts = Array.ConvertAll(KrfdPriors.PartKinds[1..], kind => new PartStart(first.Band, first.Parameters.Restart(kind)));
        ComponentFit fit = shared.Fit;
        TunedPart[] others = Workers.Map(starts, (start, _) => fit.Scores.Tune(start, _budgets.Screening, fit.Curves.Count, _context));
        IEnumerable<TunedPart> ranked = others
            .Append(first)
            .OrderBy(part => part.Value + KrfdPriors.SmoothnessMargin(part.Parameters.Kernel.Kind));
        return [.. ranked.Select(part => part.Parameters)];
    }

    private Interval[] BandsFor(ComponentFit fit, TunedMember shared)
    {
        double negligible = KrfdBudgets.NegligibleComponents * shared.SquaredErrors.Sum() * fit.Curves.Count / shared.Fit.Curves.Count;
        int count = Math.Max(1, fit.All.ToArray().Count(component => fit.Squares[component..].Sum() > negligible));
        Interval[] bands = BandsUpTo(count, _problem.Plan);
        bands[^1] = bands[^1] with { End = Math.Max(count, Math.Min(shared.ClearCount, fit.All.End)) };
        return bands;
    }

    // The bands of all the drafts are searched side by side.
    private TunedMember[] Tune(Draft[] drafts, int evaluations, int mostCurves)
    {
        (Draft Draft, PartStart Part)[] tasks = [.. drafts.SelectMany(draft => draft.Parts.Select(part => (draft, part)))];
        TunedPart[] tuned = Workers.Map(tasks, (task, _) => task.Draft.Fit.Scores.Tune(task.Part, evaluations, mostCurves, _context));
        return Workers.Map(drafts, (draft, own) => new TunedMember(draft.Fit, [.. tuned.Where((_, i) => tasks[i].Draft == draft)], own));
    }

    private bool CanResume(MemberHyperparameters member) =>
        member is { Kind: MemberKind.Parts, Parts: [{ InputKernel.InputMap: null }, ..] }
        && LabelScales.Allows(_problem.Data, member.LabelScale, member.LabelOffset);

    private Draft Resume(MemberHyperparameters member)
    {
        var labels = new PartLabels(_problem.Scaled(member), PointUnits.ScalingOf(member), smoothing: default, Workers);
        var fit = new ComponentFit(labels, _curves, Workers);
        IReadOnlyList<PartHyperparameters> earlier = member.Parts ?? [];
        Interval[] bands = PartsCandidate.BandsOf(earlier);
        PartFamily family = FamilyOn(Features.AsSeenBy(earlier[0].InputKernel));
        return new Draft(fit, fit.Cover(bands.Zip(earlier, (band, part) => new PartStart(band, PartParameters.StartAt(family, part)))));
    }

    /// <summary>A member that is yet to be searched for: its bands, and where each starts.</summary>
    private sealed record Draft(ComponentFit Fit, PartStart[] Parts)
    {
        public static Draft Shared(ComponentFit fit, PartParameters start) => new(fit, [new PartStart(fit.All, start)]);

        public static Draft Of(TunedMember member) => new(member.Fit, Array.ConvertAll(member.Parts, part => part.AsStart()));
    }
}
