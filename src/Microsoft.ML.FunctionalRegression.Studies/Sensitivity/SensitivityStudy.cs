using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;

namespace Microsoft.ML.FunctionalRegression.Studies.Sensitivity;

/// <summary>
/// Sobol indices and main effects of the predicted mean, by quasi-Monte Carlo. A uniform mixture's part is independent of the
/// others' proportions, so it is changed with those held.
/// </summary>
internal sealed class SensitivityStudy
{
    // Each pair of runs costs two predictions more than there are features. Few features get more pairs for the same work. Hundreds of
    // features make each prediction dear too, and get fewer.
    private const int PredictionBudget = 60_000;
    private const int UsualPairs = 1024;
    private const double FeatureBudget = 1e8;
    private const int FewestPairs = 24;
    private const int ValuesAtOnce = 1 << 20;
    private const int MainEffectLevels = 9;
    private const int MainEffectRuns = 128;

    // The share of runs beyond the training data, of a range beyond its own, and of variance left unexplained, that each earn a warning.
    private const double MostOutside = 0.1;
    private const double MostBeyond = 0.15;
    private const double MostUnexplained = 0.25;

    private readonly StudiedModel _study;
    private readonly List<string> _warnings = [];
    private readonly Region _region;
    private readonly Quantity[] _quantities;
    private readonly double[][] _positions;
    private readonly Halton _sequence;

    private SensitivityStudy(StudiedModel study)
    {
        _study = study;
        var options = study.Options as SensitivityOptions;
        _quantities = [.. (options?.Quantities ?? []).Select(name => Quantity.Parse(name, study.Chain.Channels))];
        _region = study.RegionOf(study.Limits(), LinearConstraint.Of(study.Features, options?.Sums ?? [], []), _warnings.Add);
        var random = new Random(study.Options.Seed);
        _sequence = new Halton(2 * _region.Dimension, random);
        _positions = new Halton(_region.Dimension, random).Take(MainEffectRuns);
    }

    public static CurveSensitivity Run(StudiedModel study) => new SensitivityStudy(study).Run();

    private CurveSensitivity Run()
    {
        Channel[] channels = _study.Chain.Channels;
        string how = StudiedModel.Describe(_region);
        string distribution =
            $"The features vary independently and uniformly over their ranges{(how.Length > 0 ? $", except that {how}" : "")}.";
        _study.Log.Note(distribution);

        (SobolSums[] ofChannels, SobolSums[] ofQuantities) = Sum(channels);
        FeatureEffect Describe(Channel channel, SobolSums sums, int axis)
        {
            (double First, double Total)[] along = [.. Enumerable.Range(0, channel.Model.PointCount).Select(point => sums.At(axis, point))];
            (double first, double total) = sums.Whole(axis);
            (double[] firsts, double[] totals) = ([.. along.Select(own => own.First)], [.. along.Select(own => own.Total)]);
            return new(_region.LimitsOf(axis).Feature, first, total, firsts, totals, new(() => MainEffects(channel.Model, axis)));
        }

        IEnumerable<int> axes = Enumerable.Range(0, _region.Dimension);
        ChannelEffects Of(Channel channel, SobolSums sums) => new(channel, [.. axes.Select(axis => Describe(channel, sums, axis))]);
        QuantityEffect[] quantities =
        [
            .. from own in _quantities.Zip(ofQuantities)
            from axis in axes
            let found = own.Second.Count >= FewestPairs ? own.Second.Whole(axis) : (First: double.NaN, Total: double.NaN)
            let feature = _region.LimitsOf(axis).Feature
            select new QuantityEffect(feature, channels[own.First.Channel], own.First.Text, found.First, found.Total),
        ];
        _study.Options.Report("Done", 1);
        return new CurveSensitivity([.. channels.Zip(ofChannels, Of)], quantities, distribution, [.. _warnings, .. Warnings()]);
    }

