using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A training curve held in memory.</summary>
/// <param name="features">Its features.</param>
/// <param name="points">Empty on a grid.</param>
/// <param name="values">NaN only on a grid, for a hole.</param>
/// <param name="weight">Above zero.</param>
internal sealed class Curve(double[] features, double[] points, double[] values, double weight)
{
    public double[] Features => features;

    public double[] Points => points;

    public double[] Values => values;

    public double Weight { get; set; } = weight;

    /// <summary>The hash of the user's group key, if there is one.</summary>
    public ulong? Key { get; init; }

    /// <summary>Curves with the same number are held out together.</summary>
    public int Group { get; set; }

    public bool HasHoles => values.Length > 0 && TensorPrimitives.IsNaNAny<double>(values);

    public Curve With(double[] otherValues, double[]? otherPoints = null) =>
        new(features, otherPoints ?? points, otherValues, Weight) { Key = Key, Group = Group };
}
