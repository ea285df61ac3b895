namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Learns the single-kernel model's hyperparameters. Discrete choices are made on few curves, and the winner refined on more.
/// </summary>
internal sealed class KrfdTuner(FitProblem problem, ScaledData data, Smoothing? givenSmoothing)
{
    private const double FirstRaisedRidge = 1e-10;

    private readonly FitContext _context = problem.Context;
    private readonly Workers _workers = problem.Context.Workers;
    private readonly KrfdBudgets _budgets = KrfdBudgets.For(problem);
    private readonly SmootherSearch _smootherSearch = new(problem, data, givenSmoothing);
    private InputParameters _input = new(problem.Context.Given, problem.Data.Features);
    private bool _hasManyScales;
    private PointSmoother? _smoother;
    private Lazy<MeanCurveSmoother>? _meanCurve;

    // Where the search stood before any scales of very many features, which a fold must learn afresh.
    private (SearchLabels Labels, InputParameters Coarse, Curvature Curvature)? _searched;

    public bool IsLearned => _input.Main.IsLearned || _input.LearnsBaseline || _smootherSearch.IsLearned;

    /// <summary>A floor under all three ridges, for when smaller ones would drown the fit in rounding error.</summary>
    public double LeastRidge { get; private set; }

    public KrfdKernels Kernels => _input.ToKernels().WithRidgesOfAtLeast(LeastRidge);

    public PointSmoother Smoother => _smoother ?? RenewSmoother();

    public MeanCurveSmoother MeanCurve => (_meanCurve ?? throw new InvalidOperationException("There has been no search.")).Value;

    /// <summary>
    /// Lengths along the features for other searches to start from. They know nothing of curves that those are judged on.
    /// </summary>
    public double[] FeatureUnits
    {
        get
        {
            KernelParameters kernel = (problem.Plan.HoldOut.Retunes ? _searched?.Coarse ?? _input : _input).Kernel;
            return [.. kernel.Units.Select((unit, j) => unit * (kernel.PerDimension.ElementAtOrDefault(j)?.Value ?? 1))];
        }
    }

    public void Search(ScaledCurves curves)
    {
        CurveHyperparameters? start = _context.Settings.Start;
        if (start is not null)
            _input.StartAt(start);
        ScaledCurves few = curves.EvenSubset(_budgets.ScreeningCurves);
        if (!IsLearned || few.Groups.Length < 2 || !_context.MayTune())
        {
            RenewSmoother();
            return;
        }

        _context.Progress("Choosing the input kernel", 0.05);
        if (start is null)
            _input = SearchOn(LabelsOf(few)).ChooseKernel(_input, problem.Data.Features);

        _context.Progress("Choosing the smoothing", 0.1);
        _smootherSearch.Choose(few, Kernels, start);
        RenewSmoother();

        // In a blend, the first of the parts does what a baseline would.
        SearchLabels labels = LabelsOf(curves);
        if (start is null && _input.LearnsBaseline && (_input.GivenBaseline == true || !problem.Plan.Blends) && _context.MayTune())
        {
            _context.Progress("Trying a baseline term", 0.15);
            _input = SearchOn(labels.For(few)).ChooseBaseline(_input);
        }

        _context.Progress("Refining the hyperparameters", 0.2);
        Descend(labels, start is null ? _budgets.Searching : _budgets.Refining, mayChangeKind: start is null);

        // Guesses from a curve's own points look like noise to the search. Once there is a model, it guesses far better.
        // That is done once only: its guesses carry other curves' values, and repeating it would learn to exploit them.
        if (FillsHolesByModel(curves) && _context.MayTune() && _context.Uses(Mechanism.ModelFills))
        {
            ScaledCurves filled = new KrfdSolver(
                KrfdSystems.Factor(curves, Kernels, _workers),
                Smoother,
                data.Imputer,
                _context,
                _workers
            ).FillHoles();
            Descend(SearchLabels.Of(curves, filled, Smoother, data.Standardized, _workers), _budgets.Searching, mayChangeKind: false);
        }
    }

    public void Refine(ScaledCurves curves)
    {
        if (_searched is null || !_context.MayTune())
            return;

        InputSearch search = SearchOn(LabelsOf(curves));
        _input = search.Descend(_input, _budgets.Refining).Parameters;

        // Scales of very many features that did not help on fewer curves are not tried again.
        if (_hasManyScales)
            _input = search.LearnManyScales(_input, _budgets.Refining, mayChangeKind: false);
        _smootherSearch.Refine(curves, Kernels);
        RenewSmoother();
    }

    /// <summary>The kernels that some of the searched curves would have led to, found from the present ones.</summary>
    public KrfdKernels Retune(ScaledCurves training, Workers workers)
    {
        if (_searched is not { } searched || training.Groups.Length < 2)
            return Kernels;

        var search = new InputSearch(searched.Labels.For(training), problem, workers);
        InputParameters parameters = search.Descend(searched.Coarse, _budgets.Retuning, searched.Curvature).Parameters;
        if (_hasManyScales)
            parameters = search.LearnManyScales(parameters, _budgets.Screening, mayChangeKind: false);
        return parameters.ToKernels().WithRidgesOfAtLeast(LeastRidge);
    }

    /// <summary>Whether the model's own guesses in the holes matter. Otherwise each curve's own points serve as well.</summary>
    public static bool FillsHolesByModel(ScaledCurves curves) =>
        curves.ObservationCount < (1 - KrfdBudgets.ManyHolesShare) * curves.Count * curves.RequiredGrid.Count;

    public void RaiseRidges()
    {
        LeastRidge = Math.Max(FirstRaisedRidge, 10 * LeastRidge);
        RenewSmoother();
    }

    // The other bounds stand for "none" or "no effect", which are answers.
    public void WarnOfBounds()
    {
        if (_input.Kernel.Overall.IsAtLowest)
            _context.Warn(
                $"The input kernel's scale ended at the shortest that is tried.",
                "The curves may change faster than they were sampled."
            );
    }

    public CurveHyperparameters Describe()
    {
        KrfdKernels kernels = Kernels;
        return new CurveHyperparameters
        {
            Standardize = kernels.Standardized,
            InputKernel = _input.Kernel.ToOptions(),
            InputRidge = kernels.InputRidge,
            LinearWeight = _input.Linear.Value,
            PointKernel = _smoother?.Options ?? _context.Given.PointKernel,
            PointRidge = _smoother?.Ridge ?? _context.Given.PointRidge,
            Baseline = _input.HasBaseline,
            BaselineKernel = _input.HasBaseline ? _input.Baseline.ToOptions() : null,
            BaselineRidge = _input.HasBaseline ? kernels.BaselineRidge : null,
        };
    }

    private void Descend(SearchLabels labels, int evaluations, bool mayChangeKind)
    {
        InputSearch search = SearchOn(labels);
        (InputParameters coarse, Curvature curvature) = search.Descend(_input, evaluations);
        _searched = (labels, coarse, curvature);
        _input = search.LearnManyScales(coarse, evaluations, mayChangeKind);
        _hasManyScales = _input != coarse;
    }

    private PointSmoother RenewSmoother()
    {
        PointSmoother smoother = _smootherSearch.ToSmoother(LeastRidge);
        _meanCurve = new(() => new MeanCurveSmoother(data, smoother, _workers.Single));
        return _smoother = smoother;
    }

    private SearchLabels LabelsOf(ScaledCurves curves) =>
        SearchLabels.Of(curves, data.Imputer.Fill(curves), _smoother, data.Standardized, _workers);

    private InputSearch SearchOn(SearchLabels labels) => new(labels, problem, _workers);
}