    private (SobolSums[] OfChannels, SobolSums[] OfQuantities) Sum(Channel[] channels)
    {
        (CurveModel Model, CurveShape Shape)[] shapes = [.. _quantities.Select(own => CurveShape.Of(channels[own.Channel].Model))];
        int[] firstOfChannel = [.. _quantities.Select(own => Array.FindIndex(_quantities, other => other.Channel == own.Channel))];
        int[] shaped = [.. firstOfChannel.Distinct()];
        var models = new ModelStack([.. channels.Select(own => own.Model), .. shaped.Select(i => shapes[i].Model)], _study.Workers);

        int dimension = _region.Dimension;
        int perPair = dimension + 2;
        int width = _study.Model.FeatureCount;
        int pairs = (int)Math.Clamp(FeatureBudget / perPair / width, FewestPairs, Math.Max(UsualPairs, PredictionBudget / perPair));
        int pairsAtOnce = Math.Clamp(ValuesAtOnce / perPair / Math.Max(models.Length, width), 1, UsualPairs);
        if (pairs < UsualPairs)
            _warnings.Add($"With {dimension} features the indices rest on only {pairs} pairs of runs, and are rough. Fix some features.");

        SobolSums[] ofChannels = [.. channels.Select(own => new SobolSums(dimension, own.Model.PointCount))];
        SobolSums[] ofQuantities = [.. _quantities.Select(_ => new SobolSums(dimension, 1))];
        for (int done = 0; done < pairs; done += pairsAtOnce)
        {
            _study.Options.Report("Sobol indices", (double)done / pairs);
            double[][] runs = [.. _sequence.Take(Math.Min(pairsAtOnce, pairs - done)).SelectMany(PickAndFreeze)];
            foreach (double[][] curves in models.Means(_study.Encode(runs)).Chunk(perPair))
            {
                foreach ((int i, Quantity quantity) in _quantities.Index())
                {
                    Range place = models.PlaceOf(channels.Length + Array.IndexOf(shaped, firstOfChannel[i]));
                    double[][] values = Array.ConvertAll(curves, curve => new[] { shapes[i].Shape.Measure(quantity, curve.AsSpan(place)) });
                    if (values.All(own => double.IsFinite(own[0])))
                        ofQuantities[i].Add(values);
                }

                foreach ((int i, SobolSums sums) in ofChannels.Index())
                    sums.Add(models.Models.Length == 1 ? curves : Array.ConvertAll(curves, curve => curve[models.PlaceOf(i)]));
            }
        }

        foreach ((Quantity quantity, SobolSums sums) in _quantities.Zip(ofQuantities).Where(own => own.Second.Count < pairs))
        {
            string share = Wording.Percent((double)sums.Count / pairs);
            string left = sums.Count < FewestPairs ? "are empty" : $"rest on the {share} of comparisons that have it";
            _warnings.Add($"'{quantity.Text}' does not exist where {quantity.Absence}. Its indices {left}.");
        }

        return (ofChannels, ofQuantities);
    }

    // Alternate coordinates, so that both runs get some of the sequence's first axes, which are its most even.
    private IEnumerable<double[]> PickAndFreeze(double[] both)
    {
        double[] a = _region.RunAt([.. both.Where((_, i) => i % 2 == 0)]);
        double[] b = _region.RunAt([.. both.Where((_, i) => i % 2 == 1)]);
        return [a, b, .. _region.Axes.Select(feature => _region.Changed(a, feature, b[feature]))];
    }

    private MainEffect[] MainEffects(CurveModel model, int axis)
    {
        (FeatureLimits limits, int feature) = (_region.LimitsOf(axis), _region.Axes[axis]);
        IEnumerable<double> values = limits.Feature.IsCategory
            ? limits.Choices.Select(choice => (double)choice)
            : Enumerable.Range(0, MainEffectLevels).Select(level => limits.At(level / (MainEffectLevels - 1.0))).Distinct();
        double[][] runs = _region.RunsAt(_positions);
        MainEffect At(double value)
        {
            var mean = new double[model.PointCount];
            foreach (double[] curve in _study.Means(model, [.. runs.Select(run => _region.Changed(run, feature, value))]))
                TensorPrimitives.MultiplyAdd<double>(curve, 1.0 / runs.Length, mean, mean);
            return new MainEffect(value, mean);
        }

        return [.. values.Select(At)];
    }

    private IEnumerable<string> Warnings()
    {
        string[] beyond =
        [
            .. from own in _region.Limits.Zip(_study.TrainingLimits)
            let near = own.Second.Widened(Math.Max(MostBeyond, 3.0 / _study.TrainingRuns.Length))
            where !near.Feature.IsCategory && (own.First.Low < near.Low || own.First.High > near.High)
            select $"'{near.Feature.Name}' was trained on {Wording.Number(own.Second.Low)} to {Wording.Number(own.Second.High)}",
        ];
        if (beyond.Length > 0)
            yield return $"The ranges reach beyond the training data, where the model only extrapolates: {string.Join("; ", beyond)}.";

        var shape = new TrainingShape(_study);
        double outside = (double)_region.RunsAt(_positions).Count(shape.IsOutside) / _positions.Length;
        if (outside > MostOutside)
        {
            yield return $"The features {Wording.List(shape.RelatedFeatures)} are correlated in the training data. Varied independently, "
                + $"they leave that data in {Wording.Percent(outside)} of runs, where the model only extrapolates. "
                + "Narrow the ranges, or train without a feature that the others determine.";
        }

        foreach (Channel channel in _study.Chain.Channels)
        {
            if (Math.Pow((channel.Model.HeldOutRmse / channel.Model.MeanCurveRmse) ?? 0, 2) is > MostUnexplained and double unexplained)
            {
                yield return $"The model{channel.Of} leaves {Wording.Percent(Math.Min(1, unexplained))} of the held-out curves' variance "
                    + "unexplained. The indices are shares of the rest.";
            }
        }
    }
}
