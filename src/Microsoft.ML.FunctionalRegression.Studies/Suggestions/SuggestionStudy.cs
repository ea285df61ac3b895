using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>The aims that a fitted model's next batch can have.</summary>
internal static class SuggestionStudy
{
    // A miss shows at every point which way the target lies, so a run near it teaches more than one where the model is unsure.
    private const double ExplorationForTarget = 1.0 / 3;

    // A target is out of reach if the nearest run misses by this many of the model's deviations, and by this share of a usual miss.
    private const double SureMiss = 3;
    private const double LargeMiss = 0.2;

    // The share of a sample's size that is added to it from the runs that the model is least sure of.
    private const int UnsureShare = 4;

    public static IDataView ForTarget(ITransformer model, IDataView target, SuggestionOptions options, StudyLog log)
    {
        options.Check();
        (Channel Channel, MeasuredCurve Curve)[] wanted = ReadTarget(new ModelChain(model), target, options);
        var campaign = new Campaign(model, options, log);
        ModelStack models = campaign.Underlying(wanted.Select(own => own.Channel.Model.At(own.Curve.FlatPoints)));

        // Each output's misses count in its own errors, so that no unit changes the answer.
        double[] values = [.. wanted.SelectMany(own => own.Curve.Values)];
        double[] weights = [.. wanted.SelectMany(own => own.Curve.Values.Select(_ => wanted[0].Channel.ErrorSize / own.Channel.ErrorSize))];
        double Miss(ReadOnlySpan<double> curve)
        {
            if (wanted.Length == 1)
                return TensorPrimitives.Distance(curve, values);
            double sum = 0;
            for (int i = 0; i < curve.Length; i++)
                sum += Math.Pow(weights[i] * (curve[i] - values[i]), 2);
            return Math.Sqrt(sum);
        }

        var nearness = new DrawnForecast(models, curve => -Miss(curve), campaign.History.Made, ExplorationForTarget);
        Choice[] chosen = Maximize(campaign, nearness, 1);
        double Doubt(ReadOnlySpan<double> variance) =>
            Math.Sqrt(variance.ToArray().Zip(weights, (own, weight) => own * weight * weight).Sum());
        (double miss, double doubt) = models.Map([.. chosen.Select(own => own.Row)], true, (mean, own) => (Miss(mean), Doubt(own))).Min();
        double[] misses = models.Map(campaign.History.Made, withVariance: false, (mean, _) => Miss(mean));
        if (miss > SureMiss * doubt && Math.Min(miss, misses.Min()) > LargeMiss * misses.Median())
        {
            log.Warn(
                $"No run is expected to come near the target: the nearest misses it by {Wording.Number(miss / doubt)} times the model's "
                    + "error. Widen the ranges, or check the target."
            );
        }

        return Finish(campaign, chosen);
    }

    public static IDataView ToMaximize(ITransformer model, Func<double[], double> objective, SuggestionOptions options, StudyLog log)
    {
        var gate = new Lock();
        double OneAtATime(double[] curve)
        {
            lock (gate)
                return objective(curve);
        }

        options.Check();
        var campaign = new Campaign(model, options, log);
        ModelStack models = campaign.Underlying(campaign.Chain.Channels.Select(own => own.Model));
        var aim = new DrawnForecast(models, OneAtATime, campaign.History.Made);
        return aim.HasScores
            ? Finish(campaign, Maximize(campaign, aim, 1))
            : throw new ArgumentException("The objective is not a finite number for any training run's curve.");
    }

    public static IDataView ForQuantities(ITransformer model, SuggestionOptions options, StudyLog log)
    {
        options.Check(isForQuantities: true);
        Quantity? aim = (options.Maximize ?? options.Minimize) is { } name ? Quantity.Parse(name, new ModelChain(model).Channels) : null;
        var campaign = new Campaign(model, options, log);
        return Finish(campaign, Maximize(campaign, aim is null ? null : campaign.ForecastOf(aim), options.Maximize is null ? -1 : 1));
    }

