using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>One held-out curve's errors, each with the node that is nearest to where it was measured.</summary>
internal sealed record ErrorSample(Curve Curve, int[] Nodes, double[] Errors, double Novelty)
{
    /// <param name="held">The curve.</param>
    /// <param name="novelty">Its v(x).</param>
    /// <param name="nodes">The model's nodes, which on a grid are the curve's own points.</param>
    /// <param name="reach">The greatest distance from a measurement to its nearest node.</param>
    public static ErrorSample Of(HeldOutCurve held, double novelty, Nodes nodes, out double reach)
    {
        reach = 0;
        if (held.Curve.Points.Length == 0)
        {
            int[] measured = [.. Enumerable.Range(0, held.Errors.Length).Where(j => !double.IsNaN(held.Errors[j]))];
            return new ErrorSample(held.Curve, measured, Array.ConvertAll(measured, j => held.Errors[j]), novelty);
        }

        Stencil stencil = nodes.StencilAt(Matrix.FromRows(held.Curve.Points, nodes.Dimension));
        reach = stencil.NearestDistances.Max();
        return new ErrorSample(
            held.Curve,
            [.. stencil.Neighbors.Select(near => near.MaxBy(neighbor => neighbor.Weight).Node)],
            held.Errors,
            novelty
        );
    }
}
