using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>KRFD's hyperparameters along the curve, under search.</summary>
internal sealed record PointParameters(KernelParameters Kernel, Parameter Ridge)
{
    public ParameterSpace Space { get; } = new([Kernel], [Ridge]);
}

/// <summary>
/// The error of held-out curves once their predictions are smoothed. On the grid that often leaves the scale free, so a little of
/// the error of predicting each point from the others is added: it picks a kernel that is also right between the points.
/// </summary>
internal sealed class PointObjective
{
    private readonly PointParameters _parameters;
    private readonly Workspace _workspace;
    private readonly Matrix _points;
    private readonly Matrix _errors;
    private readonly Matrix _predictions;
    private readonly Matrix _scratch;
    private readonly LeaveGroupOutGradient _solver;
    private readonly double[] _realRows;
    private readonly double _effectiveCount;
    private readonly double _leastError;

    /// <param name="predictions">Held-out and unsmoothed, with one row a curve.</param>
    /// <param name="targets">What they aim at.</param>
    /// <param name="data">
    /// Its mean curve is interpolated with the same kernel, so it joins the predictions with no more than their weight.
    /// </param>
    /// <param name="parameters">Read at each evaluation.</param>
    /// <param name="workers">The threads.</param>
    public PointObjective(Matrix predictions, Matrix targets, ScaledData data, PointParameters parameters, Workers workers)
    {
        _parameters = parameters;
        _workspace = new Workspace(workers);
        Nodes grid = data.Sample.RequiredGrid;
        int[] sorted = [.. Enumerable.Range(0, grid.Count).OrderBy(j => grid.Points[j, 0])];
        int[] points = [.. CurveSet.EvenOrder(grid.Count).Take(KrfdBudgets.SmoothingPoints).Order().Select(index => sorted[index])];
        int curveCount = targets.Rows;
        _points = grid.Points.SelectRows(points);
        _predictions = predictions.SelectColumns(points).Grow(curveCount + 1, points.Length);
        _errors = targets.SelectColumns(points).Grow(curveCount + 1, points.Length).Add(_predictions, -1);

        double[] mean = Array.ConvertAll(points, j => data.MeanCurve[j]);
        double energy = _errors.Dot(_errors) + _predictions.Dot(_predictions);
        double factor = Math.Min(curveCount, energy / (TensorPrimitives.SumOfSquares<double>(mean) + 1e-200));
        _predictions.SetRow(curveCount, Array.ConvertAll(mean, value => value * Math.Sqrt(energy > 0 ? factor : 1)));
        _realRows = [.. MatrixArithmetic.Repeat(1, curveCount), 0];

        _scratch = Matrix.Lower(points.Length);
        double[]? ones = data.Standardized ? MatrixArithmetic.Repeat(1, points.Length) : null;
        _solver = new LeaveGroupOutGradient(points.Length, [.. Interval.Chunks(points.Length, 1)], ones, workers);
        _effectiveCount = (double)curveCount * points.Length;
        _leastError = 1e-14 * energy + 1e-200;
    }

    /// <summary>The change in the objective that a ten-thousandth of the error makes.</summary>
    public double Tolerance => _effectiveCount * 5e-5;

    public double Evaluate()
    {
        const double Weight = KrfdPriors.InterpolationWeight;
        double ridge = _parameters.Ridge.Value;
        KernelBasis kernel = _parameters.Kernel.ToKernel().On(_points);
        Matrix between = _solver.Run(storage => kernel.Gram(_workspace.Workers, storage).AddToDiagonal(ridge), _predictions);

        // Smoothing takes λα from a prediction.
        Matrix errors = _errors.Clone().Add(_solver.Weights, ridge).ScaleRows(_realRows);
        double error = errors.Dot(errors) + Weight * between.Dot(between) + _leastError;
        double factor = _effectiveCount / error;
        double direct = factor * errors.Dot(_solver.Weights);
        Matrix byEntry = _solver.Gradient(between.Clone().Scale(factor * Weight), errors.Scale(factor * ridge));
        _parameters.Ridge.Gradient += ridge * (direct + byEntry.Diagonal().Sum());
        _workspace.InUse = 0;
        _parameters.Kernel.AddGradient(new WeightedPairs(_points, _points, byEntry, _scratch, _workspace));
        return _effectiveCount / 2 * Math.Log(error);
    }
}
