namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The hyperparameters of KRSFD, or of the functional linear model on irregular curves.</summary>
internal sealed class KrsfdParameters : DesignParameters
{
    private readonly KrsfdInputs _inputs;
    private readonly double _signal;

    public KrsfdParameters(KrsfdInputs inputs, ScaledData data)
        : this(inputs, data, signal: null) { }

    private KrsfdParameters(KrsfdInputs inputs, ScaledData data, double? signal)
        : base(data)
    {
        _inputs = inputs;
        TrainingData source = data.Source;
        Point = PointKernels.On(Given.PointKernel, source.Points, new Nodes(inputs.Centers), KrsfdPriors.PointScaleInSpacings);
        if (inputs.Problem.Context.Settings.Kind != CurveModelKind.FunctionalLinear)
            Input = new KernelParameters(Given.InputKernel, nameof(Given.InputKernel), source.Features, KrsfdPriors.InputScale);

        Input?.Units = inputs.FeatureUnits;

        // A user who sets the paper's hyperparameters gets the paper's model, with no further term.
        bool learnsExtras =
            Input is not null && data.Standardized && (Input.Overall.IsLearned || Point.Overall.IsLearned || Given.Ridge is null);
        double? unset = learnsExtras ? null : 0;
        Linear = new Parameter(Given.LinearWeight ?? unset, KrsfdPriors.LinearWeight);
        MeanCurve = new Parameter(Given.MeanCurveWeight ?? unset, KrsfdPriors.MeanCurveWeight);
        Level = new Parameter(Given.LevelWeight ?? unset, KrsfdPriors.LevelWeight);
        NoiseRatio = new Parameter(Given.CurveNoiseRatio ?? unset, KrsfdPriors.CurveNoiseRatio);
        double? noiseScale = Given.CurveNoiseScale ?? (NoiseRatio.Value > 0 ? null : 1);
        NoiseScale = new Parameter(noiseScale, KrsfdPriors.CurveNoiseScale.Times(Point.Units.Average()));

        _signal = signal ?? Signal(InputBasis(inputs.ForTuning));
        Ridge = new Parameter(Given.Ridge, KrsfdPriors.RidgeOverSignal.Times(_signal));
        Space = new ParameterSpace(Input is null ? [Point] : [Input, Point], [Ridge, Linear, MeanCurve, Level, NoiseRatio, NoiseScale]);
    }

    public override KernelParameters? Input { get; }

    public override KernelParameters Point { get; }

    public Parameter Ridge { get; }

    public Parameter Linear { get; }

    public Parameter MeanCurve { get; }

    public Parameter Level { get; }

    public Parameter NoiseRatio { get; }

    public Parameter NoiseScale { get; }

    public override ParameterSpace Space { get; }

    private CurveHyperparameters Given => _inputs.Problem.Context.Given;

    public override DesignParameters Copy()
    {
        var copy = new KrsfdParameters(_inputs, Data, _signal);
        copy.Space.CopyFrom(Space);
        return copy;
    }

    /// <summary>Moves whatever is learned to an earlier model's values.</summary>
    public void StartAt(CurveHyperparameters earlier)
    {
        Input?.StartAt(earlier.InputKernel);
        Point.StartAt(earlier.PointKernel);
        Ridge.StartAt(earlier.Ridge);
        Linear.StartAt(earlier.LinearWeight);
        MeanCurve.StartAt(earlier.MeanCurveWeight);
        Level.StartAt(earlier.LevelWeight);
        NoiseRatio.StartAt(earlier.CurveNoiseRatio);
        NoiseScale.StartAt(earlier.CurveNoiseScale);
    }

    public override CurveSet Subset(CurveSet curves, int observations) =>
        TuningSubset.Of(TuningSubset.WithoutRepeats(curves), observations, KrsfdBudgets.FewestTunedPoints);

    public override Func<double> Objective(CurveSet curves, Workers workers) =>
        new KrsfdObjective(curves, this, _inputs.ForTuning, workers).Evaluate;

    public override ProductDesign TrialDesign(CurveSet curves, Workers workers) => ToDesign(_inputs.ForTuning, workers);

    public override ProductDesign FinalDesign(Workers workers) => ToDesign(_inputs.All, workers);

