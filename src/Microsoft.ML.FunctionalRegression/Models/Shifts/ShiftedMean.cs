using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>One row's mean at some points, as it would be with other landmarks. It is for one thread.</summary>
internal sealed class ShiftedMean
{
    private readonly Blend _blend;
    private readonly PointSet _points;
    private readonly Matrix[] _coefficients;
    private readonly Matrix _shifted;
    private readonly double[] _predicted;
    private readonly double[] _change;
    private readonly Workspace _workspace = new(Workers.Serial);

    /// <param name="blend">The mean.</param>
    /// <param name="member">The aligned member's index.</param>
    /// <param name="coefficients">Each member's, for the row.</param>
    /// <param name="points">The points.</param>
    public ShiftedMean(Blend blend, int member, double[][] coefficients, PointSet points)
    {
        (_blend, _points, _predicted) = (blend, points, coefficients[member]);
        _coefficients = Array.ConvertAll(coefficients, own => Matrix.Vector(own));
        _shifted = _coefficients[member];
        (Unshifted, _change) = (new double[points.Count], new double[points.Count]);
        blend.Evaluate(_coefficients, 0, points, Unshifted, _workspace);
    }

    public double[] Unshifted { get; }

    public ValueRange Range => _blend.Range;

    /// <summary>What so many times a shift of the landmarks adds to the mean. It is overwritten by the next call.</summary>
    public double[] Change(double[] shift, double times = 1)
    {
        TensorPrimitives.MultiplyAdd(shift, times, _predicted.AsSpan(0, shift.Length), _shifted.Values);
        _blend.Evaluate(_coefficients, 0, _points, _change, _workspace);
        TensorPrimitives.Subtract(_change, Unshifted, _change);
        return _change;
    }
}
