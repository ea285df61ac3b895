namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// The hyperparameters of a Gaussian process over features and points, whose kernel is (k(x, x′) + linear + mean curve + same
/// group) × (k(t, t′) + level). Features and points are bent, and a curve has a rougher deviation of its own.
/// </summary>
internal sealed class ProcessParameters : DesignParameters
{
    private readonly KrsfdInputs _inputs;
    private readonly PartHyperparameters? _given;

    /// <param name="inputs">What the candidates share.</param>
    /// <param name="data">The curves on the label's scale.</param>
    /// <param name="family">Which features the kernel sees, and whether it is the plain process; by default all, bent.</param>
    /// <param name="given">The part that the user described; null to learn one.</param>
    public ProcessParameters(KrsfdInputs inputs, ScaledData data, ProcessFamily? family = null, PartHyperparameters? given = null)
        : base(data)
    {
        _inputs = inputs;
        _given = given;
        Family = family ??= ProcessFamily.On(data.Source.Features, data.Source);
        TrainingData source = data.Source;
        CurveHyperparameters options = inputs.Problem.Context.Given;
        KernelOptions? input = given?.InputKernel ?? options.InputKernel;
        KernelOptions? point = given?.PointKernel ?? options.PointKernel;
        Prior[]? featureBends = given is null ? family.Bends : null;
        Prior[]? pointBends = given is null && !family.IsPlain && point?.Kind != KernelKind.Periodic ? inputs.PointBends : null;
        Input = new KernelParameters(
            input,
            nameof(options.InputKernel),
            family.Features,
            KrsfdPriors.ProcessInputScale,
            bends: featureBends
        );
        Input.Units = family.Units;
        Point = new KernelParameters(point, nameof(options.PointKernel), source.Points, PointScalePrior(source), bends: pointBends);

        // A linear term would go far astray on a new row that has one of a descriptor's rare entries, and it ignores no feature.
        bool hasLinear = source.Features.Dimension <= ParameterSpace.ManyDimensions && !family.Features.IgnoresSome && !family.IsPlain;
        Ridge = new Parameter(given?.Ridge, family.IsPlain ? KrsfdPriors.PlainRidge : KrsfdPriors.ProcessRidge);
        Linear = new Parameter(given?.LinearWeight ?? (hasLinear ? null : 0), KrsfdPriors.LinearWeight);
        MeanCurve = new Parameter(given?.MeanCurveWeight ?? (family.IsPlain ? 0 : null), KrsfdPriors.MeanCurveWeight);
        Level = new Parameter(given?.LevelWeight ?? (family.IsPlain ? 0 : null), KrsfdPriors.ProcessLevelWeight);
        CurveVariance = new Parameter(given?.CurveRidge, KrsfdPriors.DeviationVariance);
        double? groupVariance = given?.GroupRidge ?? (family.IsPlain && !source.HasRepeats ? 0 : null);
        GroupVariance = new Parameter(groupVariance, KrsfdPriors.DeviationVariance);
        NoiseScale = new Parameter(given is null && !family.IsPlain ? null : given?.CurveNoiseScale ?? 1, KrsfdPriors.CurveNoiseScale);
        Space = new ParameterSpace([Input, Point], [Ridge, Linear, MeanCurve, Level, CurveVariance, GroupVariance, NoiseScale]);
    }

    public ProcessFamily Family { get; }

    public override KernelParameters Input { get; }

    public override KernelParameters Point { get; }

    public Parameter Ridge { get; }

    public Parameter Linear { get; }

    public Parameter MeanCurve { get; }

    public Parameter Level { get; }

    public Parameter CurveVariance { get; }

    public Parameter GroupVariance { get; }

    public Parameter NoiseScale { get; }

    public override ParameterSpace Space { get; }

    public override DesignParameters Copy() => CopyOn(Data);

    /// <summary>The same values, for another scale of the label.</summary>
    public ProcessParameters CopyOn(ScaledData data)
    {
        var copy = new ProcessParameters(_inputs, data, Family, _given);
        copy.Space.CopyFrom(Space);
        return copy;
    }

