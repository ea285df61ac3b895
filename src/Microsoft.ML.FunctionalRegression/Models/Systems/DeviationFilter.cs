using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Applies the inverse Cholesky factor of I + ratio × Matérn 3/2 along a line, in time that is linear in the points. That process is
/// Markov in its value and derivative, so the factor's outputs are the scaled innovations of a Kalman filter.
/// </summary>
/// <param name="ratio">The deviation's variance, where the independent noise has 1.</param>
/// <param name="scale">The deviation's length scale.</param>
/// <param name="width">How many series are filtered side by side.</param>
internal sealed class DeviationFilter(double ratio, double scale, int width)
{
    // The mean of the state for each series. The derivative is in units that give it the value's variance.
    private readonly double[] _values = new double[width];
    private readonly double[] _derivatives = new double[width];

    // How much of the state's prior covariance, ratio × I, the measurements so far explain.
    private double _ofValue;
    private double _ofBoth;
    private double _ofDerivative;
    private double _lastPlace = double.NegativeInfinity;

    /// <summary>Whitens the series' values at the next place, which is not before the last, and has that much independent noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(double place, Span<double> row, double noise)
    {
        // The transition is [a, b; −b, d]. Beyond this step nothing is remembered.
        const double LongestStep = 60;
        double step = Math.Min(LongestStep, Math.Sqrt(3) * (place - _lastPlace) / scale);
        double decay = Math.Exp(-step);
        double a = decay * (1 + step);
        double b = decay * step;
        double d = decay * (1 - step);
        double ofValue = a * a * _ofValue + 2 * a * b * _ofBoth + b * b * _ofDerivative;
        double ofBoth = -a * b * _ofValue + (a * d - b * b) * _ofBoth + b * d * _ofDerivative;
        double ofDerivative = b * b * _ofValue - 2 * b * d * _ofBoth + d * d * _ofDerivative;

        double unexplained = Math.Max(0, ratio - ofValue);
        double valueGain = unexplained / (noise + unexplained);
        double derivativeGain = -ofBoth / (noise + unexplained);
        double normalizer = 1 / Math.Sqrt(noise + unexplained);
        for (int i = 0; i < row.Length; i++)
        {
            double value = a * _values[i] + b * _derivatives[i];
            double derivative = d * _derivatives[i] - b * _values[i];
            double innovation = row[i] - value;
            _values[i] = value + valueGain * innovation;
            _derivatives[i] = derivative + derivativeGain * innovation;
            row[i] = normalizer * innovation;
        }

        _ofValue = ofValue + valueGain * unexplained;
        _ofBoth = ofBoth + derivativeGain * unexplained;
        _ofDerivative = ofDerivative - derivativeGain * ofBoth;
        _lastPlace = place;
    }
}
