using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>Reads quantities from curves on one set of points. Between points a curve is the cubic through the four nearest.</summary>
internal sealed class CurveShape
{
    private const int Halvings = 30;
    private const int NewtonSteps = 2;
    private const int FewestToHalve = 7;

    // Points may come in single precision.
    private const double Rounding = 1e-6;

    private readonly double[][] _points;
    private readonly double[][] _axes;
    private readonly double[] _line;
    private readonly bool _interpolatesPeaks;

    // The trapezoid rule's. Null where points of several dimensions are not a full grid, which leaves the area undefined.
    private readonly double[]? _weights;
    private CurveShape? _coarse;

    /// <param name="points">Distinct, and in ascending order.</param>
    /// <param name="interpolatesPeaks">Whether a peak may lie between points.</param>
    public CurveShape(double[][] points, bool interpolatesPeaks = true)
    {
        _points = points;
        _axes = [.. points[0].Select((_, axis) => points.Select(point => point[axis]).Distinct().Order().ToArray())];
        _line = _axes[0];
        _interpolatesPeaks = interpolatesPeaks && _axes.Length == 1;
        if (_axes.Aggregate(1.0, (count, axis) => count * axis.Length) == points.Length)
            _weights = [.. points.Select(point => _axes.Zip(point, Cell).Aggregate(1.0, (size, cell) => size * (cell.End - cell.Start)))];
    }

    /// <summary>A model at its points as a shape needs them, and that shape.</summary>
    public static (CurveModel Model, CurveShape Shape) Of(CurveModel model, bool interpolatesPeaks = true)
    {
        double[][] points = [.. model.Points.Chunk(model.PointDimension).Distinct(VectorComparer.Instance).Order(MeasuredCurve.Ascending)];
        return (model.At([.. points.SelectMany(point => point)]), new CurveShape(points, interpolatesPeaks));
    }

    /// <summary>NaN if the curve has no such quantity.</summary>
    public double Measure(Quantity quantity, ReadOnlySpan<double> curve) =>
        quantity.Kind switch
        {
            QuantityKind.Value => curve[0],
            QuantityKind.Peak => Extreme(curve, TensorPrimitives.IndexOfMax(curve), 0).Value,
            QuantityKind.PeakAt => Extreme(curve, TensorPrimitives.IndexOfMax(curve), (int)quantity.Argument).Position,
            QuantityKind.Trough => Extreme(curve, TensorPrimitives.IndexOfMin(curve), 0).Value,
            QuantityKind.TroughAt => Extreme(curve, TensorPrimitives.IndexOfMin(curve), (int)quantity.Argument).Position,
            QuantityKind.Area => _weights is null ? double.NaN : TensorPrimitives.Dot(curve, _weights),
            QuantityKind.At => At(curve, quantity.Argument).Value,
            QuantityKind.Slope => At(curve, quantity.Argument).Slope,
            QuantityKind.Cross => Crossing(curve, quantity.Argument, 0, 1),
            QuantityKind.Width => Width(curve),
            _ => HalfLife(curve),
        };

    /// <summary>
    /// Widens an interval by what the points cannot show. Between points that is the interpolation's error, which doubling their spacing
    /// makes about eight times as large. A peak found at a point may lie half way to the next.
    /// </summary>
    public (double Lower, double Upper) AllowForSpacing(Quantity quantity, double[] curve, double lower, double upper)
    {
        if (_interpolatesPeaks && curve.Length >= FewestToHalve)
        {
            T[] Half<T>(T[] all) => [.. all.Where((_, i) => i % 2 == 0 || i == all.Length - 1)];
            _coarse ??= new CurveShape(Half(_points));
            double error = Math.Abs(_coarse.Measure(quantity, Half(curve)) - Measure(quantity, curve)) / (8 - 1);
            return double.IsFinite(error) ? (lower - error, upper + error) : (lower, upper);
        }

        if (_interpolatesPeaks || quantity.Kind is not (QuantityKind.PeakAt or QuantityKind.TroughAt))
            return (lower, upper);
        double[] axis = _axes[(int)quantity.Argument];
        return (
            Cell(axis, axis.LastOrDefault(t => t <= lower, axis[0])).Start,
            Cell(axis, axis.FirstOrDefault(t => t >= upper, axis[^1])).End
        );
    }

