using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>A smoother that fits a parabola about each point of a line, and so keeps a peak's height.</summary>
internal sealed class LocalParabolas
{
    // How many neighbours on each side a smoother may use.
    private static readonly int[] Reaches = [2, 3, 4, 6, 9, 13, 20, 30, 45];

    private readonly int _reach;
    private readonly double[][] _weights;

    private LocalParabolas(double[] line, int reach)
    {
        _reach = reach;
        _weights = new double[line.Length][];
        for (int i = 0; i < line.Length; i++)
            _weights[i] = Weights([.. line.AsSpan(First(i), (2 * reach) + 1).ToArray().Select(t => t - line[i])]);
    }

    /// <summary>The smoothers that a line has room for, from the narrowest.</summary>
    public static IEnumerable<LocalParabolas> On(double[] line) =>
        Reaches.Where(reach => 2 * reach < line.Length).Select(reach => new LocalParabolas(line, reach));

    /// <summary>The one that best predicts each value from the others. Null if that is the narrowest, so that none is needed.</summary>
    public static LocalParabolas? Best(IEnumerable<LocalParabolas> smoothers, double[] values) =>
        smoothers.MinBy(own => own.LeftOutError(values)) is { } best && best._reach > Reaches[0] ? best : null;

    public double[] Apply(double[] values) =>
        [.. _weights.Select((weights, i) => TensorPrimitives.Dot<double>(weights, values.AsSpan(First(i), weights.Length)))];

    /// <summary>The share of white noise's variance that is left at a point.</summary>
    public double NoiseLeft(int point) => TensorPrimitives.SumOfSquares<double>(_weights[point]);

    private int First(int point) => Math.Clamp(point - _reach, 0, _weights.Length - (2 * _reach) - 1);

    private double LeftOutError(double[] values)
    {
        double error = Apply(values).Select((smooth, i) => Math.Pow((values[i] - smooth) / (1 - _weights[i][i - First(i)]), 2)).Sum();
        return double.IsFinite(error) ? error : double.PositiveInfinity;
    }

    /// <summary>Weighted least squares for the parabola's value at offset 0, through the first row of the moments' inverse.</summary>
    private double[] Weights(double[] offsets)
    {
        TensorPrimitives.Divide(offsets, Math.Max(-offsets[0], offsets[^1]) * (_reach + 1) / _reach, offsets.AsSpan());
        Span<double> m = stackalloc double[5];
        foreach (double x in offsets)
        {
            double term = 1 - (x * x);
            for (int power = 0; power < m.Length; power++, term *= x)
                m[power] += term;
        }

        (double a, double b, double c) = ((m[2] * m[4]) - (m[3] * m[3]), (m[2] * m[3]) - (m[1] * m[4]), (m[1] * m[3]) - (m[2] * m[2]));
        double determinant = (a * m[0]) + (b * m[1]) + (c * m[2]);
        return Array.ConvertAll(offsets, x => (1 - (x * x)) * (a + (b * x) + (c * x * x)) / determinant);
    }
}
