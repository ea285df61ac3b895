using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>One run's measurements, with its known features.</summary>
/// <param name="Curves">One for each output. Some may have no values.</param>
/// <param name="Known">NaN for a feature that is not.</param>
/// <param name="Group">Experiments of one group have the same shared features.</param>
internal sealed record Experiment(MeasuredCurve[] Curves, double[] Known, string Group)
{
    public string Id => Curves[0].Id;
}

/// <summary>
/// How well each position of a region explains some experiments: a sum of residual terms, one for each output of each. The region has every
/// experiment's features in turn, with the shared ones varying only in the first. A position's "cost" is the sum of the squared residuals,
/// which is −2 times the logarithm of the posterior density.
/// </summary>
internal sealed class CurveMatch
{
    // New runs may be somewhat further from the training runs' correlations than those were.
    private const double ShapeSlack = 1.5;
    private const double DifferenceStep = 1e-4;
    private const int ValuesAtOnce = 1 << 21;

    private readonly StudiedModel _study;
    private readonly TrainingShape _shape;
    private readonly int[] _shared;
    private readonly int _count;

    public CurveMatch(StudiedModel study, TrainingShape shape, FeatureLimits[] limits, Experiment[] experiments, int[] shared)
    {
        (_study, _shape, _shared, _count) = (study, shape, shared, experiments.Length);
        FeatureLimits Of(int experiment, int feature) =>
            experiments[experiment].Known[feature] is var known && double.IsFinite(known) ? limits[feature].FixedAt(known)
            : experiment > 0 && shared.Contains(feature) ? limits[feature].FixedAt(0)
            : limits[feature];
        Region = new([.. experiments.SelectMany((_, experiment) => limits.Select((_, feature) => Of(experiment, feature)))]);

        List<ResidualTerm> terms = [];
        IEnumerable<(Channel, MeasuredCurve)> Parts(Channel channel, MeasuredCurve curve) =>
            (study.Options is InferenceOptions { Learns: true } ? new DiscrepancyWaves(channel.Model).Split(curve) : [curve])
                .Where(part => part.Values.Length > 0)
                .Select(part => (channel, part));
        foreach ((int index, Experiment experiment) in experiments.Index())
        {
            var measured = study.Chain.Channels.Zip(experiment.Curves, Parts).SelectMany(parts => parts);
            foreach ((Channel channel, MeasuredCurve curve) in measured)
                terms.Add(new ResidualTerm(study, index, channel, curve, terms.Count > 0 ? terms[^1].Place.End.Value : 0));
        }

        Terms = [.. terms];
    }

    public Region Region { get; }

    public ResidualTerm[] Terms { get; }

    public int ErrorCount => Terms[^1].Place.End.Value;

    /// <summary>The experiment that alone has an axis's feature, or null if it is shared.</summary>
    public int? OwnerOf(int axis) =>
        Math.DivRem(Region.Axes[axis], _study.Features.Count) is var (owner, feature) && !_shared.Contains(feature) ? owner : null;

    /// <summary>One experiment's run, from a run of the region.</summary>
    public double[] RunOf(double[] joint, int experiment)
    {
        double[] run = _count == 1 ? joint : joint.AsSpan(experiment * _study.Features.Count, _study.Features.Count).ToArray();
        foreach (int feature in _shared)
            run[feature] = joint[feature];
        return run;
    }

    /// <summary>Predicted less measured, for each position.</summary>
    public double[][] Differences(IEnumerable<double[]> positions) => DifferencesOf(Region.RunsAt(positions));

    /// <summary>The weighted errors, then the runs' offsets from the training runs' correlations.</summary>
    public double[][] Residuals(IEnumerable<double[]> positions, JointWeights weights)
    {
        double[][] runs = Region.RunsAt(positions);
        double[][] residuals = DifferencesOf(runs);
        void Weigh(int i) => residuals[i] = AppendOffsets(weights.Apply(residuals[i]), runs[i]);
        _study.Workers.For(runs.Length, 2.0 * runs.Length * ErrorCount * Terms[0].Count, Weigh);
        return residuals;
    }

    public double[] Costs(IEnumerable<double[]> positions, JointWeights weights) =>
        [
            .. positions
                .Chunk(1 + (ValuesAtOnce / ErrorCount))
                .SelectMany(some => Residuals(some, weights))
                .Select(residuals => TensorPrimitives.SumOfSquares<double>(residuals)),
        ];

    public double Cost(double[] position, double[] difference, JointWeights weights) =>
        TensorPrimitives.SumOfSquares<double>(AppendOffsets(weights.Apply(difference), Region.RunAt(position)));

    /// <summary>The plain squared distance of some terms, each in its output's errors.</summary>
    public static double Distance(IEnumerable<ResidualTerm> terms, double[] difference) =>
        terms.Sum(term => TensorPrimitives.SumOfSquares<double>(difference.AsSpan(term.Place)) / Math.Pow(term.Channel.ErrorSize, 2));

    /// <summary>The weights of the errors that the model expects at a position, and of these further ones.</summary>
    public JointWeights WeightsAt(double[] position, Dictionary<Channel, ExtraErrors> extras) => new(Terms, ExpectedAt(position), extras);

    /// <summary>The same, with the further errors learned from the misfit there.</summary>
    public JointWeights LearnWeightsAt(double[] position, JointWeights last, bool keepsDiscrepancy)
    {
        double Step(int axis) => position[axis] < 0.5 ? DifferenceStep : -DifferenceStep;
        double[][] near = Differences([.. position.Select((share, axis) => Runs.With(position, axis, share + Step(axis))), position]);
        for (int axis = 0; axis < position.Length; axis++)
            near[axis] = [.. near[axis].Zip(near[^1], (moved, own) => (moved - own) / Step(axis))];

        // A discrepancy is learned even if it is not to be kept, so that a smooth misfit does not pass for noise.
        ErrorWeights[] expected = ExpectedAt(position);
        var extras = new ExtraErrorsFit(Terms, expected, near, _study.Options.CancellationToken).Fit(last.Extras);
        if (!keepsDiscrepancy)
            extras = extras.ToDictionary(own => own.Key, own => ExtraErrors.White(own.Value.Noise));
        return new(Terms, expected, extras);
    }

    private ErrorWeights[] ExpectedAt(double[] position)
    {
        double[] joint = Region.RunAt(position);
        double[][] rows = _study.Encode([.. Enumerable.Range(0, _count).Select(experiment => RunOf(joint, experiment))]);
        return Array.ConvertAll(Terms, term => term.WeightsAt(rows[term.Experiment]));
    }

    // Features that experiments share would otherwise be held to the training runs' correlations once for each.
    private double[] AppendOffsets(double[] errors, double[] joint)
    {
        double[] offsets = [.. Enumerable.Range(0, _count).SelectMany(experiment => _shape.Offsets(RunOf(joint, experiment)))];
        return offsets.Length == 0 ? errors : [.. errors, .. offsets.Select(offset => offset / (ShapeSlack * Math.Sqrt(_count)))];
    }

    private double[][] DifferencesOf(double[][] joints)
    {
        double[][] differences = Array.ConvertAll(joints, _ => new double[ErrorCount]);
        foreach (IGrouping<int, ResidualTerm> terms in Terms.GroupBy(term => term.Experiment))
        {
            double[][] rows = _study.Encode(Array.ConvertAll(joints, joint => RunOf(joint, terms.Key)));
            foreach (ResidualTerm term in terms)
                term.Compare(rows, differences);
        }

        return differences;
    }
}