    private static (double Start, double End) Cell(double[] axis, double position)
    {
        int place = Array.BinarySearch(axis, position);
        return ((axis[Math.Max(place - 1, 0)] + position) / 2, (axis[Math.Min(place + 1, axis.Length - 1)] + position) / 2);
    }

    /// <summary>From the top of the parabola through a point and its neighbours to that of the cubic there.</summary>
    private (double Position, double Value) Extreme(ReadOnlySpan<double> curve, int i, int axis)
    {
        if (!_interpolatesPeaks || i == 0 || i == curve.Length - 1)
            return (_points[i][axis], curve[i]);
        (double before, double after) = (_line[i] - _line[i - 1], _line[i + 1] - _line[i]);
        (double rise, double fall) = ((curve[i] - curve[i - 1]) / before, (curve[i + 1] - curve[i]) / after);
        double bend = (fall - rise) / (before + after);
        double slope = rise + (bend * before);
        double offset = bend == 0 ? 0 : -slope / (2 * bend);
        int first = offset > 0 ? i - 1 : i - 2;
        for (int step = 0; step < NewtonSteps && bend != 0; step++)
            offset = Math.Clamp(offset - (Cubic(curve, first, _line[i] + offset).Slope / (2 * bend)), -before / 2, after / 2);
        return (_line[i] + offset, Cubic(curve, first, _line[i] + offset).Value);
    }

    private double Width(ReadOnlySpan<double> curve)
    {
        int top = TensorPrimitives.IndexOfMax(curve);
        (double peak, double baseline) = (Extreme(curve, top, 0).Value, TensorPrimitives.Min(curve));
        double half = (peak + baseline) / 2;
        return peak > baseline ? Crossing(curve, half, top, 1) - Crossing(curve, half, top, -1) : double.NaN;
    }

    private double HalfLife(ReadOnlySpan<double> curve)
    {
        int top = TensorPrimitives.IndexOfMax(curve);
        (double position, double peak) = Extreme(curve, top, 0);
        return peak > 0 ? Crossing(curve, peak / 2, top, 1) - position : double.NaN;
    }

    /// <summary>Where the curve first meets a level, going one way from a point.</summary>
    private double Crossing(ReadOnlySpan<double> curve, double level, int from, int direction)
    {
        bool startsAbove = curve[from] > level;
        for (int i = from; i >= 0 && i < curve.Length; i += direction)
        {
            if (curve[i] == level)
                return _line[i];
            if (curve[i] > level == startsAbove)
                continue;
            (double near, double far) = (_line[i - direction], _line[i]);
            int first = Math.Min(i, i - direction) - 1;
            for (int halving = 0; halving < Halvings; halving++)
            {
                double middle = (near + far) / 2;
                (near, far) = Cubic(curve, first, middle).Value > level == startsAbove ? (middle, far) : (near, middle);
            }

            return (near + far) / 2;
        }

        return double.NaN;
    }

    private (double Value, double Slope) At(ReadOnlySpan<double> curve, double t)
    {
        double slack = Rounding * (_line[^1] - _line[0]);
        if (t < _line[0] - slack || t > _line[^1] + slack)
            return (double.NaN, double.NaN);
        int place = Array.BinarySearch(_line, t);

        // At a point two cubics meet, with the same value and different slopes.
        (double value, double slope) = Cubic(curve, (place < 0 ? ~place : place) - 2, t);
        return (value, curve.Length == 1 ? double.NaN : place < 0 ? slope : (slope + Cubic(curve, place - 1, t).Slope) / 2);
    }

    /// <summary>Neville's scheme on four points from the first, or as near to those as the curve has.</summary>
    private (double Value, double Slope) Cubic(ReadOnlySpan<double> curve, int first, double t)
    {
        int count = Math.Min(4, curve.Length);
        first = Math.Clamp(first, 0, curve.Length - count);
        Span<double> values = stackalloc double[4];
        Span<double> slopes = stackalloc double[4];
        curve.Slice(first, count).CopyTo(values);
        for (int reach = 1; reach < count; reach++)
        {
            for (int i = 0; i + reach < count; i++)
            {
                double span = _line[first + i + reach] - _line[first + i];
                double share = (t - _line[first + i]) / span;
                slopes[i] += (share * (slopes[i + 1] - slopes[i])) + ((values[i + 1] - values[i]) / span);
                values[i] += share * (values[i + 1] - values[i]);
            }
        }

        return (values[0], slopes[0]);
    }
}
