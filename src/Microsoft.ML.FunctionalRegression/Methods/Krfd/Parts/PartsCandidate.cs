using System.Diagnostics.CodeAnalysis;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A member whose parts each predict one band of the curves' principal components, with a kernel and a ridge of its own.</summary>
internal sealed class PartsCandidate : ICandidate
{
    // Past this many curves one factorisation keeps every thread busy, and two at once would double the memory.
    private const int MostCurvesSideBySide = 1500;

    private readonly FitProblem _problem;
    private PartLabels _labels;
    private PartHyperparameters[] _parts = [];

    // Null for parts that the user gave.
    private TunedPart[]? _searched;

    public PartsCandidate(FitProblem problem, TunedMember member, Workers workers)
    {
        _problem = problem;
        Adopt(member, problem.HoldOut.Searched.Count, workers);
    }

    public PartsCandidate(FitProblem problem, MemberHyperparameters given)
    {
        _problem = problem;
        _labels = new PartLabels(problem.Scaled(given), PointUnits.ScalingOf(given), Smoothing.Of(given) ?? default, Context.Workers);
        _parts = [.. given.Parts ?? []];
        if (!problem.Data.Sample.HasHoles && _parts.Any(part => part.CurveRidge > 0))
            Context.Warn($"The fit ignores the parts' CurveRidge, since on a grid it is for curves with holes, and there are none.");
    }

    public ScaledData Data => _labels.Data;

    public bool IsPlain { get; init; }

    public int Cost => _parts.Length;

    public (Kernel Kernel, double Ridge)? Similarity => (KernelOf(0).Kernel, _parts[0].Ridge + _parts[0].GroupRidge);

    private FitContext Context => _problem.Context;

    private Interval[] Bands => BandsOf(_parts);

    /// <summary>The components of each part that gets any of that many. One that does not say how many takes all the rest.</summary>
    public static Interval[] BandsOf(IReadOnlyList<PartHyperparameters> parts, int count = Limits.PointsPerCurve)
    {
        List<Interval> bands = [];
        for (int start = 0; bands.Count < parts.Count && start < count; start = bands[^1].End)
            bands.Add(new Interval(start, start + Math.Min(parts[bands.Count].Components ?? count, count - start)));
        return [.. bands];
    }

    public MemberHyperparameters Describe() =>
        _labels.Smoother.Smoothing.Describe(PointUnits.Describe(_labels.Scaling)) with
        {
            Kind = MemberKind.Parts,
            Parts = _parts.AsReadOnly(),
        };

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        var filled = new ScaledSplit(Filled(split.Training), Filled(split.HeldOut));
        var components = new CurveComponents(_labels, filled.Training, Bands[^1].End, workers, isForSearch: retune);
        ScoreFit fit = ScoresOf(filled.All, components, workers);
        var predicted = new Matrix(split.HeldOut.Count, components.Count);
        foreach ((int part, Interval band) in BandsIn(components).Index())
        {
            PartParameters? retuned = retune ? _searched?[part].Parameters : null;
            predicted.SetColumns(band.Start, fit.Of(band).PredictHeldOut(filled, KernelOf(part), retuned, _problem, workers));
        }

