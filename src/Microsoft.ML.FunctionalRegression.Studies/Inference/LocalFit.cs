using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// One Levenberg–Marquardt descent of the cost, inside the unit cube. It is drawn weakly to its own start, so that descents spread
/// along any direction which the curve does not settle. Many advance together, because the model predicts fastest in batches.
/// </summary>
internal sealed class LocalFit(Region region, double[] start)
{
    // The reciprocal of a uniform position's variance.
    private const double UniformPrecision = 12;
    private const double DifferenceStep = 1e-4;
    private const double LeastGain = 0.05;

    private static readonly double[] DampingFactors = [0.1, 1, 10];

    private readonly int[] _numberAxes =
    [
        .. Enumerable.Range(0, region.Dimension).Where(axis => !region.LimitsOf(axis).Feature.IsCategory),
    ];
    private readonly double[] _start = start;
    private Vector<double> _gradient = Vector<double>.Build.Dense(region.Dimension);
    private double _damping = 1e-3;

    public double[] Position { get; private set; } = start;

    public double[] Residuals { get; private set; } = [];

    public double Cost => TensorPrimitives.SumOfSquares<double>(Residuals);

    /// <summary>For each axis, the residuals' change along it.</summary>
    public double[][] Slopes { get; private set; } = [];

    /// <summary>The inverse of the covariance of the normal distribution that approximates the posterior here.</summary>
    public Matrix<double> Precision { get; private set; } = Matrix<double>.Build.Dense(region.Dimension, region.Dimension);

    public bool HasConverged { get; private set; }

    public static void Descend(LocalFit[] fits, CurveMatch match, JointWeights weights, int steps)
    {
        void Visit(LocalFit[] some, Func<LocalFit, double[][]> propose, Action<LocalFit, double[][], double[][]> receive)
        {
            double[][][] asked = [.. some.Select(propose)];
            double[][][] answers = [.. match.Residuals(asked.SelectMany(positions => positions), weights).Chunk(asked[0].Length)];
            for (int i = 0; i < some.Length; i++)
                receive(some[i], asked[i], answers[i]);
        }

        LocalFit[] moving = fits;
        for (int step = 0; step < steps && moving.Length > 0; step++)
        {
            Visit(moving, fit => fit.Neighbours(), (fit, positions, residuals) => fit.Linearize(positions, residuals));
            Visit(moving, fit => fit.Trials(), (fit, positions, residuals) => fit.TakeBest(positions, residuals));
            moving = [.. moving.Where(fit => !fit.HasConverged)];
        }
    }

    private double[][] Neighbours()
    {
        double[] Nudged(int axis)
        {
            double[] nudged = [.. Position];
            nudged[axis] += Position[axis] < 0.5 ? DifferenceStep : -DifferenceStep;
            return nudged;
        }

        return [Position, .. _numberAxes.Select(Nudged)];
    }

    private void Linearize(double[][] neighbours, double[][] residuals)
    {
        Residuals = residuals[0];
        Slopes = [.. Position.Select(_ => new double[Residuals.Length])];
        foreach ((int i, int axis) in _numberAxes.Index())
        {
            TensorPrimitives.Subtract(residuals[i + 1], Residuals, Slopes[axis].AsSpan());
            TensorPrimitives.Divide(Slopes[axis], neighbours[i + 1][axis] - Position[axis], Slopes[axis].AsSpan());
        }

        // One category takes only its share of an axis.
        double Prior(int axis) =>
            UniformPrecision * Math.Pow(Math.Max(1, _numberAxes.Contains(axis) ? 1 : region.LimitsOf(axis).Choices.Length), 2);
        Precision.MapIndexedInplace(
            (i, j, _) => TensorPrimitives.Dot<double>(Slopes[i], Slopes[j]) + (i == j ? Prior(i) : 0),
            Zeros.Include
        );
        _gradient = Vector<double>.Build.Dense(Position.Length, axis =>
            TensorPrimitives.Dot<double>(Slopes[axis], Residuals) + (UniformPrecision * (Position[axis] - _start[axis]))
        );
    }

    private double[][] Trials()
    {
        bool[] isHeld = [.. Position.Select((share, axis) => (share == 0 && _gradient[axis] > 0) || (share == 1 && _gradient[axis] < 0))];
        double[] Trial(double factor)
        {
            Matrix<double> damped = Precision.MapIndexed(
                (i, j, value) =>
                    i == j ? value * (1 + (_damping * factor))
                    : isHeld[i] || isHeld[j] ? 0
                    : value
            );
            Vector<double> step = damped.LU().Solve(_gradient);
            return [.. Position.Select((share, axis) => double.IsFinite(step[axis]) ? Math.Clamp(share - step[axis], 0, 1) : share)];
        }

        return [.. DampingFactors.Select(Trial)];
    }

    private void TakeBest(double[][] trials, double[][] residuals)
    {
        double Objective(double[] position, double[] own) =>
            TensorPrimitives.SumOfSquares<double>(own)
            + (UniformPrecision * Math.Pow(TensorPrimitives.Distance<double>(position, _start), 2));

        int best = Enumerable.Range(0, trials.Length).MinBy(i => Objective(trials[i], residuals[i]));
        double gain = Objective(Position, Residuals) - Objective(trials[best], residuals[best]);
        HasConverged = Math.Abs(gain) < LeastGain;
        _damping *= gain > 0 ? DampingFactors[best] : DampingFactors[^1] / DampingFactors[0];
        if (gain > 0)
            (Position, Residuals) = (trials[best], residuals[best]);
    }
}
