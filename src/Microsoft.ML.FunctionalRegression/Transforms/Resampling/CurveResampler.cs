using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>Interpolates, smooths, crops and scales one curve after another. One instance serves one thread.</summary>
internal sealed class CurveResampler
{
    private readonly ResamplingPlan _plan;
    private readonly double[] _ascending;
    private readonly int[] _keptRanks;
    private readonly double[] _interpolated;
    private double[] _points = [],
        _values = [];

    public CurveResampler(ResamplingPlan plan)
    {
        _plan = plan;
        _ascending = [.. plan.Grid.Distinct().Order()];
        _keptRanks = Array.ConvertAll(plan.KeptPoints, point => Array.BinarySearch(_ascending, point));
        _interpolated = new double[_ascending.Length];
    }

    /// <summary>Points may be in any order and may repeat. A NaN value is skipped, and a curve without values gives NaN.</summary>
    public void Resample(ReadOnlySpan<double> points, ReadOnlySpan<double> values, Span<double> result)
    {
        int count = MergeRepeats(SortMeasured(points, values));
        Interpolate(_points.AsSpan(0, count), _values);

        double sum = 0;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Smoothed(_keptRanks[i]);
            sum += double.IsNaN(result[i]) ? 0 : result[i];
        }

        // No factor brings a sum of zero to one, so such a curve stays as it is.
        if (_plan.UnitSum && sum != 0)
            TensorPrimitives.Divide(result, sum, result);
    }

    private int SortMeasured(ReadOnlySpan<double> points, ReadOnlySpan<double> values)
    {
        if (_points.Length < values.Length)
            (_points, _values) = (new double[values.Length], new double[values.Length]);

        int count = 0;
        bool sorted = true;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                continue;
            sorted &= count == 0 || _points[count - 1] <= points[i];
            (_points[count], _values[count]) = (points[i], values[i]);
            count++;
        }

        if (!sorted)
            Array.Sort(_points, _values, 0, count);
        return count;
    }

    private int MergeRepeats(int count)
    {
        int merged = 0;
        for (int first = 0, end; first < count; first = end)
        {
            double sum = 0;
            for (end = first; end < count && _points[end] == _points[first]; end++)
                sum += _values[end];
            (_points[merged], _values[merged]) = (_points[first], sum / (end - first));
            merged++;
        }

        return merged;
    }

    private void Interpolate(ReadOnlySpan<double> points, ReadOnlySpan<double> values)
    {
        int next = 0;
        for (int i = 0; i < _ascending.Length; i++)
        {
            double t = _ascending[i];
            while (next < points.Length && points[next] < t)
                next++;

            if (next < points.Length && points[next] == t)
                _interpolated[i] = values[next];
            else if (next > 0 && next < points.Length)
                _interpolated[i] = double.Lerp(values[next - 1], values[next], (t - points[next - 1]) / (points[next] - points[next - 1]));
            else
                _interpolated[i] = _plan.Extrapolate && !points.IsEmpty ? values[Math.Max(next - 1, 0)] : double.NaN;
        }
    }

    /// <summary>Sums each window afresh: a running sum would leave rounding residue, even negative, where a curve is zero.</summary>
    private double Smoothed(int rank)
    {
        if (double.IsNaN(_interpolated[rank]))
            return double.NaN;

        int reach = _plan.SmoothingWindow / 2,
            count = 0;
        double sum = 0;
        foreach (double value in _interpolated.AsSpan(Math.Max(rank - reach, 0)..Math.Min(rank + reach + 1, _interpolated.Length)))
        {
            if (double.IsNaN(value))
                continue;
            sum += value;
            count++;
        }

        return sum / count;
    }
}