    /// <summary>Moves whatever is learned to an earlier model's values.</summary>
    public void StartAt(PartHyperparameters earlier)
    {
        Input.StartAt(earlier.InputKernel);
        Point.StartAt(earlier.PointKernel);
        Ridge.StartAt(earlier.Ridge);
        Linear.StartAt(earlier.LinearWeight > 0 ? earlier.LinearWeight : null);
        MeanCurve.StartAt(earlier.MeanCurveWeight > 0 ? earlier.MeanCurveWeight : null);
        Level.StartAt(earlier.LevelWeight > 0 ? earlier.LevelWeight : null);
        CurveVariance.StartAt(earlier.CurveRidge);
        GroupVariance.StartAt(earlier.GroupRidge > 0 ? earlier.GroupRidge : null);
        NoiseScale.StartAt(earlier.CurveNoiseScale);
    }

    public override CurveSet Subset(CurveSet curves, int observations) =>
        TuningSubset.Of(curves, observations, KrsfdBudgets.FewestTunedPoints);

    public override Func<double> Objective(CurveSet curves, Workers workers) =>
        new ProcessObjective(new CurveSet([.. curves.Select(Canonical)], null), this, workers).Evaluate;

    public override ProductDesign TrialDesign(CurveSet curves, Workers workers)
    {
        Matrix inputs = KrsfdInputs.DistinctOf(curves, _inputs.Problem.Plan.InducingCount ?? curves.Count);
        return ProcessDesign.Of(ToPart(), Data.Source, inputs, GroupWeights.Among(curves), workers);
    }

    public override ProductDesign FinalDesign(Workers workers) =>
        ProcessDesign.Of(ToPart(), Data.Source, _inputs.Distinct, GroupWeights.InAll(Data.Source), workers);

    public override (Kernel Kernel, double Ridge)? Similarity()
    {
        double noise = Ridge.Value * NoiseOfCurve(CurveVariance.Value / Ridge.Value);
        return (Input.ToKernel(Linear.Value), GroupVariance.Value + noise / (1 + Level.Value));
    }

    public override MemberHyperparameters Describe() => new() { Kind = MemberKind.Parts, Parts = [ToPart()] };

    // The scale is never so short that it leaves gaps between the centres.
    private static Prior PointScalePrior(TrainingData data)
    {
        double length = data.Points.Ranges.Select((range, j) => (range.High - range.Low) / data.Points.Deviations[j]).Average();
        double spacing = length / Math.Pow(ProcessDesign.CenterCount(data), 1.0 / data.Points.Dimension);
        return KrsfdPriors.ProcessPointScale(CanonicalRows.Round(spacing / Math.Sqrt(data.Points.Dimension)));
    }

    private Curve Canonical(Curve curve)
    {
        double[][] points = [.. curve.Points.Chunk(Point.Domain.Dimension)];
        int[] order = [.. Enumerable.Range(0, points.Length).OrderBy(i => points[i][0])];
        return curve with
        {
            Features = CanonicalRows.Of(curve.Features, Input.Domain),
            Points = [.. order.SelectMany(i => CanonicalRows.Of(points[i], Point.Domain))],
            Values = Array.ConvertAll(order, i => CanonicalRows.Round(curve.Values[i])),
            Noise = curve.Noise is null ? null : Array.ConvertAll(order, i => CanonicalRows.Round(curve.NoiseAt(i))),
        };
    }

    public PartHyperparameters ToPart() =>
        new()
        {
            InputKernel = Input.ToOptions(),
            PointKernel = Point.ToOptions(),
            LinearWeight = Linear.Value,
            MeanCurveWeight = MeanCurve.Value,
            LevelWeight = Level.Value,
            Ridge = Ridge.Value,
            CurveRidge = CurveVariance.Value,
            GroupRidge = GroupVariance.Value,
            CurveNoiseScale = NoiseScale.Value,
        };
}
