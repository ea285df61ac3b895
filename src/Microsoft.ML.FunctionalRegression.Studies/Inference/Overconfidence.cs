using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Studies.Inference;

/// <summary>
/// How many times further real errors move a fit's features than its weights expect. A smooth model's error is itself a smooth curve,
/// and looks much like a change of the features. The fit absorbs that part, so a small misfit does not show it.
/// </summary>
internal static class Overconfidence
{
    /// <param name="slopes">The weighted errors' change with each feature, one a column.</param>
    /// <param name="precision">The fit's precision, with that of the prior.</param>
    /// <param name="residuals">The fit's weighted errors.</param>
    /// <param name="heldOut">Weighted components of errors that the weights were not made from. Without any, the residuals serve.</param>
    public static double Of(Matrix<double> slopes, Matrix<double> precision, double[] residuals, double[][] heldOut)
    {
        // The slopes times this take an error to the part of it that the fit absorbs.
        Matrix<double> moves = precision.Solve(slopes.Transpose());
        double[] leverages = [.. residuals.Select((_, i) => slopes.Row(i) * moves.Column(i))];

        // Without held-out errors, each residual is taken as it would be had the fit not seen it: the jackknife.
        double found =
            heldOut.Length > 0
                ? heldOut.Select(Vector<double>.Build.DenseOfArray).Sum(error => (error * slopes) * (moves * error))
                : leverages.Zip(residuals, (leverage, residual) => leverage * Math.Pow(residual / (1 - leverage), 2)).Sum();
        double ratio = Math.Sqrt(found / TensorPrimitives.Sum<double>(leverages));
        return double.IsFinite(ratio) ? ratio : 1;
    }
}
