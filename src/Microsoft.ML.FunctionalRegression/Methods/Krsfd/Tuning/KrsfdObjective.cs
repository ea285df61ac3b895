using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The <see cref="CurveLikelihood"/> of KRSFD and the linear model, whose terms are g gᵀ and τ τᵀ.</summary>
internal sealed class KrsfdObjective(CurveSet curves, KrsfdParameters parameters, Matrix inputs, Workers workers)
{
    private readonly CurveLikelihood _likelihood = new(curves, workers);
    private readonly Matrix _inputTerm = Matrix.Lower(curves.Count);
    private readonly Workspace _workspace = new(workers);

    public double Evaluate()
    {
        ProductDesign design = parameters.ToDesign(inputs, workers);
        _workspace.InUse = 0;
        Matrix g = design.Input.Evaluate(curves.Features, _workspace);
        Matrix tau = design.Point.Evaluate(_likelihood.Points, _workspace);
        Product.RowPairsInto<AddProducts>(_inputTerm, g, g, workers);
        Product.RowPairsInto<AddProducts>(_likelihood.PointTerm, tau, tau, workers);
        var noise = new NoiseVariances(design.Ridge, design.Ridge * design.Noise.Ratio, design.Noise.Scale, Bend: null);
        double value = _likelihood.Evaluate(_inputTerm, noise);

        NoiseGradient byNoise = _likelihood.Noise.Gradient;
        parameters.Ridge.Gradient += byNoise.Independent + byNoise.OfCurve;
        parameters.NoiseRatio.Gradient += byNoise.OfCurve;
        parameters.NoiseScale.Gradient += byNoise.Scale;
        if (parameters.Input is { } input)
            AddGradient(design.Input, curves.Features, g, _likelihood.ByInputTerm, input, parameters.Linear, parameters.MeanCurve);
        AddGradient(design.Point, _likelihood.Points, tau, _likelihood.ByPointTerm, parameters.Point, null, parameters.Level);
        return value;
    }

    // The gradient by a basis's values V is 2 W V, where W is that by V Vᵀ. A weight is the square of its factor, which takes the 2 away.
    private void AddGradient(
        Basis basis,
        Matrix x,
        Matrix values,
        Matrix byTerm,
        KernelParameters kernel,
        Parameter? linear,
        Parameter constant
    )
    {
        Matrix half = Product.TimesTransposed(byTerm.ToFull(_workspace.Take(x.Rows, x.Rows)), values.Transpose(), workers);
        double ByWeightOf(Interval columns) =>
            columns.ToArray().Sum(column => TensorPrimitives.Dot<double>(values.Column(column), half.Column(column)));

        int linearEnd = basis.KernelCount + (basis.LinearFactor > 0 ? basis.Dimension : 0);
        linear?.Gradient += ByWeightOf(new Interval(basis.KernelCount, linearEnd));
        constant.Gradient += ByWeightOf(new Interval(linearEnd, basis.Width));
        if (basis.Kernel is not { } functions)
            return;

        Matrix weights = half.Leading(x.Rows, functions.Count);
        if (functions.Kernel is DistanceKernel { Threshold: > 0 })
            weights.MultiplyEntries(Matrix.Create(x.Rows, functions.Count, (i, j) => values[i, j] > 0 ? 1 : 0));
        var pairs = new WeightedPairs(x, functions.Centers, weights, _workspace.Take(x.Rows, functions.Count), _workspace);
        kernel.AddGradient(pairs, factor: 2 * basis.KernelFactor);
    }
}
