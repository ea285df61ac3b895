using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The noise's variances, relative to the signal's.</summary>
/// <param name="Independent">That of each measurement alone: the ridge.</param>
/// <param name="OfCurve">That of a curve's own deviation.</param>
/// <param name="Scale">The length over which that deviation is correlated.</param>
/// <param name="Bend">Of points on a line.</param>
internal sealed record NoiseVariances(double Independent, double OfCurve, double Scale, Bend? Bend);

/// <summary>The gradient by the logarithms of the <see cref="NoiseVariances"/>, and by the amount of their bend.</summary>
internal record struct NoiseGradient(double Independent, double OfCurve, double Scale, double Bend);

/// <summary>
/// The noise's part of the covariance: (independent × each value's noise + ofCurve × Matérn 3/2) / weight within each curve.
/// </summary>
internal sealed class NoiseTerm
{
    private readonly double[][] _points;
    private readonly double[] _inverseWeights;
    private readonly double[] _ofValues;
    private readonly int[] _curveStarts;

    /// <param name="curves">Irregular curves.</param>
    /// <param name="owners">Each observation's curve.</param>
    /// <param name="points">Each observation's point.</param>
    public NoiseTerm(CurveSet curves, int[] owners, Matrix points)
    {
        _points = points.ToRows();
        _inverseWeights = Array.ConvertAll(owners, owner => 1 / curves[owner].Weight);
        _ofValues = [.. curves.SelectMany(curve => curve.Values.Select((_, i) => curve.NoiseAt(i)))];
        _curveStarts = new int[owners.Length];
        for (int i = 1; i < owners.Length; i++)
            _curveStarts[i] = owners[i] == owners[i - 1] ? _curveStarts[i - 1] : i;
    }

    public NoiseGradient Gradient { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix AddTo(Matrix covariance, NoiseVariances noise)
    {
        double[][] places = Places(noise);
        for (int row = 0; row < places.Length; row++)
        {
            covariance[row, row] += noise.Independent * _inverseWeights[row] * _ofValues[row];
            for (int column = _curveStarts[row]; column <= row; column++)
            {
                double r = Distance(places[row], places[column]);
                covariance[row, column] += noise.OfCurve * _inverseWeights[row] * (1 + r) * Math.Exp(-r);
            }
        }

        return covariance;
    }

    /// <summary>Sets <see cref="Gradient"/>, from the gradient by the covariance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(Matrix byCovariance, NoiseVariances noise)
    {
        double[][] places = Places(noise);
        double[] moves = Array.ConvertAll(_points, point => (noise.Bend?.Derivative(point[0]) ?? 0) * Math.Sqrt(3) / noise.Scale);
        NoiseGradient gradient = default;
        for (int row = 0; row < places.Length; row++)
        {
            gradient.Independent += byCovariance[row, row] * noise.Independent * _inverseWeights[row] * _ofValues[row];
            for (int column = _curveStarts[row]; column <= row; column++)
            {
                // An entry below the diagonal stands for two.
                double r = Distance(places[row], places[column]);
                double weight = byCovariance[row, column] * (column < row ? 2 : 1) * noise.OfCurve * _inverseWeights[row] * Math.Exp(-r);
                gradient.OfCurve += weight * (1 + r);
                gradient.Scale += weight * r * r;
                gradient.Bend -= weight * (places[row][0] - places[column][0]) * (moves[row] - moves[column]);
            }
        }

        Gradient = gradient;
    }

    private static double Distance(double[] one, double[] other)
    {
        double sum = 0;
        for (int i = 0; i < one.Length; i++)
            sum += (one[i] - other[i]) * (one[i] - other[i]);
        return Math.Sqrt(sum);
    }

    // In the units in which the correlation is (1 + r) exp(−r).
    private double[][] Places(NoiseVariances noise)
    {
        double Place(double coordinate) => (noise.Bend?.Apply(coordinate) ?? coordinate) * Math.Sqrt(3) / noise.Scale;
        return Array.ConvertAll(_points, point => Array.ConvertAll(point, Place));
    }
}
