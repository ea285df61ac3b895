namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// A member for peaks and fronts that move. Such a curve needs many components, each a rough function of the features, but its
/// landmarks and its aligned shape are smooth ones. So each landmark has a part, and the parts after those predict the shape.
/// </summary>
internal sealed class AlignedCandidate(FitProblem problem, Traces traces, AlignmentRule rule, PartHyperparameters[] parts) : ICandidate
{
    // It is always fitted exactly. A few smooth functions gain little from more curves than this.
    private const int MostCurves = 2000;

    public static CandidateType Type { get; } = new(AlignmentSearch.Run) { Kind = MemberKind.Aligned, Create = Create };

    /// <summary>Each part's search, which a fold goes on with. Null for parts that the user gave.</summary>
    public PartParameters[]? Searched { get; init; }

    public ScaledData Data => traces.Data;

    /// <remarks>Its systems are small beside those of a fit that must count them.</remarks>
    public int Cost => 1;

    public bool IsSharp => true;

    public (Kernel Kernel, double Ridge)? Similarity => (KernelOf(0).Kernel, parts[0].Ridge + parts[0].GroupRidge);

    public MemberHyperparameters Describe() =>
        PointUnits.Describe(traces.Scaling) with { Kind = MemberKind.Aligned, Form = rule.Form, Parts = parts.AsReadOnly() };

    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        MarkedTrace[] marked = traces.Marked(split.All, rule);
        Alignment alignment = Align(marked[..split.Training.Count]);
        ScoreFit fit = AlignmentSearch.ScoresOf(split.All, marked, alignment, problem);
        var predicted = new Matrix(split.HeldOut.Count, fit.Scores.Rows);
        foreach ((int part, Interval band) in PartsCandidate.BandsOf(parts, fit.Scores.Rows).Index())
        {
            PartParameters? retuned = retune ? Searched?[part] : null;
            predicted.SetColumns(band.Start, fit.Of(band).PredictHeldOut(split, KernelOf(part), retuned, problem, workers));
        }

        return Realigned(traces.Expand([], alignment), predicted, split.HeldOut, workers);
    }

    public Expansion FitTrial(CurveSet curves, Workers workers)
    {
        MarkedTrace[] marked = traces.Marked(curves, rule);
        Alignment alignment = Align(marked);
        ScoreFit fit = AlignmentSearch.ScoresOf(curves, marked, alignment, problem);
        Part Fit(Interval band, int part) => fit.Solve(band, KernelOf(part), KernelOf(part).Factor(curves, workers), workers);
        return traces.Expand([.. PartsCandidate.BandsOf(parts, fit.Scores.Rows).Select(Fit)], alignment);
    }

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut)
    {
        Workers workers = problem.Context.Workers;
        CurveSet curves = problem.Data.Sample.EvenSubset(MostCurves);
        if (curves.Count < problem.Data.Count)
            problem.Context.Info($"The aligned member is fitted to {curves.Count} of the {problem.Data.Count} curves.");

        HeldOutPredictions Predict(Split fold)
        {
            Expansion mean = FitTrial(fold.Training.EvenSubset(MostCurves), workers);
            return Realigned(mean, mean.Coefficients(fold.HeldOut.Features, new Workspace(workers)), fold.HeldOut, workers);
        }

        return Solution.Measure(FitTrial(curves, workers), Data, workers) with
        {
            HeldOut = holdOut ? HeldOutPredictions.Join(problem.HoldOut.FinalFolds.Select(Predict)) : null,
        };
    }

    private static AlignedCandidate Create(FitProblem problem, MemberHyperparameters given)
    {
        AlignmentRule rule = AlignmentRule.Named(given.Form);
        PartHyperparameters[] parts = [.. given.Parts ?? []];
        if (!AlignmentSearch.LieAlongALine(problem.Data) || PartsCandidate.BandsOf(parts).LastOrDefault().End <= rule.LandmarkCount)
            throw new ArgumentException("An aligned member needs curves along a line, and parts for its landmarks and then for its shape.");

        PointScaling scaling = problem.Data.Sample.Grid is null ? PointScaling.None : PointUnits.ScalingOf(given);
        return new AlignedCandidate(problem, new Traces(problem.Scaled(given), scaling), rule, parts);
    }

    // A measured landmark has noise of its own, so a predicted one counts as wrong only if the measured one fits the curve better.
    private HeldOutPredictions Realigned(Expansion mean, Matrix coefficients, CurveSet raw, Workers workers)
    {
        MarkedTrace[] marked = traces.Marked(raw, rule);
        Matrix known = coefficients.Clone();
        known.SetColumns(0, Matrix.FromRows(Array.ConvertAll(marked, curve => curve.Landmarks)));
        (double[][] predicted, double[][] realigned) = (mean.Predict(coefficients, raw, workers), mean.Predict(known, raw, workers));

        HeldOutPredictions result = HeldOutPredictions.Of(raw, predicted);
        foreach ((int i, Curve curve) in raw.Index())
        {
            double[] errors = [.. marked[i].Landmarks.Select((landmark, k) => landmark - coefficients[i, k])];
            bool isWrong = traces.Misfit(curve, realigned[i]) < traces.Misfit(curve, predicted[i]);
            result.Realignments[curve.Row] = isWrong ? new(errors, realigned[i]) : new(new double[errors.Length], [.. predicted[i]]);
        }

        return result;
    }

    private PartKernel KernelOf(int part) => PartKernel.Of(parts[part], problem.Data.Features);

    private Alignment Align(MarkedTrace[] curves) =>
        new(curves, traces.Axis, rule.KeepsEnds, PartsCandidate.BandsOf(parts)[^1].End - rule.LandmarkCount);
}
