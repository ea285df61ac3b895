using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Finds out whether the curves' peaks or fronts move, and which rule aligns them best. Most data pay only for the first of three
/// steps: do a few components miss much, does any rule make up for that, and which of those rules predicts best?
/// </summary>
internal sealed class AlignmentSearch
{
    // Fewer points cannot show where a peak lies, and fewer groups how it moves.
    private const int FewestPoints = 20;
    private const int FewestGroups = 8;

    private const int ScreeningCurves = 24;
    private const int ScreeningPoints = 400;
    private const int ScreeningComponents = 2;

    // Aligning must leave less than this share of what as many numbers a curve leave without it.
    private const double UsefulShare = 0.6;

    // A curve that its components give to this share of its variance has nothing to gain.
    private const double NegligibleShare = 1e-4;
    private const int MostRivals = 6;

    // The factor by which each landmark must lower the error, since the rules are compared on the curves that made their components.
    private const double LandmarkPrice = 1.03;

    // Aligned curves differ in few ways. The leading ones have parts to themselves.
    private static readonly int[] BandEnds = [1, 2, 4, 12];

    private readonly FitProblem _problem;
    private readonly FitContext _context;
    private readonly Traces _traces;
    private readonly PartScratch.Pool _scratch;
    private readonly (AlignmentRule Rule, double Share)[] _useful;

    private AlignmentSearch(FitProblem problem, PointScaling scaling)
    {
        _problem = problem;
        _context = problem.Context;
        _traces = new Traces(problem.Default, scaling);
        _scratch = new PartScratch.Pool(_context.Workers);
        _useful = Screen(problem.HoldOut.Searched.EvenSubset(ScreeningCurves));
    }

    public static bool LieAlongALine(TrainingData data) => data.Points.Ranges is [var range] && range.High > range.Low;

    public static ICandidate[] Run(FitProblem problem)
    {
        (FitSettings settings, CurveSet searched) = (problem.Context.Settings, problem.HoldOut.Searched);
        if (settings.AlignCurves == false || !problem.Context.MayTune())
            return [];

        bool areEnough = searched.ObservationCount >= FewestPoints * searched.Count && searched.Groups.Length >= FewestGroups;
        if (LieAlongALine(problem.Data) && areEnough)
        {
            IEnumerable<AlignmentSearch> searches = ScalingsOf(problem.Default).Select(scaling => new AlignmentSearch(problem, scaling));
            return searches.Where(search => search._useful.Length > 0).MinBy(search => search._useful[0].Share)?.Search() ?? [];
        }

        if (settings.AlignCurves == true)
            problem.Context.Warn($"Nothing is aligned, since that takes {FewestGroups} runs of {FewestPoints} points on a line.");
        return [];
    }

    public static ScoreFit ScoresOf(CurveSet curves, MarkedTrace[] marked, Alignment alignment, FitProblem problem)
    {
        Matrix scores = CanonicalRows.Round(alignment.CoefficientsOf(marked)).Transpose();
        return new ScoreFit(curves, scores.ScaleColumns(curves.RootWeights), problem.Data.Features);
    }

    // A peak that moves along a steep decay keeps its shape only in units that follow the decay.
    private static PointScaling[] ScalingsOf(ScaledData data) =>
        data.Sample.Grid is not null && data.Label.Scale == LabelScale.Linear && PointUnits.WorthTrying(data).Contains(PointScaling.Trend)
            ? [PointScaling.None, PointScaling.Trend]
            : [PointScaling.None];

    // The variance of white noise, from the median second difference, which a peak does not move.
    private static double NoiseOf(Trace[] traces)
    {
        const double VarianceOverMedianSquare = 2.2 / 6;
        IEnumerable<double> SquaresOf(double[] y) => y.Skip(2).Select((value, j) => Math.Pow(value - 2 * y[j + 1] + y[j], 2));
        return VarianceOverMedianSquare * traces.SelectMany(trace => SquaresOf(trace.Values)).DefaultIfEmpty().Median();
    }

