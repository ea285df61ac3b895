using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>From measured curves to the posterior of their unknown features.</summary>
internal sealed class InferenceStudy
{
    private const int GroupsAtOnce = 8;

    // The descents and the sampler cost the square of this.
    private const int MostUnknowns = 100;

    // A new run falls outside the range of n others about twice in n + 1 times, by about 1 / n of it. Two such gaps hold most of those.
    private const double GapsBeyondTraining = 2;

    // A curve is unexplained if errors with the tails of a Student-t of this freedom would rarely be as large as its best fit's, or if its
    // discrepancy is this share of how much the training curves differ.
    private const double ErrorFreedom = 16;
    private const double ExplainedLevel = 0.999;
    private const double MostDiscrepancy = 0.5;

    // A miss of this share of how much the curves differ explains a curve, however exact the model expected to be.
    private const double NegligibleMiss = 1e-4;

    // Any chance of a discrepancy is allowed for, and one that is this likely is shown.
    private const double ShownChance = 0.8;

    private readonly StudiedModel _study;
    private readonly InferenceOptions _options;
    private readonly FeatureLimits[] _limits;
    private readonly TrainingShape _shape;
    private readonly int[] _shared;

    private InferenceStudy(StudiedModel study)
    {
        _study = study;
        _options = study.Options as InferenceOptions ?? new(study.Options);
        _options.Check();

        // What was measured need not lie on the steps or levels of the training design.
        _limits = [.. study.Limits(own => own.Widened(GapsBeyondTraining / study.TrainingRuns.Length)).Select(own => own.Continuous())];
        _shape = new TrainingShape(study);
        string[] names = [.. study.Features.Select(feature => feature.Name)];
        _shared = [.. _options.SharedFeatures.Select(name => RangeRules.Locate(names, name)).Distinct().Order()];
    }

    public static CurveInference Run(StudiedModel study, IDataView measured)
    {
        var inference = new InferenceStudy(study);
        List<string> warnings = [];
        var reader = new ExperimentReader(study, inference._options, inference._limits, inference._shared);
        Experiment[][] groups = reader.Read(measured, warnings);
        List<InferredCurve> found = [];
        foreach ((int block, Experiment[][] some) in groups.Chunk(GroupsAtOnce).Index())
        {
            study.Options.Report("Inferring", (double)block * GroupsAtOnce / groups.Length);
            found.AddRange(study.Workers.Map(some, (group, _) => inference.Infer(group)).SelectMany(own => own));
        }

        study.Options.Report("Done", 1);
        InferredCurve[] curves = [.. found.Where(own => own.Fits.Length > 0)];
        foreach (string note in InferenceWording.Notes(curves, inference._options))
            study.Log.Note(note);
        double[][] runs = [.. curves.SelectMany(curve => curve.Draws)];
        IDataView draws = study.Layout.ToView(runs, row => curves[row / PosteriorSampler.DrawCount].Id);
        return new CurveInference([.. found], draws, [.. warnings, .. InferenceWording.Warnings(found)]);
    }

    /// <summary>The shared features, if there are any, and then each experiment.</summary>
    private InferredCurve[] Infer(Experiment[] group)
    {
        // Every group starts from the same seed, so that its result does not depend on the others.
        var random = new Random(_options.Seed);
        var match = new CurveMatch(_study, _shape, _limits, group, _shared);
        if (group.Length > 1 && match.Region.Dimension > MostUnknowns)
        {
            throw new ArgumentException(
                $"Group '{group[0].Group}' has {match.Region.Dimension} unknown values, and the limit is {MostUnknowns}. "
                    + "Share more features, give those that are known, or make smaller groups."
            );
        }

        BestFits best = BestFits.Find(match, _options.Learns, random);
        double[][] draws = match.Region.RunsAt(new PosteriorSampler(match, best, random).Draw());
        ILookup<int, ChannelFit> fits = Fits(match, best);
        InferredCurve Describe(Experiment experiment, int index)
        {
            int[] unknown = [.. Enumerable.Range(0, _limits.Length).Where(i => !double.IsFinite(experiment.Known[i])).Except(_shared)];
            double[][] own = Array.ConvertAll(draws, joint => match.RunOf(joint, index));
            double[] errors = [.. match.Terms.Where(term => term.Experiment == index).SelectMany(term => best.Errors[term.Place])];
            double misfit = Math.Sqrt(errors.Average(error => error * error));
            bool isExpected = FisherSnedecor.CDF(errors.Length, ErrorFreedom, misfit * misfit) < ExplainedLevel;
            return new InferredCurve
            {
                Id = experiment.Id,
                Features = _study.Features,
                Unknown = unknown,
                Draws = own,
                Solutions = SeparateSolutions.Of(own, _study.Features, unknown),
                Fits = [.. fits[index]],
                Misfit = misfit,
                IsExplained = isExpected
                    ? !fits[index].Any(fit => fit.DiscrepancySize > MostDiscrepancy * fit.Channel.Model.MeanCurveRmse)
                    : fits[index].All(fit => fit.Miss < NegligibleMiss * fit.Channel.Model.MeanCurveRmse),
            };
        }

        InferredCurve[] each = [.. group.Select(Describe)];
        InferredCurve Shared() =>
            new()
            {
                Id = group[0].Group,
                Features = _study.Features,
                Unknown = _shared,
                Draws = each[0].Draws,
                Solutions = SeparateSolutions.Of(each[0].Draws, _study.Features, _shared),
            };
        return _shared.Length > 0 ? [Shared(), .. each] : each;
    }

    private ILookup<int, ChannelFit> Fits(CurveMatch match, BestFits best)
    {
        double[] position = best.Fits[0].Position;
        double[][]? amplitudes = _options.Learns ? best.Weights.Discrepancies(match.Differences([position])[0]) : null;
        ChannelFit Of(IGrouping<(int Experiment, Channel Channel), (int Index, ResidualTerm Term)> parts)
        {
            (int experiment, Channel channel) = parts.Key;
            MeasuredCurve curve = new(
                parts.First().Term.Curve.Id,
                [.. parts.SelectMany(part => part.Term.Curve.Points)],
                [.. parts.SelectMany(part => part.Term.Curve.Values)]
            );
            double[] fitted = _study.Means(channel.Model.At(curve.FlatPoints), [match.RunOf(match.Region.RunAt(position), experiment)])[0];
            ExtraErrors extras = best.Weights.ExtrasOf(channel);
            Matrix Waves(MeasuredCurve part) => Matrix.FromRows(new DiscrepancyWaves(channel.Model).At(part.Points)).Transpose();
            double[] Discrepancy((int Index, ResidualTerm Term) part) => Product.Apply(Waves(part.Term.Curve), amplitudes![part.Index]);
            double[] discrepancy = extras.Chance > ShownChance ? [.. parts.SelectMany(Discrepancy)] : [];
            return new ChannelFit(channel, curve, fitted, discrepancy, Math.Sqrt(extras.Noise));
        }

        return match.Terms.Index().GroupBy(own => (own.Item.Experiment, own.Item.Channel)).ToLookup(own => own.Key.Experiment, Of);
    }
}
