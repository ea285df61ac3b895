namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Finds the processes that compete for a blend: the best kinds of kernel on each scale of the label, and the plain one.</summary>
internal sealed class ProcessTuner(KrsfdInputs inputs)
{
    private readonly FitProblem _problem = inputs.Problem;
    private readonly FitContext _context = inputs.Problem.Context;
    private readonly KrsfdBudgets _budgets = KrsfdBudgets.For(inputs.Problem.Context.Settings);

    private KernelDomain Features => _problem.Data.Features;

    public DesignSearch[] Search()
    {
        ScaledData[] scales = [.. LabelScales.Candidates(_problem.Data, _context).Select(_problem.Scaled)];
        DesignSearch[] starts = FromEarlierModel(scales);
        if (starts.Length == 0)
            starts = Screen(scales);

        _context.Progress("Refining the hyperparameters", 0.25);
        CurveSet searched = _problem.HoldOut.Searched;
        return RunAll(starts.Select(search => search.On(searched, _budgets.SearchObservations)), _budgets.PolishingEvaluations);
    }

    private static DesignSearch OnScale(DesignSearch search, ScaledData scale) =>
        search with
        {
            Parameters = ((ProcessParameters)search.Parameters).CopyOn(scale),
        };

    // Each of its processes goes on where it ended, on the nearest scale that these labels allow.
    private DesignSearch[] FromEarlierModel(ScaledData[] scales)
    {
        List<DesignSearch> starts = [];
        foreach (MemberHyperparameters member in _context.Settings.Start?.Members ?? [])
        {
            if (member.Parts is not [{ PointKernel: not null } part] || part.InputKernel?.Scale.Count != _problem.Data.Features.Dimension)
                continue;

            IEnumerable<ScaledData> alike = scales.Where(scale => scale.Label.Scale == member.LabelScale);
            var parameters = new ProcessParameters(
                inputs,
                alike.MinBy(scale => Math.Abs(scale.Label.Offset - member.LabelOffset)) ?? scales[0],
                ProcessFamily.On(Features.AsSeenBy(part.InputKernel), _problem.Data)
            );
            parameters.StartAt(part);
            starts.Add(new DesignSearch(parameters, _problem.HoldOut.Searched, _context));
        }

        return [.. starts];
    }

    private DesignSearch[] Screen(ScaledData[] scales)
    {
        _context.Progress("Choosing the kernels", 0.05);
        PartHyperparameters? plain = PlainSearch.IsNeeded(Features, _problem.Plan.HoldOut.Retunes) ? SearchForPlain(scales[0]) : null;
        KernelDomain features = Features.AsSeenBy(plain?.InputKernel);
        if (features.IgnoresSome && !_context.Uses(Mechanism.FeatureSelection))
            (features, plain) = (Features, null);
        DesignSearch best = ChooseKinds(Begin(scales[0], ProcessFamily.On(features, _problem.Data), plain));

        _context.Progress("Trying the label's scales", 0.15);
        DesignSearch[] searches = [best, .. RunAll(scales[1..].Select(scale => OnScale(best, scale)), _budgets.VariantEvaluations)];
        return _problem.Plan.HoldOut.Retunes ? [.. searches, Begin(scales[0], ProcessFamily.PlainOn(features), plain)] : searches;
    }

    private PartHyperparameters SearchForPlain(ScaledData scale)
    {
        PlainModel Create(KernelDomain features, PartHyperparameters? start)
        {
            DesignSearch search = Begin(scale, ProcessFamily.PlainOn(features), start);
            var own = (ProcessParameters)search.Parameters;
            if (start is null)
            {
                own.CurveVariance.StartAt(KrsfdPriors.FirstPlainDeviation);
                own.GroupVariance.StartAt(KrsfdPriors.FirstPlainDeviation);
            }

            return new PlainModel(own.Input, own.Space, own.Objective(search.Curves.Map(scale.Convert), _context.Workers), own.ToPart);
        }

        return PlainSearch.Run(Features, Create, _context);
    }

    private DesignSearch Begin(ScaledData scale, ProcessFamily family, PartHyperparameters? start)
    {
        var parameters = new ProcessParameters(inputs, scale, family);
        parameters.Input.Kind = parameters.Input.KindsAmong(KernelKind.Matern52)[0];
        parameters.Point.Kind = parameters.Point.KindsAmong(KernelKind.Matern52)[0];
        if (start is not null)
            parameters.StartAt(start);
        CurveSet searched = _problem.HoldOut.Searched;
        return new DesignSearch(parameters, searched, _context).On(searched, _budgets.ScreeningObservations);
    }

    private DesignSearch ChooseKinds(DesignSearch start)
    {
        KernelKind[] kinds = ((ProcessParameters)start.Parameters).Input.KindsAmong(KernelKind.Matern52, KernelKind.Laplacian);
        DesignSearch leader = DesignSearch.Best(RunAll(kinds.Select(start.WithInputKind), _budgets.ScreeningEvaluations));
        IEnumerable<DesignSearch> variants = _context.Uses(Mechanism.KernelKinds) ? Variants(leader) : [];
        return DesignSearch.Best([leader, .. RunAll(variants, _budgets.VariantEvaluations)]);
    }

    // A rougher kernel along the curve, and the smoothest on whichever sides are smooth.
    private static IEnumerable<DesignSearch> Variants(DesignSearch leader)
    {
        KernelParameters point = leader.Parameters.Point;
        foreach (KernelKind kind in point.KindsAmong(KernelKind.Matern32, KernelKind.Gaussian).Except([point.Kind]))
            yield return leader.WithPointKind(kind);

        if (leader.Parameters.Input is { Kind: KernelKind.Matern52 } input && input.KindsAmong(KernelKind.Gaussian)[0] != input.Kind)
            yield return leader.WithInputKind(KernelKind.Gaussian).WithPointKind(point.KindsAmong(KernelKind.Gaussian)[0]);
    }

    private DesignSearch[] RunAll(IEnumerable<DesignSearch> searches, int evaluations) =>
        _context.Workers.Map([.. searches], (search, workers) => search.Run(evaluations, workers));
}