    private ICandidate[] Search()
    {
        AlignmentRule[] rules = Array.ConvertAll(_useful, entry => entry.Rule);
        if (!_context.Uses(Mechanism.Alignment))
            return [];

        _context.Progress("Aligning the curves", 0.45);
        CurveSet few = _problem.HoldOut.Searched.EvenSubset(KrfdBudgets.For(_problem).ScreeningCurves);
        KernelDomain features = _problem.Data.Features;
        var start = new PartParameters(PartFamily.Bent(features, _problem, _scratch) with { HasHoles = false }, KernelKind.Matern52);
        double[] errors = _context.Workers.Map(rules, (rule, _) => ErrorOf(rule, few, start));
        AlignmentRule best = rules.Zip(errors).MinBy(entry => entry.Second).First;

        (ScoreFit fit, _) = Prepare(best, _problem.HoldOut.Searched, Limits.PointsPerCurve);
        int[] ends = [.. Enumerable.Range(1, best.LandmarkCount), .. BandEnds.Select(end => best.LandmarkCount + end)];
        Interval[] bands = Interval.EndingAt([.. ends.Where(end => end < fit.Scores.Rows), fit.Scores.Rows]);
        TunedPart[] tuned = _context.Workers.Map(bands, (band, _) => fit.TuneSmooth(new(band, start), few.Count, _problem));
        PartHyperparameters[] parts = Array.ConvertAll(tuned, part => part.Parameters.Describe(part.Band.Length));
        PartParameters[] searched = Array.ConvertAll(tuned, part => part.Parameters);
        return [new AlignedCandidate(_problem, _traces, best, parts) { Searched = searched }];
    }

    // The rules that fit the curves with few numbers far better than components do, with the share that each leaves, the best first.
    private (AlignmentRule Rule, double Share)[] Screen(CurveSet curves)
    {
        Trace[] traces = [.. curves.Select(curve => _traces.Of(curve).Binned(ScreeningPoints))];
        bool isForced = _context.Settings.AlignCurves == true;
        EvenPlaces places = EvenPlaces.Between(0, 1, Math.Max(2, traces.Max(trace => trace.Values.Length)));
        Matrix rows = Matrix.FromRows(Array.ConvertAll(traces, trace => places.Resample(trace.Places, trace.Values)));
        var unaligned = PrincipalComponents.Of(rows, traces.Length, Workers.Serial);
        double Left(int count) => unaligned.Variances.Skip(count).Sum() / places.Count;
        double floor = NoiseOf(traces) + NegligibleShare * Left(0);
        if (UsefulShare * Left(ScreeningComponents + 1) <= floor && !isForced)
            return [];

        double[] shares = _context.Workers.Map(AlignmentRule.All, (rule, _) =>
        {
            double usual = Left(ScreeningComponents + rule.Count);
            if (UsefulShare * usual <= floor && !isForced)
                return double.PositiveInfinity;

            MarkedTrace[] marked = [.. traces.Zip(curves, (trace, curve) => new MarkedTrace(trace, _traces.LandmarksOf(curve, rule)))];
            double misfit = new Alignment(marked, _traces.Axis, rule.KeepsEnds, ScreeningComponents, rounds: 1).Misfit(marked);
            return misfit / traces.Sum(trace => trace.Values.Length) / (usual + double.Epsilon);
        });
        IEnumerable<(AlignmentRule Rule, double Share)> all = AlignmentRule.All.Zip(shares);
        return [.. all.Where(entry => entry.Share < UsefulShare || isForced).OrderBy(entry => entry.Share).Take(MostRivals)];
    }

    private (ScoreFit Fit, Alignment Alignment) Prepare(AlignmentRule rule, CurveSet curves, int mostPoints)
    {
        MarkedTrace[] marked = [.. _traces.Marked(curves, rule).Select(curve => curve with { Trace = curve.Trace.Binned(mostPoints) })];
        var alignment = new Alignment(marked, _traces.Axis, rule.KeepsEnds, BandEnds[^1]);
        return (ScoresOf(curves, marked, alignment, _problem), alignment);
    }

    // In closed form, with one kernel for the landmarks and one for the shape.
    private double ErrorOf(AlignmentRule rule, CurveSet curves, PartParameters start)
    {
        (ScoreFit fit, Alignment alignment) = Prepare(rule, curves, ScreeningPoints);
        var predicted = new Matrix(curves.Count, fit.Scores.Rows);
        int evaluations = KrfdBudgets.For(_problem).Screening;
        foreach (Interval band in Interval.EndingAt([rule.LandmarkCount, fit.Scores.Rows]))
            predicted.SetColumns(band.Start, fit.Tune(new(band, start), evaluations, curves.Count, _context).Predicted);

        double[][] values = _traces.Expand([], alignment).Predict(predicted, curves, Workers.Serial);
        double error = Math.Sqrt(curves.Zip(values, (curve, own) => curve.Weight * _traces.Misfit(curve, own)).Sum());
        return error * Math.Pow(LandmarkPrice, rule.LandmarkCount);
    }
}
