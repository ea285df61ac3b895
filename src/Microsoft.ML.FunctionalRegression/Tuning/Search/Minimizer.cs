using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>Math.NET's L-BFGS, with bounds, a budget of evaluations, and the best point kept whatever ends the search.</summary>
internal sealed class Minimizer
{
    private const double FirstStep = 0.7;
    private const int Patience = 4;

    private readonly Parameter[] _free;
    private readonly Func<double> _objective;
    private readonly FitContext _context;
    private readonly List<double> _leastSoFar = [];
    private double[] _best;

    private Minimizer(Parameter[] free, Func<double> objective, FitContext context) =>
        (_free, _objective, _context, _best) = (free, objective, context, [.. free.Select(parameter => parameter.Log)]);

    /// <summary>
    /// Leaves the learned parameters at the best values found, and returns the objective plus their priors' penalty there.
    /// </summary>
    /// <param name="parameters">Those that the user gave are left alone.</param>
    /// <param name="objective">Reads the parameters' values and adds to their slopes. It is in nats, like the priors.</param>
    /// <param name="evaluations">The most evaluations to make.</param>
    /// <param name="context">The fit.</param>
    /// <param name="tolerance">The search ends once a few evaluations in a row have gained less than this.</param>
    public static double Run(
        IEnumerable<Parameter> parameters,
        Func<double> objective,
        int evaluations,
        FitContext context,
        double tolerance = 0.05
    )
    {
        var search = new Minimizer([.. parameters.Where(parameter => parameter.IsLearned)], objective, context);
        if (!context.MayTune())
            return double.PositiveInfinity;
        search.Descend(evaluations, tolerance);
        for (int i = 0; i < search._free.Length; i++)
            search._free[i].Log = search._best[i];
        return search._leastSoFar[^1];
    }

    private void Descend(int evaluations, double tolerance)
    {
        double[] start = _best;
        (double first, double[] slopes) = Evaluate(start);
        double norm = slopes.Length > 0 ? TensorPrimitives.Norm<double>(slopes) : 0;
        if (!(norm > 0) || !double.IsFinite(first + norm))
            return;

        // Math.NET's first step is 100 × GradientTolerance / |gradient| long, and the same tolerance ends its search. So the
        // objective is scaled to a unit gradient, and the tolerance is withdrawn once that step has been sized.
        var minimizer = new LimitedMemoryBfgsMinimizer(FirstStep / 100, 0, 0, memory: 12, maximumIterations: int.MaxValue);
        bool isStart = true;
        IObjectiveFunction scaled = ObjectiveFunction.Gradient(point =>
        {
            (double value, double[] gradient) = (first, slopes);
            if (!isStart)
            {
                minimizer.GradientTolerance = 0;
                if (_leastSoFar.Count >= evaluations || HasStalled(tolerance) || !point.All(double.IsFinite) || !_context.MayTune())
                    throw new OptimizationException("The search has ended.");
                (value, gradient) = Evaluate(point.ToArray());
            }

            isStart = false;
            return ((value - first) / norm, Vector<double>.Build.DenseOfArray(gradient) / norm);
        });

        try
        {
            minimizer.FindMinimum(scaled, Vector<double>.Build.DenseOfArray(start));
        }
        catch (Exception ending) when (ending is OptimizationException or ArgumentException { Source: "MathNet.Numerics" })
        {
            // Rounding error ends a line search this way too, and the best point so far is as good an answer.
        }
    }

    private bool HasStalled(double tolerance) =>
        _leastSoFar.Count > 2 * Patience && _leastSoFar[^(Patience + 1)] - _leastSoFar[^1] < tolerance;

    private (double Value, double[] Slopes) Evaluate(double[] logs)
    {
        for (int i = 0; i < _free.Length; i++)
            (_free[i].Log, _free[i].Slope) = (Math.Clamp(logs[i], _free[i].Lowest, _free[i].Highest), 0);
        double value = _objective() + _free.Sum(parameter => parameter.Penalize());
        if (!double.IsFinite(value) || !_free.All(parameter => double.IsFinite(parameter.Slope)))
            value = double.PositiveInfinity;
        if (_leastSoFar.Count > 0 && value < _leastSoFar[^1])
            _best = [.. _free.Select(parameter => parameter.Log)];
        _leastSoFar.Add(Math.Min(value, _leastSoFar.Count > 0 ? _leastSoFar[^1] : value));

        // Outside its bounds a parameter has no effect, and a bowl leads it back.
        double[] excess = [.. _free.Select((parameter, i) => logs[i] - parameter.Log)];
        return (
            value + excess.Sum(step => step * step / 2),
            [.. _free.Select((parameter, i) => excess[i] != 0 ? excess[i] : parameter.Slope)]
        );
    }
}
