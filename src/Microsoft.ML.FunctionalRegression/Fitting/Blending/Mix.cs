using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>How candidates are combined.</summary>
/// <param name="Weights">One for each candidate.</param>
/// <param name="Leader">The candidate that leads the small values, if any does.</param>
internal sealed record Mix(double[] Weights, int? Leader = null)
{
    /// <summary>The candidates that count, the weightiest first.</summary>
    public int[] Members => [.. Enumerable.Range(0, Weights.Length).Where(i => Weights[i] > 0 || i == Leader).OrderBy(i => -Weights[i])];

    /// <summary>The same mix of its members alone, in their order.</summary>
    public Mix OfMembers() => new(Array.ConvertAll(Members, i => Weights[i]), Leader is int leader ? Array.IndexOf(Members, leader) : null);

    /// <summary>What a <see cref="Blend"/> of this mix would have predicted for one of the held-out curves.</summary>
    public HeldOutCurve Predict(CandidatePredictions predicted, int index, SmallValues? small, ValueRange range)
    {
        Curve curve = predicted.Curves[index];
        var blended = new double[curve.Values.Length];
        for (int candidate = 0; candidate < Weights.Length; candidate++)
        {
            if (Weights[candidate] > 0)
                TensorPrimitives.MultiplyAdd(predicted.Predictions[candidate][index], Weights[candidate], blended, blended);
        }

        if (Leader is int leader)
            small?.Rule.Apply(blended, predicted.Predictions[leader][index], small.RatiosOf(curve));
        range.Clamp(blended);
        return new HeldOutCurve(curve, blended) { Realignment = Realigned(predicted, index, blended, range) };
    }

    private Realignment? Realigned(CandidatePredictions predicted, int index, double[] blended, ValueRange range)
    {
        for (int member = 0; member < Weights.Length; member++)
        {
            if (Weights[member] == 0 || !predicted.Realignments[member].TryGetValue(predicted.Curves[index].Row, out Realignment? own))
                continue;

            double[] values = [.. own.Predictions];
            predicted.Labels[member].Undo(values);
            TensorPrimitives.Subtract(values, predicted.Predictions[member][index], values);
            TensorPrimitives.MultiplyAdd(values, Weights[member], blended, values);
            range.Clamp(values);
            return own with { Predictions = values };
        }

        return null;
    }
}
