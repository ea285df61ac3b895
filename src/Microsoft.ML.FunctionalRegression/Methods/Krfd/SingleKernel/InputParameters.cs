namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>KRFD's hyperparameters on the side of the features, under search.</summary>
internal sealed class InputParameters
{
    private readonly CurveHyperparameters _given;
    private readonly KernelDomain _features;
    private readonly Parameter _baselineRatio;

    public InputParameters(CurveHyperparameters given, KernelDomain features)
    {
        _given = given;
        _features = features;
        Kernel = new KernelParameters(given.InputKernel, nameof(given.InputKernel), features, KrfdPriors.InputScale);
        Ridge = new Parameter(given.InputRidge, KrfdPriors.InputRidge);

        // A user who sets the paper's hyperparameters gets the paper's model, with no further term.
        bool learnsLinear = Standardized && (Kernel.Overall.IsLearned || Ridge.IsLearned);
        Linear = new Parameter(given.LinearWeight ?? (learnsLinear ? null : 0), KrfdPriors.LinearWeight);

        Baseline = new KernelParameters(given.BaselineKernel, nameof(given.BaselineKernel), features, KrfdPriors.BaselineScale);
        _baselineRatio = given.BaselineRidge is null ? new Parameter(null, KrfdPriors.BaselineRatio) : Parameter.Fixed(1);
        GivenBaseline = given.Baseline ?? (given.BaselineKernel is not null || given.BaselineRidge is not null ? true : null);
        HasBaseline = GivenBaseline == true;

        Main = new ParameterSpace([Kernel], [Ridge, Linear]);
        WithBaseline = new ParameterSpace([Kernel, Baseline], [Ridge, Linear, _baselineRatio]);
    }

    public bool Standardized => _given.Standardize;

    public KernelParameters Kernel { get; }

    public Parameter Ridge { get; }

    public Parameter Linear { get; }

    public KernelParameters Baseline { get; }

    /// <summary>Null if held-out error is to decide.</summary>
    public bool? GivenBaseline { get; }

    public bool HasBaseline { get; set; }

    public bool LearnsBaseline => GivenBaseline is null || (GivenBaseline == true && (Baseline.IsLearned || _baselineRatio.IsLearned));

    public ParameterSpace Main { get; }

    public ParameterSpace WithBaseline { get; }

    public ParameterSpace Active => HasBaseline ? WithBaseline : Main;

    public InputParameters Copy()
    {
        var copy = new InputParameters(_given, _features) { HasBaseline = HasBaseline };
        copy.WithBaseline.CopyFrom(WithBaseline);
        return copy;
    }

    public void StartAt(CurveHyperparameters fitted)
    {
        Kernel.StartAt(fitted.InputKernel);
        Ridge.StartAt(fitted.InputRidge);
        Linear.StartAt(fitted.LinearWeight);
        HasBaseline = GivenBaseline ?? fitted.Baseline == true;
        Baseline.StartAt(fitted.BaselineKernel);
        _baselineRatio.StartAt(fitted.InputRidge / fitted.BaselineRidge);
    }

    public KrfdKernels ToKernels() =>
        new(
            Kernel.ToKernel(Linear.Value),
            Ridge.Value,
            HasBaseline ? Baseline.ToKernel() : null,
            _given.BaselineRidge ?? Ridge.Value / _baselineRatio.Value,
            Standardized
        );

    /// <summary>Makes the baseline a much stronger copy of the input kernel, which is then free to suit the curves' shapes alone.</summary>
    public void HandLevelToBaseline()
    {
        Baseline.StartAt(Kernel.ToOptions());
        _baselineRatio.StartAt(KrfdPriors.LeadingBaselineRatio);
    }

    /// <summary>Adds the gradient by log(λ_G / λ_M). That ratio is what is searched, unless λ_M is given.</summary>
    public void AddBaselineRatioGradient(double gradient) => (_given.BaselineRidge is null ? _baselineRatio : Ridge).Gradient += gradient;
}
