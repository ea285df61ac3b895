namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The <see cref="CurveLikelihood"/> of a Gaussian process, whose terms are kernels plus constants.</summary>
/// <remarks>The curves are <see cref="CanonicalRows"/>.</remarks>
internal sealed class ProcessObjective(CurveSet curves, ProcessParameters parameters, Workers workers)
{
    private readonly CurveLikelihood _likelihood = new(curves, workers);
    private readonly Matrix _inputTerm = Matrix.Lower(curves.Count);
    private readonly Workspace _workspace = new(workers);
    private readonly (int Row, int Column)[] _groupPairs =
    [
        .. from members in curves.Groups
        from row in members.ToArray()
        from column in members.ToArray()
        select (row, column),
    ];

    public double Evaluate()
    {
        Write(parameters.Input.ToCanonicalKernel(parameters.Linear.Value), parameters.MeanCurve.Value, curves.Features, _inputTerm);
        Kernel point = parameters.Point.ToCanonicalKernel();
        Write(point, parameters.Level.Value, _likelihood.Points, _likelihood.PointTerm);
        foreach ((int row, int column) in _groupPairs.Where(pair => pair.Column / Matrix.Block <= pair.Row / Matrix.Block))
            _inputTerm[row, column] += parameters.GroupVariance.Value;
        Bend? bend = ProcessDesign.BendOf(point);
        var noise = new NoiseVariances(parameters.Ridge.Value, parameters.CurveVariance.Value, parameters.NoiseScale.Value, bend);
        double value = _likelihood.Evaluate(_inputTerm, noise);

        NoiseGradient byNoise = _likelihood.Noise.Gradient;
        parameters.Ridge.Gradient += byNoise.Independent;
        parameters.CurveVariance.Gradient += byNoise.OfCurve;
        parameters.GroupVariance.Gradient +=
            parameters.GroupVariance.Value * _groupPairs.Sum(pair => _likelihood.ByInputTerm.Symmetric(pair.Row, pair.Column));
        parameters.NoiseScale.Gradient += byNoise.Scale;
        parameters.Point.Bends.FirstOrDefault()?.Gradient += byNoise.Bend;
        parameters.MeanCurve.Gradient += parameters.MeanCurve.Value * Total(_likelihood.ByInputTerm);
        parameters.Level.Gradient += parameters.Level.Value * Total(_likelihood.ByPointTerm);
        parameters.Input.AddCanonicalGradient(Pairs(curves.Features, _likelihood.ByInputTerm, _inputTerm), parameters.Linear);
        parameters.Point.AddCanonicalGradient(Pairs(_likelihood.Points, _likelihood.ByPointTerm, _likelihood.PointTerm));
        return value;
    }

    private double Total(Matrix lower) => Product.ApplySymmetric(lower, MatrixArithmetic.Repeat(1, lower.Rows), workers).Sum();

    private void Write(Kernel kernel, double constant, Matrix rows, Matrix term)
    {
        _workspace.InUse = 0;
        kernel.On(rows).Evaluate(rows, term, _workspace).AddToRows(MatrixArithmetic.Repeat(constant, rows.Rows));
    }

    private WeightedPairs Pairs(Matrix rows, Matrix weights, Matrix scratch)
    {
        _workspace.InUse = 0;
        return new WeightedPairs(rows, rows, weights, scratch, _workspace);
    }
}