    public ProductDesign ToDesign(Matrix inputs, Workers workers)
    {
        Basis input = Truncate(InputBasis(inputs), Given.InputSparsity, nameof(Given.InputSparsity), workers);
        Basis point = Truncate(PointBasis(), Given.PointSparsity, nameof(Given.PointSparsity), workers);
        return new ProductDesign(input, point, Ridge.Value, new CurveNoise(NoiseRatio.Value, NoiseScale.Value));
    }

    // g gᵀ is the kernel convolved with itself, so it is wider.
    public override (Kernel Kernel, double Ridge)? Similarity()
    {
        if (Input?.ToOptions() is not { } options)
            return null;

        var wider = new KernelOptions(options.Kind, [.. options.Scale.Select(scale => scale * Math.Sqrt(2))]) { Bend = options.Bend };
        Kernel kernel = Data.Source.Features.Create(
            wider,
            nameof(Given.InputKernel),
            Linear.Value > 0 ? KrsfdPriors.SlightLinearWeight : 0
        );
        double signal = Signal(InputBasis(_inputs.ForTuning) with { LinearFactor = 0, ConstantFactor = 0 });
        return (kernel, Ridge.Value * NoiseOfCurve(NoiseRatio.Value) / signal);
    }

    public override MemberHyperparameters Describe() => new() { Kind = MemberKind.SingleKernel };

    public CurveHyperparameters ToHyperparameters()
    {
        double? IfKernel(double? value) => Input is null ? null : value;
        return new CurveHyperparameters
        {
            Standardize = Given.Standardize,
            InputKernel = Input?.ToOptions(),
            PointKernel = Point.ToOptions(),
            Ridge = Ridge.Value,
            Centers = Array.AsReadOnly(Given.Centers?.ToArray() ?? Data.Source.Units.Points.Undo(_inputs.Centers)),
            LinearWeight = IfKernel(Linear.Value),
            MeanCurveWeight = IfKernel(MeanCurve.Value),
            LevelWeight = IfKernel(Level.Value),
            CurveNoiseRatio = IfKernel(NoiseRatio.Value),
            CurveNoiseScale = IfKernel(NoiseRatio.Value > 0 ? NoiseScale.Value : null),
            InputSparsity = IfKernel(Given.InputSparsity),
            PointSparsity = IfKernel(Given.PointSparsity),
        };
    }

    private static Basis Truncate(Basis basis, double? share, string name, Workers workers)
    {
        if (share is not > 0 || basis.Kernel is not { } functions)
            return basis;
        if (functions.Kernel is not DistanceKernel kernel)
            throw new ArgumentException($"{name} cannot be used with a periodic or a bent kernel.");

        return basis with
        {
            Kernel = kernel.Truncate(share.Value, functions.Centers, workers).On(functions.Centers),
        };
    }

    // The factor makes g gᵀ nearly independent of how many inputs stand in for the training rows, so one ridge serves them all: a mean
    // over them when standardising, and otherwise an estimate of the paper's sum over every row.
    private Basis InputBasis(Matrix inputs)
    {
        int features = inputs.Columns;
        if (Input is null)
            return new Basis(features, null, LinearFactor: 1, ConstantFactor: 1);

        double factor = Math.Sqrt((Data.Standardized ? 1.0 : Data.Source.Count) / inputs.Rows);
        return new Basis(features, Input.ToKernel().On(inputs), factor, Math.Sqrt(Linear.Value / features), Math.Sqrt(MeanCurve.Value));
    }

    private Basis PointBasis()
    {
        Matrix centers = _inputs.Centers;
        double factor = Input is not null && Data.Standardized ? 1 / Math.Sqrt(centers.Rows) : 1;
        return new Basis(centers.Columns, Point.ToKernel().On(centers), factor, ConstantFactor: Math.Sqrt(Level.Value));
    }

    // The mean of |g|² |τ|²: the prior variance of a value, in units in which the noise's is the ridge.
    private double Signal(Basis input)
    {
        CurveSet some = TuningSubset.Thin(Data.Sample.EvenSubset(KrsfdBudgets.SignalCurves), KrsfdBudgets.SurveyedRows);
        Matrix g = input.Evaluate(some.Features, Workers.Serial);
        Matrix tau = PointBasis().Evaluate(some.AllPoints(), Workers.Serial);
        return Math.Max(1e-100, g.Dot(g) / g.Rows * tau.Dot(tau) / tau.Rows);
    }
}
