namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Learns the single-kernel model's smoothing from how its held-out predictions miss the curves.</summary>
internal sealed class SmootherSearch
{
    private readonly FitProblem _problem;
    private readonly ScaledData _data;
    private readonly Nodes _grid;
    private readonly Smoothing? _given;
    private readonly bool _isDense;
    private PointParameters _parameters;
    private Smoothing _smoothing;

    public SmootherSearch(FitProblem problem, ScaledData data, Smoothing? given)
    {
        _problem = problem;
        _data = data;
        _grid = data.Sample.RequiredGrid;
        _given = data.Standardized ? given : null;
        _smoothing = _given ?? new Smoothing(0);
        _isDense = _given is null && (!problem.Plan.HasManyPoints || NeedsDenseKernel(problem.Context.Settings));
        _parameters = NewParameters();
    }

    public bool IsLearned => _isDense ? _parameters.Space.IsLearned : _given is null;

    private FitContext Context => _problem.Context;

    /// <summary>The paper's model and its posterior have a dense point kernel, and so does a model whose user described one.</summary>
    public static bool NeedsDenseKernel(FitSettings settings) =>
        !settings.Given.Standardize
        || settings.Uncertainty.Kind == UncertaintyKind.Posterior
        || settings.Given.PointKernel is not null
        || settings.Given.PointRidge is not null;

    public PointSmoother ToSmoother(double leastRidge)
    {
        if (!_isDense)
            return new NodeSmoother(_grid, _smoothing);

        Context.Reserve(
            4.0 * sizeof(double) * _grid.Count * _grid.Count,
            $"A point kernel on {_grid.Count} points",
            "Leave PointKernel, PointRidge, Standardize and Uncertainty as they are by default, which needs no such matrix."
        );
        KernelParameters kernel = _parameters.Kernel;
        double ridge = Math.Max(leastRidge, _parameters.Ridge.Value);
        return new KernelSmoother(kernel.ToOptions(), kernel.ToKernel(), ridge, _grid, _data.Standardized, Context.Workers);
    }

    public void Choose(ScaledCurves curves, KrfdKernels kernels, CurveHyperparameters? start)
    {
        _parameters.Kernel.StartAt(start?.PointKernel);
        _parameters.Ridge.StartAt(start?.PointRidge);
        Search(curves, kernels, start is null ? _parameters.Kernel.KindsAmong(KrfdPriors.Kinds) : [_parameters.Kernel.Kind]);
    }

    public void Refine(ScaledCurves curves, KrfdKernels kernels) => Search(curves, kernels, [_parameters.Kernel.Kind]);

    private PointParameters NewParameters()
    {
        CurveHyperparameters given = Context.Given;
        KernelParameters kernel = PointKernels.On(given.PointKernel, _problem.Data.Points, _grid, KrfdPriors.PointScaleInSteps);
        return new PointParameters(kernel, new Parameter(given.PointRidge, KrfdPriors.PointRidge));
    }

    private void Search(ScaledCurves curves, KrfdKernels kernels, KernelKind[] kinds)
    {
        if (!IsLearned || _grid.Count <= 2 || !Context.MayTune())
            return;

        Workers workers = Context.Workers;
        ScaledCurves filled = _data.Imputer.Fill(curves);
        Matrix predictions = KrfdSystems.Factor(filled, kernels, workers).PredictHeldOut(filled.Groups, workers);
        Matrix targets = filled.ValuesByCurve();
        if (_data.Standardized)
        {
            Matrix others = GridValues.MeanOfOthersByCurve(filled);
            predictions.Add(others, -1);
            targets.Add(others, -1);
        }

        int[] some = [.. CurveSet.EvenOrder(curves.Count).Take(KrfdBudgets.SmoothingCurves(_grid)).Order()];
        predictions = predictions.ScaleRows(curves.RootWeights).SelectRows(some);
        targets = targets.ScaleRows(curves.RootWeights).SelectRows(some);
        if (!_isDense)
        {
            _smoothing = new Smoothing(NodeSmoother.BestWidth(predictions, targets, curves.Subset(some), workers));
            return;
        }

        (PointParameters Parameters, double Value)[] results = workers.Map(kinds, (kind, own) =>
        {
            PointParameters parameters = NewParameters();
            parameters.Space.CopyFrom(_parameters.Space);
            parameters.Kernel.Kind = kind;
            var objective = new PointObjective(predictions, targets, _data, parameters, own);
            int evaluations = KrfdBudgets.For(_problem).Screening;
            return (parameters, new Minimizer(parameters.Space.All, objective.Evaluate, Context).Run(evaluations, objective.Tolerance));
        });
        _parameters = results.MinBy(result => result.Value).Parameters;
    }
}
