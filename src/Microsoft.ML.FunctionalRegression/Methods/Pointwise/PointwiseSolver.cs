namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// One kernel ridge regression a grid point. Points with the same hyperparameters and the same holes share a factorisation.
/// </summary>
internal sealed class PointwiseSolver(ScaledData data, ScaledCurves curves, Workers workers)
{
    private readonly Matrix _values = GridValues.Weighted(curves, workers);
    private readonly double[] _amplitudes = new double[curves.RequiredGrid.Count];
    private double _squaredResidual;

    public static Kernel KernelOf(PointHyperparameters point, TrainingData data) =>
        data.Features.Create(point.InputKernel, nameof(CurveHyperparameters.PerPoint));

    /// <summary>Numbers that are equal for equal kernels.</summary>
    public static double[] Identity(KernelOptions kernel) =>
        [(int?)kernel.Kind ?? -1, kernel.Scale.Count, .. kernel.Scale, .. kernel.Bend ?? []];

    /// <param name="perPoint">Each point's kernel and ridge.</param>
    /// <param name="inspect">Is shown every factorisation.</param>
    public Solution Solve(PointHyperparameters[] perPoint, Action<Cholesky>? inspect = null)
    {
        List<Part> parts = [];
        List<Novelty> novelties = [];
        var owners = new int[perPoint.Length];
        foreach (int[] points in Alike(perPoint.Length, point => [perPoint[point].Ridge, .. Identity(perPoint[point].InputKernel)]))
        {
            PointHyperparameters shared = perPoint[points[0]];
            var regression = new WeightedKernel(KernelOf(shared, data.Source).On(curves.Features), curves.RootWeights, shared.Ridge);
            foreach (int point in points)
                owners[point] = parts.Count;
            parts.Add(new Part(Basis.Of(regression.Basis, constant: true), Coefficients(points, regression, inspect), points));
            novelties.Add(new Novelty(regression, data.Standardized));
        }

        var mean = new Expansion([.. parts], new NodeValues(curves.RequiredGrid.Count), curves.RequiredGrid, data.MeanCurve);
        var posterior = new PointwisePosterior([.. novelties], owners, _amplitudes);
        return new Solution(mean, _squaredResidual, curves.ObservationCount, _ => posterior);
    }

    private static IEnumerable<int[]> Alike(int count, Func<int, double[]> key) =>
        Enumerable.Range(0, count).GroupBy(key, VectorComparer.Instance).Select(group => group.ToArray());

    private int[] MeasuredAt(int point) => [.. Enumerable.Range(0, curves.Count).Where(curve => !double.IsNaN(_values[point, curve]))];

    private double[] HolesAt(int point)
    {
        List<double> holes = [];
        for (int curve = 0; curve < curves.Count; curve++)
        {
            if (double.IsNaN(_values[point, curve]))
                holes.Add(curve);
        }

        return [.. holes];
    }

    // One row a point: a weight for each curve, zero where it has a hole, and then the constant.
    private Matrix Coefficients(int[] points, WeightedKernel regression, Action<Cholesky>? inspect)
    {
        var coefficients = new Matrix(points.Length, curves.Count + 1);
        var workspace = new Workspace(workers);
        foreach (int[] members in Alike(points.Length, i => HolesAt(points[i])))
        {
            workers.ThrowIfCancelled();
            int[] rows = MeasuredAt(points[members[0]]);
            if (rows.Length == 0)
                continue;

            ScaledCurves measured = rows.Length == curves.Count ? curves : curves.Subset(rows);
            Cholesky factor = new WeightedKernel(regression.Basis.Kernel.On(measured.Features), measured.RootWeights, regression.Ridge)
                .Factor(workers);
            inspect?.Invoke(factor);

            workspace.InUse = 0;
            Matrix targets = _values.SelectRows(Array.ConvertAll(members, i => points[i])).SelectColumns(rows);
            Matrix weights = workspace.Copy(targets);
            double[] constants = new KernelSystem(factor, data.Standardized ? measured.RootWeights : null).Solve(weights, workers);
            double[] energies = weights.RowDots(targets);
            _squaredResidual += regression.Ridge * regression.Ridge * weights.Dot(weights);
            foreach ((int solved, int member) in members.Index())
            {
                for (int i = 0; i < rows.Length; i++)
                    coefficients[member, rows[i]] = weights[solved, i] * measured.RootWeights[i];
                coefficients[member, curves.Count] = constants[solved];
                _amplitudes[points[member]] = Math.Max(0, energies[solved]) / rows.Length;
            }
        }

        return coefficients;
    }
}
