using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>A training curve held in memory.</summary>
/// <param name="Features">Its features.</param>
/// <param name="Points">Empty on a grid.</param>
/// <param name="Values">NaN only on a grid, for a hole.</param>
/// <param name="Weight">Above zero.</param>
internal sealed record Curve(double[] Features, double[] Points, double[] Values, double Weight)
{
    /// <summary>Its row in the data, counted from 0. It identifies the curve on every scale and in every subset.</summary>
    public long Row { get; init; }

    /// <summary>The row's own name, if it has one.</summary>
    public string? Id { get; init; }

    /// <summary>A hash of the row as it was read, which is the same on every pass.</summary>
    public ulong Fingerprint { get; init; }

    /// <summary>The hash of the user's group key, if there is one.</summary>
    public ulong? Key { get; init; }

    /// <summary>For an irregular curve with error bars: each value's noise variance, as a multiple of a typical value's.</summary>
    public double[]? Noise { get; init; }

    /// <summary>Curves in memory with the same number are held out together.</summary>
    public int Group { get; init; }

    /// <summary>Once its holes are filled: the variance of the fills' errors, as a share of a whole curve's variance.</summary>
    public double FillVariance { get; init; }

    /// <summary>How much it counts in saying what curves look like: from 1 down, as its fills are less sure than the others'.</summary>
    public double Trust { get; init; } = 1;

    public bool HasHoles => Values.Length > 0 && TensorPrimitives.IsNaNAny<double>(Values);

    public double NoiseAt(int place) => Noise?[place] ?? 1;

    public Curve With(double[] values) => this with { Values = values };

    public Curve Minus(ReadOnlySpan<double> values)
    {
        var difference = new double[Values.Length];
        TensorPrimitives.Subtract(Values, values, difference);
        return With(difference);
    }
}
