using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>The next batch of runs for a fitted model, from a region or from a list of candidates.</summary>
internal static class SuggestionStudy
{
    public static IDataView ForTarget(ITransformer model, IDataView target, SuggestionOptions options)
    {
        var chain = new ModelChain(model);
        MeasuredCurve curve = ReadTarget(chain, target, options);
        return Maximize(model, chain.Model.At(curve.FlatPoints), Objective.Nearness(curve.Values), options);
    }

    public static IDataView ToMaximize(ITransformer model, Func<double[], double> objective, SuggestionOptions options)
    {
        var gate = new Lock();
        double OneAtATime(double[] curve)
        {
            lock (gate)
                return objective(curve);
        }

        return Maximize(model, new ModelChain(model).Model, new Objective(OneAtATime), options);
    }

    public static IDataView ToImprove(ITransformer model, SuggestionOptions options)
    {
        options.Check();
        var chain = new ModelChain(model);
        int count = options.Count ?? 1;
        List<int> Pick(double[][] pool)
        {
            double[][] done = chain.Model.GetTrainingFeatures();
            var spacing = new RunSpacing(pool, chain.Model.FeatureRelevance);
            double[] variances = Predictions.Map(
                chain.Model,
                pool,
                withVariance: true,
                (_, own) => TensorPrimitives.Sum(own),
                options.CancellationToken
            );
            return VarianceReduction.Pick([.. done.Select(spacing.PlaceOf)], [.. pool.Select(spacing.PlaceOf)], variances, count, options);
        }

        if (options.Candidates is { } candidates)
        {
            Candidate[] sample = Shortlist.Sample(chain.ReadFeatures(candidates), count, options);
            return RowsOf([.. Pick([.. sample.Select(each => each.Row)]).Select(i => sample[i])], chain, options);
        }

        var study = new StudiedModel(model, options);
        Region region = new Region(study.Limits(), options.Sums).RequireFreedom();
        double[][] runs = region.RunsAt(new Halton(region.Dimension, new Random(options.Seed)).Take(Shortlist.SizeFor(count)));
        return RowsOf([.. Pick(study.Encode(runs)).Select(i => runs[i])], study);
    }

    public static MeasuredCurve ReadTarget(ModelChain chain, IDataView target, StudyOptions options)
    {
        MeasuredCurve curve = MeasuredCurve.Read(chain.PrepareLabels(target), chain.Model, options).Take(2).ToArray() switch
        {
            [{ Values.Length: > 0 } only] => only,
            [_, _] => throw new ArgumentException("The target has several curves. Give one curve."),
            _ => throw new ArgumentException("The target has no values."),
        };
        Predicate<double[]> isWithin = MeasuredCurve.Within(chain.Transformer);
        return curve.Points.Where(point => !isWithin(point)).ToArray() is [_, ..] outside
            ? throw new ArgumentException(
                $"The target has points outside the model's range, {PointNames.RangeOf(chain.Model)}: "
                    + $"{Wording.List(outside.Select(PointNames.Of))}. Leave them out."
            )
            : curve;
    }

    private static IDataView Maximize(ITransformer model, CurveModel scored, Objective objective, SuggestionOptions options)
    {
        options.Check();
        var chain = new ModelChain(model);
        int count = options.Count ?? 1;
        double[][] done = chain.Model.GetTrainingFeatures();
        var improvement = new ExpectedImprovement(scored, objective, done, options.CancellationToken);
        if (options.Candidates is { } candidates)
        {
            Candidate[] ranked = Shortlist.Of(chain.ReadFeatures(candidates), improvement.Logarithms, count, options);
            return RowsOf(Uncrowded(ranked, done, chain.Model, count), chain, options);
        }

        var study = new StudiedModel(model, options);
        Region region = new Region(study.Limits(), options.Sums).RequireFreedom();
        double[][] runs = new RegionSearch(study, region, improvement.Logarithms).Pick(count);
        return runs.Length == count
            ? RowsOf(runs, study)
            : throw new ArgumentException(
                $"{count} runs were asked for, but the ranges hold only {runs.Length} that differ from those done."
            );
    }

    /// <summary>The best that keep clear of each other, and if those are too few, then the best of the rest.</summary>
    private static Candidate[] Uncrowded(Candidate[] ranked, double[][] done, CurveModel model, int count)
    {
        var spacing = new RunSpacing([.. done, .. ranked.Select(each => each.Row)], model.FeatureRelevance);
        var crowding = new Crowding(done.Select(spacing.PlaceOf));
        List<Candidate> chosen = [];
        foreach (
            Candidate candidate in ranked.TakeWhile(_ => chosen.Count < count).Where(each => crowding.Allows(spacing.PlaceOf(each.Row)))
        )
        {
            chosen.Add(candidate);
            crowding.Add(spacing.PlaceOf(candidate.Row));
        }

        return [.. chosen.Union(ranked).Take(count)];
    }

    private static IDataView RowsOf(Candidate[] chosen, ModelChain chain, SuggestionOptions options) =>
        CandidateRows.Of(chosen, chain.Inputs(options.Candidates!.Schema).Select(column => column.Name), options);

    // The ids count on from the training runs, so that batches can be added to one file.
    private static IDataView RowsOf(double[][] runs, StudiedModel study)
    {
        study.Options.Report("Done", 1);
        return study.Layout.ToView(runs, row => $"run{study.TrainingRuns.Length + row + 1}");
    }
}