    public static IDataView ToImprove(ITransformer model, SuggestionOptions options, StudyLog log)
    {
        options.Check();
        var campaign = new Campaign(model, options, log);
        Channel[] channels = campaign.Chain.Channels;
        var models = new ModelStack(channels.Select(own => own.Model), campaign.Chain.WorkersFor(options));
        static double WeightOf(Channel channel) => Math.Pow(channel.ErrorSize, -2) / channel.Model.PointCount;
        double[] weights = [.. channels.SelectMany(own => Enumerable.Repeat(WeightOf(own), own.Model.PointCount))];
        double[] Variances(double[][] rows) => models.Map(rows, withVariance: true, (_, own) => TensorPrimitives.Dot(own, weights));

        // The variance is summed over the even sample. The other runs are only further choices.
        Choice[] sample = campaign.Source.Sample;
        IEnumerable<Choice> all = sample.Concat(campaign.Source.Shortlist(Variances, sample.Length / UnsureShare));
        Choice[] pool = [.. all.DistinctBy(own => own.Row, VectorComparer.Instance)];
        double[][] rows = [.. pool.Select(own => own.Row)];
        double[] logChances = campaign.Conditions.LogChances(rows);
        double likeliest = logChances.Max();
        List<int> picked = VarianceReduction.Pick(
            [.. campaign.History.All.Select(campaign.Spacing.PlaceOf)],
            [.. rows.Select(campaign.Spacing.PlaceOf)],
            [.. Variances(rows).Select((variance, i) => i < sample.Length ? variance * Math.Exp(logChances[i] - likeliest) : 0)],
            [.. logChances.Select(own => Math.Exp(own - likeliest))],
            campaign.Count,
            options
        );
        return Finish(campaign, [.. picked.Select(i => pool[i])]);
    }

    /// <summary>The wanted curve of each output that has one.</summary>
    public static (Channel Channel, MeasuredCurve Curve)[] ReadTarget(ModelChain chain, IDataView target, StudyOptions options)
    {
        MeasuredCurve[] curves = chain.ReadCurves(target, options).Take(2).ToArray() switch
        {
            [var only] when only.Any(curve => curve.Values.Length > 0) => only,
            [_, _] => throw new ArgumentException("The target has several curves. Give one curve."),
            _ => throw new ArgumentException("The target has no values."),
        };
        foreach ((Channel channel, MeasuredCurve curve) in chain.Channels.Zip(curves))
        {
            Predicate<double[]> isWithin = MeasuredCurve.Within(channel.Transformer);
            if (curve.Points.Where(point => !isWithin(point)).ToArray() is [_, ..] outside)
            {
                throw new ArgumentException(
                    $"The target{channel.Of} has points outside the model's range, {PointNames.RangeOf(channel.Model)}: "
                        + $"{Wording.List(outside.Select(PointNames.Of))}. Leave them out."
                );
            }
        }

        return [.. chain.Channels.Zip(curves).Where(own => own.Second.Values.Length > 0)];
    }

    private static Choice[] Maximize(Campaign campaign, Forecast? aim, double sign)
    {
        var acquisition = new Acquisition(aim, sign, campaign.Conditions, campaign.History.Made);
        var crowding = new Crowding(campaign.History.Made.Concat(campaign.History.Failed).Select(campaign.Spacing.PlaceOf));
        foreach (double[] row in campaign.History.Pending)
        {
            crowding.Add(campaign.Spacing.PlaceOf(row));
            acquisition.Expect(row);
        }

        Choice[] chosen = campaign.Source.Maximize(acquisition, crowding, campaign.Spacing, campaign.Count);
        acquisition.Forget();
        return chosen.Length == campaign.Count ? chosen : throw campaign.Source.TooFew(campaign.Count, chosen.Length);
    }

    private static IDataView Finish(Campaign campaign, Choice[] chosen)
    {
        IDataView runs = campaign.Source.ToView(chosen, BatchForecast.Of(campaign, chosen));
        campaign.Options.Report("Done", 1);
        return runs;
    }
}
