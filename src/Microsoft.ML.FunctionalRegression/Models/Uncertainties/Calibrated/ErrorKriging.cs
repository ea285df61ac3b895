using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Predicts a curve's errors elsewhere from some that were measured, all in deviations of the underlying curve.</summary>
internal sealed class ErrorKriging
{
    // More readings than this are pooled, so that the work grows only as the points do.
    private const int MostReadings = 480;

    // Readings that surprise the correlation settle less, as in a Student process with this many degrees of freedom.
    private const double Degrees = 5;

    // A surprise within this many of its standard errors is chance.
    private const double ChanceErrors = 3;

    private readonly ErrorCorrelation _correlation;
    private readonly ErrorReadings _readings;
    private readonly Cholesky _factor;
    private readonly double[] _weights;
    private readonly double _surprise;

    // The surprise beyond chance, relative to the readings' size. It is small if they are only large, and large if they have a pattern that
    // the correlation rules out.
    private readonly double _misfit;

    public ErrorKriging(ErrorCorrelation correlation, ErrorReadings readings)
    {
        _correlation = correlation;
        _readings = readings.Pooled(MostReadings);
        _factor = Cholesky.Factor(_ => CovarianceOfReadings(), Workers.Serial);
        _weights = _factor.Solve(_readings.Values);
        _surprise = Math.Max(1, (Degrees + TensorPrimitives.Dot<double>(_weights, _readings.Values)) / (Degrees + _weights.Length));
        double excess = _surprise - 1 - ChanceErrors * Math.Sqrt(2 / (Degrees + _weights.Length));
        _misfit = excess / Math.Max(1, TensorPrimitives.SumOfSquares<double>(_readings.Values) / _weights.Length);
    }

    /// <summary>The expected error at each point, and the share of its variance that the readings settle.</summary>
    /// <param name="points">One a row.</param>
    /// <param name="rows">The correlation's factor at each.</param>
    public (double[] Shifts, double[] Settled) At(Matrix points, Matrix rows)
    {
        Matrix cross = _correlation.Between(points, rows, _readings.Points, _readings.Rows);
        double[] shifts = Product.Apply(cross, _weights);
        double[] explained = _factor.Forward(cross, Workers.Serial).RowDots(cross);

        // A correlation that fails among the readings is trusted only near them, where it leaves little unexplained.
        for (int i = 0; _misfit > 0 && i < shifts.Length; i++)
            shifts[i] *= Math.Clamp(1 - _misfit * (1 - explained[i]) / explained[i], 0, 1);
        return (shifts, Array.ConvertAll(explained, share => Math.Clamp(1 - _surprise * (1 - share), 0, 1)));
    }

    private Matrix CovarianceOfReadings()
    {
        Matrix correlations = _correlation.Between(_readings.Points, _readings.Rows, _readings.Points, _readings.Rows);
        Matrix covariance = Matrix.Lower(correlations.Rows).Add(correlations);
        for (int i = 0; i < covariance.Rows; i++)
            covariance[i, i] += _readings.Noise[i];
        return covariance;
    }
}
