namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>What an aligned member would have predicted for a held-out curve, had it known the curve's landmarks.</summary>
/// <param name="Errors">The curve's landmarks less the predicted ones.</param>
/// <param name="Predictions">On the scale of the predictions that it belongs to.</param>
internal sealed record Realignment(double[] Errors, double[] Predictions)
{
    /// <summary>Splits held-out errors into those of the landmarks, if there are any, and what is left once those are right.</summary>
    public static (LandmarkErrors? Shifts, HeldOutCurve[] Realigned) Split(HeldOutCurve[] heldOut, Blend mean)
    {
        int member = Array.FindIndex(mean.Members, own => own.Mean.Side is AlignedCurves);
        double[][] errors = [.. heldOut.Select(held => held.Realignment?.Errors).OfType<double[]>()];
        if (member < 0 || errors.All(own => own.All(error => error == 0)))
            return (null, heldOut);

        SymmetricEigen eigen = SymmetricEigen.OfColumns(Matrix.FromRows(errors), Workers.Serial).WithoutRoundingError();
        Matrix axes = eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, sum => Math.Sqrt(sum / errors.Length)));
        HeldOutCurve Rest(HeldOutCurve held) => new(held.Curve, held.Realignment?.Predictions ?? held.Predictions);
        return (new LandmarkErrors(member, axes.ToRows()), Array.ConvertAll(heldOut, Rest));
    }
}
