using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// One covariate's columns in the regression. They are piecewise linear with knots at its quantiles, and orthonormal over the sample:
/// first the straight line, and then what each further knot adds.
/// </summary>
internal sealed class Trend
{
    // Values that differ by less than this are rounding, and so is a column that the earlier ones leave less of.
    private const double Resolution = 1e-6;

    // No piece is shorter than this, in nats or deviations.
    private const double ShortestPiece = 0.25;

    // The knots are placed from this many values.
    private const int SortedValues = 2000;

    private readonly double[] _knots;
    private readonly List<double[]> _atKnots = [];

    public Trend(Covariate covariate, double[] sample)
    {
        Covariate = covariate;
        _knots = KnotsOf(sample, covariate);
        for (int first = 0; first < _knots.Length - 1; first++)
        {
            double[] atKnots = Array.ConvertAll(_knots, knot => Math.Max(0, knot - _knots[first]));
            var column = new double[sample.Length];
            new PiecewiseLinear(_knots, atKnots).AddTo(sample, column);
            double deviation = Orthonormalize(column, atKnots);
            if (deviation < Resolution)
                break;

            if (first == 0)
                Deviation = deviation;
            Columns.Add(column);
            _atKnots.Add(atKnots);
        }
    }

    public Covariate Covariate { get; }

    /// <summary>The covariate's deviation over the sample.</summary>
    public double Deviation { get; }

    /// <summary>None if the covariate never varies.</summary>
    public List<double[]> Columns { get; } = [];

    /// <summary>The columns added up with these coefficients, as a function of the covariate.</summary>
    public PiecewiseLinear Combine(ReadOnlySpan<double> coefficients)
    {
        if (!coefficients.ContainsAnyExcept(0))
            return PiecewiseLinear.Zero;

        var values = new double[_knots.Length];
        for (int i = 0; i < coefficients.Length; i++)
            TensorPrimitives.MultiplyAdd(_atKnots[i], coefficients[i], values, values);
        return new PiecewiseLinear(_knots, values);
    }

    private static double[] KnotsOf(double[] sample, Covariate covariate)
    {
        int stride = Interval.CountOf(sample.Length, SortedValues);
        double[] sorted = [.. Enumerable.Range(0, sample.Length / stride).Select(i => sample[i * stride + i % stride])];
        Array.Sort(sorted);
        double highest = TensorPrimitives.Max<double>(sample);
        List<double> knots = [TensorPrimitives.Min<double>(sample)];
        for (int piece = 1; piece < covariate.Pieces; piece++)
        {
            double knot = sorted[sorted.Length * piece / covariate.Pieces];
            if (knot > knots[^1] + ShortestPiece && knot < highest - ShortestPiece)
                knots.Add(knot);
        }

        return highest > knots[^1] + Resolution ? [.. knots, highest] : [.. knots];
    }

    /// <summary>Does to the values at the knots whatever it does to the column. Returns the deviation that was left.</summary>
    private double Orthonormalize(double[] column, double[] atKnots)
    {
        double mean = TensorPrimitives.Sum<double>(column) / column.Length;
        TensorPrimitives.Subtract(column, mean, column);
        TensorPrimitives.Subtract(atKnots, mean, atKnots);
        for (int earlier = 0; earlier < Columns.Count; earlier++)
        {
            double overlap = TensorPrimitives.Dot<double>(column, Columns[earlier]) / column.Length;
            TensorPrimitives.MultiplyAdd(Columns[earlier], -overlap, column, column);
            TensorPrimitives.MultiplyAdd(_atKnots[earlier], -overlap, atKnots, atKnots);
        }

        double deviation = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(column) / column.Length);
        TensorPrimitives.Divide(column, deviation, column);
        TensorPrimitives.Divide(atKnots, deviation, atKnots);
        return deviation;
    }
}