        return _labels.MeanCurve.AddTo(Product.TimesTransposed(predicted, components.ToTable(), workers), filled, workers);
    }

    public Expansion FitTrial(CurveSet curves, Workers workers)
    {
        ScaledCurves filled = Filled(curves);
        var components = new CurveComponents(_labels, filled, Bands[^1].End, workers);
        ScoreFit fit = ScoresOf(filled, components, workers);
        Part Fit(Interval band, int part) => fit.Solve(band, KernelOf(part), KernelOf(part).Factor(filled, workers), workers);
        return Expand([.. BandsIn(components).Select(Fit)], components.ToTable());
    }

    public void Refine(CurveSet curves)
    {
        if (_searched is not { } searched || !Context.MayTune())
            return;

        // More curves can predict more components, which go to the last part, and need less smoothing.
        Workers workers = Context.Workers;
        var unsmoothed = new PartLabels(Data, _labels.Scaling, smoothing: default, workers);
        var fit = new ComponentFit(unsmoothed, curves.EvenSubset(KrfdBudgets.PartRefiningCurves), workers);
        PartStart[] starts = fit.Cover(searched.Select(part => part.AsStart()));
        int evaluations = KrfdBudgets.For(_problem).Refining;
        TunedPart[] parts = workers.Map(starts, (start, _) => fit.Scores.Tune(start, evaluations, fit.Curves.Count, Context));
        starts[0].Parameters.Scratch.Clear();
        Adopt(new TunedMember(fit, parts, workers), _problem.Data.Count, workers);
    }

    public Solution Solve(bool holdOut)
    {
        var components = new CurveComponents(_labels, Data.Sample, Bands[^1].End, Context.Workers);
        return _problem.Plan.Solver == SolverKind.Exact ? SolveExactly(components, holdOut) : SolveOnInducingInputs(components, holdOut);
    }

    private ScoreFit ScoresOf(ScaledCurves curves, CurveComponents components, Workers workers) =>
        new(curves, components.ScoresOf(curves, workers), _problem.Data.Features);

    private ScaledCurves Filled(CurveSet raw) => Data.Imputer.Fill(Data.Of(raw));

    [MemberNotNull(nameof(_labels))]
    private void Adopt(TunedMember member, long curveCount, Workers workers)
    {
        _labels = Context.Uses(Mechanism.Smoothing) ? member.SmoothedLabels(curveCount, workers) : member.Fit.Labels;
        _searched = Context.Uses(Mechanism.Trimming) ? member.TrimmedParts(curveCount) : member.Parts;
        _parts = Array.ConvertAll(_searched, part => part.Parameters.Describe(part.Band.Length));
    }

    private PartKernel KernelOf(int part) => PartKernel.Of(_parts[part], _problem.Data.Features);

    // Fewer curves may span fewer components than the parts have room for.
    private Interval[] BandsIn(CurveComponents components) => BandsOf(_parts, components.Count);

    private Expansion Expand(Part[] parts, Matrix table)
    {
        var deviations = new Expansion(parts, new ComponentCurves(table) { IsCubic = true }, Data.Sample.RequiredGrid);
        return _labels.MeanCurve.AddTo(deviations, Context.Workers);
    }

    private Solution SolveExactly(CurveComponents components, bool holdOut)
    {
        ScaledSplit split = _problem.HoldOut.Final.On(Data);
        ScaledCurves curves = Filled(holdOut ? _problem.HoldOut.Final.All : _problem.Data.Sample);
        ScoreFit fit = ScoresOf(curves, components, Context.Workers);
        var predicted = new Matrix(holdOut ? split.HeldOut.Count : 1, components.Count);
        Matrix? storage = curves.Count > MostCurvesSideBySide ? Matrix.Uninitialized(curves.Count, curves.Count, lower: true) : null;

        Part SolvePart((int Part, Interval Band) entry, Workers workers)
        {
            PartKernel kernel = KernelOf(entry.Part);
            KernelSystem system = kernel.Factor(curves, workers, storage);
            Context.WarnOfJitter(system.Factor);
            if (holdOut)
            {
                Matrix scores = fit.Of(entry.Band).Scores;
                predicted.SetColumns(entry.Band.Start, system.PredictHeldOut(scores, split.HeldOutGroups, curves.RootWeights, workers));
            }

            return fit.Solve(entry.Band, kernel, system, workers);
        }

        (int, Interval)[] bands = [.. BandsIn(components).Index()];
        Part[] parts = storage is null
            ? Context.Workers.Map(bands, SolvePart)
            : Array.ConvertAll(bands, entry => SolvePart(entry, Context.Workers));
        Matrix table = components.ToTable();
        return Solution.Measure(Expand(parts, table), Data, Context.Workers) with
        {
            HeldOut = holdOut
                ? _labels.MeanCurve.AddTo(Product.TimesTransposed(predicted, table, Context.Workers), split, Context.Workers)
                : null,
        };
    }

    private Solution SolveOnInducingInputs(CurveComponents components, bool holdOut)
    {
        // Sums cannot tell groups apart. Where a group's curves share their features, its own deviation acts as that much more ridge.
        double groupSize = Data.Sample.GroupSizeAmong(_problem.Data.Count);
        List<LowRankPart> parts = [];
        foreach ((int part, Interval band) in BandsIn(components).Index())
        {
            PartKernel kernel = KernelOf(part);
            double ridge = kernel.Ridge + groupSize * kernel.GroupRidge;
            Matrix inducing = InducingInputs.For(_problem, kernel.Kernel, ridge);
            var features = new InducingFeatures(kernel.Kernel, ridge, inducing, _problem.Data.Count, Context.Workers);
            parts.Add(new LowRankPart(features, band.ToArray(), kernel));
        }

        Matrix table = components.ToTable();
        var solver = new LowRankPartsSolver([.. parts], Data.Imputer, components, solved => Expand(solved, table), Context.Workers);
        Solution summed = SummedFit.Run(_problem, Data, solver, holdOut);
        return Solution.Measure(summed.Mean, Data, Context.Workers) with
        {
            HeldOut = summed.HeldOut,
            InducingCount = parts.Max(part => part.Features.Count),
        };
    }
}
