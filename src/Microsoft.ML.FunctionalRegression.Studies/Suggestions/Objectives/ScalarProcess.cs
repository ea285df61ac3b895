using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// A Gaussian process for one number a run, on features scaled to the unit cube: k = s² Matérn(r) + w x·x′ + 1, with a length for each
/// feature and white noise. Its values are the most probable ones. Unlike a curve model, it can be told of a run before that is measured.
/// </summary>
internal sealed class ScalarProcess
{
    private const int Evaluations = 80;
    private const double Tolerance = 0.01;

    private readonly List<double[]> _places;
    private readonly List<double> _values;
    private readonly int _measured;
    private readonly double _center;
    private readonly double _unit;
    private readonly Parameter[] _lengths;
    private readonly Parameter _signal = new(null, Prior.LogNormal(2, 1.5, 1e-3, 1e4));
    private readonly Parameter _linear = new(null, Prior.LogNormal(0.3, 2, 1e-4, 1e3));
    private readonly Parameter _noise = new(null, Prior.LogNormal(1e-3, 3, 1e-7, 2));
    private Solved _solved;

    /// <param name="places">The runs.</param>
    /// <param name="values">Their numbers.</param>
    /// <param name="context">Cancellation.</param>
    public ScalarProcess(double[][] places, double[] values, FitContext context)
    {
        _center = values.Average();
        _unit = values.PopulationStandardDeviation() is > 0 and double deviation ? deviation : Math.Max(Math.Abs(_center), 1e-100);
        _measured = values.Length;
        _places = [.. places];
        _values = [.. values.Select(value => (value - _center) / _unit)];

        // Distances grow with the root of the number of features, so lengths must too (Hvarfner and others, 2024).
        Prior length = Prior.LogNormal(0.5 * Math.Sqrt(places[0].Length), 1.2, 0.03, 300);
        _lengths = [.. places[0].Select(_ => new Parameter(null, length))];
        Parameter[] all = [.. _lengths, _signal, _linear, _noise];
        Cost = new Minimizer(all, Objective, context).Run(Evaluations, Tolerance) + (values.Length * Math.Log(_unit));
        _solved = Solve();
    }

    /// <summary>Minus the logarithm of the numbers' density and of the priors.</summary>
    public double Cost { get; }

    public Belief[] At(double[][] places)
    {
        Solved solved = _solved;
        double[][] scaled = Array.ConvertAll(places, place => Scale(place, solved.Rates));
        Matrix rows = Matrix.Create(places.Length, _places.Count, (i, j) => Covariance(solved, places[i], scaled[i], j));
        double[] means = Product.Apply(rows, solved.Weights);
        Matrix whitened = solved.Factor.Forward(rows, Workers.Serial);
        double[] explained = whitened.RowDots(whitened);
        double Variance(int i) => Math.Max(1e-12, solved.Signal + (solved.Linear * Trend(places[i], places[i])) + 1 - explained[i]);
        return [.. means.Select((mean, i) => new Belief(_center + (_unit * mean), _unit * Math.Sqrt(Variance(i))))];
    }

    public void Add(double[] place, double value)
    {
        _places.Add(place);
        _values.Add((value - _center) / _unit);
        _solved = Solve();
    }

    public void RemoveAdded()
    {
        _places.RemoveRange(_measured, _places.Count - _measured);
        _values.RemoveRange(_measured, _values.Count - _measured);
        _solved = Solve();
    }

    /// <summary>Minus the log likelihood. Its gradient by θ is ½ Σ (K⁻¹ − ααᵀ) ∘ ∂K/∂θ.</summary>
    private double Objective()
    {
        Solved solved = Solve();
        Matrix inverse = solved.Factor.Invert(Workers.Serial);
        for (int i = 0; i < _places.Count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double weight = (inverse[i, j] - (solved.Weights[i] * solved.Weights[j])) * (i == j ? 0.5 : 1);
                double reach = TensorPrimitives.Distance<double>(solved.Scaled[i], solved.Scaled[j]);
                double slope = weight * solved.Signal * (1 + reach) * Math.Exp(-reach) / 3;
                _signal.Gradient += weight * solved.Signal * Matern(reach);
                _linear.Gradient += weight * solved.Linear * Trend(_places[i], _places[j]);
                _noise.Gradient += i == j ? weight * _noise.Value : 0;
                for (int axis = 0; axis < _lengths.Length; axis++)
                {
                    double gap = solved.Scaled[i][axis] - solved.Scaled[j][axis];
                    _lengths[axis].Gradient += slope * gap * gap;
                }
            }
        }

        return (TensorPrimitives.Dot<double>(solved.Weights, [.. _values]) + solved.Factor.LogDeterminant) / 2;
    }

    public static double Matern(double reach) => (1 + reach + (reach * reach / 3)) * Math.Exp(-reach);

    private static double[] Scale(double[] place, double[] rates) => [.. place.Zip(rates, (share, rate) => share * rate)];

    /// <summary>A linear kernel whose variance over the cube is 1.</summary>
    public static double Trend(double[] place, double[] other)
    {
        double sum = 0;
        for (int axis = 0; axis < place.Length; axis++)
            sum += (place[axis] - 0.5) * (other[axis] - 0.5);
        return 12 * sum / place.Length;
    }

    private double Covariance(Solved at, double[] place, double[] scaled, int run) =>
        (at.Signal * Matern(TensorPrimitives.Distance<double>(scaled, at.Scaled[run]))) + (at.Linear * Trend(place, _places[run])) + 1;

    private Solved Solve()
    {
        double[] rates = Array.ConvertAll(_lengths, length => Math.Sqrt(5) / length.Value);
        var kernel = new Solved(rates, [.. _places.Select(place => Scale(place, rates))], _signal.Value, _linear.Value, null!, []);
        double noise = _noise.Value;
        Cholesky factor = Factors.Of(_places.Count, (i, j) => Covariance(kernel, _places[i], kernel.Scaled[i], j) + (i == j ? noise : 0));
        return kernel with { Factor = factor, Weights = factor.Solve([.. _values]) };
    }

    private sealed record Solved(double[] Rates, double[][] Scaled, double Signal, double Linear, Cholesky Factor, double[] Weights);
}
