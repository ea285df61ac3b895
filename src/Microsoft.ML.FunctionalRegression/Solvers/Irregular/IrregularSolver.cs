using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>θ = (HᵀH + λI)⁻¹Hᵀy for curves that are in memory.</summary>
internal static class IrregularSolver
{
    public static Solution SolveExactly(DualSystem system, Workers workers)
    {
        Observations observations = system.Observations;
        Observations.Whitened rows = observations.Get(workers);
        Matrix sums = observations.SumByCurve(system.Factor(workers).Solve(rows.Values), workers);
        return Finish(observations, system, Product.Multiply(sums, rows.Input.Transpose(workers), workers), workers);
    }

    public static Solution SolveIteratively(Observations observations, FitContext context)
    {
        var system = new IterativeSystem(observations, context.Settings.MaximumIterations);
        IterationResult result = system.Solve(
            system.Project(observations.Get(context.Workers).Values, context.Workers).ToRowMajor(),
            context.Workers
        );
        context.WarnUnlessConverged(result, "The conjugate gradient solver");
        return Finish(observations, system, Matrix.FromRows(result.Solution, observations.Design.Input.Width), context.Workers);
    }

    /// <summary>
    /// In closed form from the exact solver's factor. A held-out curve's own kernel function stays in the basis, without its
    /// values.
    /// </summary>
    public static HeldOutCurve[] HeldOutErrors(DualSystem system, Workers workers)
    {
        Observations observations = system.Observations;
        CurveSet curves = observations.Curves;
        Interval[] groups =
        [
            .. curves.Groups.Select(group => new Interval(observations.Spans[group.Start].Start, observations.Spans[group.End - 1].End)),
        ];
        Cholesky factor = system.Factor(workers);
        Matrix weights = Matrix.FromRows(factor.Solve(observations.Get(workers).Values), observations.Count);
        double[] whitened = new KernelSystem(factor, null).HoldOut(groups, workers).Errors(weights).Row(0);
        return
        [
            .. curves.Select(
                (curve, i) =>
                    new HeldOutCurve(
                        curve,
                        observations.Design.Noise.Color(
                            curve,
                            observations.Design.Point.Dimension,
                            whitened[observations.Spans[i].Start..observations.Spans[i].End]
                        )
                    )
            ),
        ];
    }

    public static Expansion Expand(RidgeDesign design, Matrix coefficients)
    {
        var centers = new Nodes(
            design.Point.Kernel?.Centers ?? throw new ArgumentException("The point basis needs centres.", nameof(design))
        );
        return new Expansion([new Term(design.Input, coefficients)], design.Point, centers, new double[centers.Count]);
    }

    private static Solution Finish(Observations observations, IRidgeSystem system, Matrix coefficients, Workers workers)
    {
        Observations.Whitened rows = observations.Get(workers);
        double residual = TensorPrimitives.Distance<double>(
            rows.Values,
            observations.Predict(Product.Multiply(rows.Input, coefficients, workers), workers)
        );
        return new Solution(
            Expand(observations.Design, coefficients),
            residual * residual,
            observations.Count,
            noiseVariance => new JointPosterior(noiseVariance, system)
        );
    }
}
