using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>From measured curves to the posterior of their unknown features.</summary>
internal sealed class InferenceStudy
{
    private const int CurvesAtOnce = 8;
    private const int MostDescribed = 5;

    // A new run falls outside the range of n others about twice in n + 1 times, by about 1 / n of it. Two such gaps hold most of those.
    private const double GapsBeyondTraining = 2;

    // A curve is unexplained if errors with the tails of a Student-t of this freedom would rarely be as large as its best fit's.
    private const double ErrorFreedom = 16;
    private const double ExplainedLevel = 0.999;

    private readonly StudiedModel _study;
    private readonly FeatureLimits[] _limits;
    private readonly TrainingShape _shape;

    private InferenceStudy(StudiedModel study)
    {
        _study = study;
        _limits = study.Limits(margin: GapsBeyondTraining / study.TrainingRuns.Length);
        _shape = new TrainingShape(study);
    }

    public static CurveInference Run(StudiedModel study, IDataView measured)
    {
        var inference = new InferenceStudy(study);
        List<string> warnings = [];
        (MeasuredCurve Curve, double[] Known)[] cases = inference.Read(measured, warnings);
        var curves = new InferredCurve[cases.Length];
        foreach (int[] some in Enumerable.Range(0, cases.Length).Chunk(CurvesAtOnce))
        {
            study.Options.Report("Inferring", (double)some[0] / cases.Length);
            void Infer(int i) => curves[some[i]] = inference.Infer(cases[some[i]].Curve, cases[some[i]].Known);
            study.Options.Workers.For(some.Length, double.MaxValue, Infer);
        }

        study.Options.Report("Done", 1);
        IDataView draws = study.Layout.ToView([.. curves.SelectMany(curve => curve.Draws)], row =>
            curves[row / PosteriorSampler.DrawCount].Measured.Id
        );
        return new CurveInference(curves, draws, [.. warnings, .. Warnings(curves)]);
    }

    private static IEnumerable<string> Warnings(InferredCurve[] curves)
    {
        if (curves.Where(curve => !curve.IsExplained).ToArray() is [_, ..] unexplained)
        {
            yield return $"No features within the ranges explain {Wording.List(unexplained.Select(curve => curve.Measured.Id))}: the best "
                + $"fit's error is up to {Wording.Number(unexplained.Max(curve => curve.Misfit))} times what the model expects. "
                + "Do not rely on those estimates.";
        }

        InferredCurve[] ambiguous = [.. curves.Where(curve => curve.IsExplained && curve.Solutions.Length > 1)];
        foreach (InferredCurve curve in ambiguous.Take(MostDescribed))
        {
            IEnumerable<string> solutions = curve
                .SolutionEstimates.GroupBy(estimate => (estimate.Solution, estimate.Probability))
                .Take(MostDescribed)
                .Select(own =>
                    $"{string.Join(", ", own.Select(estimate => estimate.Feature.Describe(estimate.Value)))} "
                    + $"({Wording.Percent(own.Key.Probability)})"
                );
            yield return $"Curve '{curve.Measured.Id}' has {curve.Solutions.Length} separate solutions: {string.Join("; ", solutions)}.";
        }

        if (ambiguous.Length > MostDescribed)
            yield return $"Also with several solutions: {Wording.List(ambiguous.Skip(MostDescribed).Select(curve => curve.Measured.Id))}.";
    }

    private (MeasuredCurve Curve, double[] Known)[] Read(IDataView data, List<string> warnings)
    {
        void Note(IEnumerable<MeasuredCurve> curves, string fact)
        {
            if (Wording.List(curves.Select(curve => curve.Id)) is [_, ..] ids)
                warnings.Add($"{fact}: {ids}.");
        }

        Predicate<double[]> isWithin = MeasuredCurve.Within(_study.Chain.Transformer);
        MeasuredCurve[] whole = [.. MeasuredCurve.Read(_study.Chain.PrepareLabels(data), _study.Model, _study.Options)];
        (MeasuredCurve Curve, double[] Known)[] cases =
        [
            .. whole
                .Select(curve => curve.Select(Enumerable.Range(0, curve.Points.Length).Where(i => isWithin(curve.Points[i]))))
                .Zip(_study.Layout.Read(data)),
        ];
        if (cases.All(each => each.Curve.Values.Length == 0))
            throw new ArgumentException($"No curve has a measured value within the model's range, {PointNames.RangeOf(_study.Model)}.");
        if (cases.All(each => RegionOf(each.Known).Dimension == 0))
            throw new ArgumentException("Every feature is in the data or fixed, so there is nothing to infer. Leave out the unknown ones.");

        if (UnusedNames(data) is [_, ..] unused)
            warnings.Add($"The model has no feature {Wording.List(unused)}, so the data's values there were not used.");
        Note(whole.Where(curve => !Array.TrueForAll(curve.Points, isWithin)), "Points beyond the model's range were left out of");
        Note(cases.Select(each => each.Curve).Where(curve => curve.Values.Length == 0), "Skipped for want of measured values");
        Note(cases.Where(each => RegionOf(each.Known).Dimension == 0).Select(each => each.Curve), "Skipped, as every feature is known");
        return [.. cases.Where(each => each.Curve.Values.Length > 0 && RegionOf(each.Known).Dimension > 0)];
    }

    // A misspelt feature would otherwise be inferred, in silence.
    private string[] UnusedNames(IDataView data)
    {
        string[] known = [.. _study.Features.Select(feature => feature.Name)];
        string[] given = data.Schema.GetColumnOrNull(_study.Chain.FeatureColumn)?.SlotNames() ?? [];
        IEnumerable<string> strangers = given.Where(name => Names.Find(known, name) < 0);
        return [.. strangers.Select(name => Names.Split(name)?.Feature ?? name).Where(name => Names.Find(known, name) < 0).Distinct()];
    }

    private Region RegionOf(double[] known) =>
        new([.. _limits.Zip(known, (limits, value) => double.IsFinite(value) ? limits.FixedAt(value) : limits)]);

    private InferredCurve Infer(MeasuredCurve curve, double[] known)
    {
        // Every curve starts from the same seed, so that its result does not depend on the others.
        var random = new Random(_study.Options.Seed);
        Region region = RegionOf(known);
        var match = new CurveMatch(_study, _shape, region, curve);
        BestFits best = BestFits.Find(match, random);
        double[][] draws = region.RunsAt(new PosteriorSampler(match, best, random).Draw());
        return new InferredCurve
        {
            Measured = curve,
            Features = _study.Features,
            Unknown = [.. Enumerable.Range(0, known.Length).Where(i => !double.IsFinite(known[i]))],
            Draws = draws,
            Solutions = SeparateSolutions.Of(draws, _study.Features),
            Fitted = _study.Means(_study.Model.At(curve.FlatPoints), [region.RunAt(best.Fits[0].Position)])[0],
            Misfit = best.Misfit,
            IsExplained = FisherSnedecor.CDF(match.ErrorCount, ErrorFreedom, best.Misfit * best.Misfit) < ExplainedLevel,
        };
    }
}
