using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Finds the processes that compete for a blend: a rough and a smooth one, and the better on each scale of the label.</summary>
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
        var family = ProcessFamily.On(features, _problem.Data);
        DesignSearch[] onFirst = ChooseKinds(Begin(scales[0], family, plain));

        // What a few huge labels teach is no start for a scale that evens them out.
        _context.Progress("Trying the label's scales", 0.15);
        ScaledData evenest = Skewness(scales[0]) > KrsfdBudgets.SevereSkewness && _context.Uses(Mechanism.EvenestScale) ? scales.MinBy(Skewness) ?? scales[0] : scales[0];
        DesignSearch[] onEvenest = evenest == scales[0] ? [] : [ChooseKinds(Begin(evenest, family, start: null))[0]];
        DesignSearch start = onEvenest.FirstOrDefault(onFirst[0]);
        IEnumerable<DesignSearch> others = scales.Except([scales[0], evenest]).Select(scale => OnScale(start, scale));
        List<DesignSearch> searches = [.. onFirst, .. onEvenest, .. RunAll(others, _budgets.VariantEvaluations)];

        // Features that were left out may yet matter a little, each too little to be found.
        if (features.IgnoresSome && _context.Uses(Mechanism.UnselectedFeatures))
        {
            DesignSearch onAll = Begin(scales[0], ProcessFamily.On(Features, _problem.Data), null);
            searches.Add(onAll.Run(_budgets.ScreeningEvaluations, _context.Workers));
        }

        if (_problem.Plan.HoldOut.Retunes)
            searches.Add(Begin(scales[0], ProcessFamily.PlainOn(features), plain));
        return [.. searches];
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

    // The best, and then any other kind of input kernel that comes close.
    private DesignSearch[] ChooseKinds(DesignSearch start)
    {
        KernelKind[] kinds = ((ProcessParameters)start.Parameters).Input.KindsAmong(KernelKind.Matern52, KernelKind.Laplacian);
        DesignSearch[] byKind = RunAll(kinds.Select(start.WithInputKind), _budgets.ScreeningEvaluations);
        DesignSearch leader = DesignSearch.Best(byKind);
        DesignSearch best = DesignSearch.Best([leader, .. RunAll(Variants(leader).Where(_ => _context.Uses(Mechanism.KernelKinds)), _budgets.VariantEvaluations)]);
        double margin = _budgets.RivalMargin * start.Curves.ObservationCount;
        return [best, .. byKind.Where(search => !ReferenceEquals(search, leader) && search.Score < best.Score + margin && _context.Uses(Mechanism.RivalKind))];
    }

    private static double Skewness(ScaledData scale) =>
        Math.Abs(Statistics.Skewness(scale.Sample.EvenSubset(KrsfdBudgets.SurveyedRows).SelectMany(curve => curve.Values)));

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
