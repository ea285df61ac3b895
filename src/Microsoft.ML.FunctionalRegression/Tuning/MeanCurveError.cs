using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The yardstick for a model: how well the mean curve, which ignores the features, predicts the same held-out curves.</summary>
internal static class MeanCurveError
{
    private const double MostObservations = 7000;

    public static double RootMeanSquare(IEnumerable<HeldOutCurve> curves)
    {
        double sum = 0, weight = 0;
        foreach (HeldOutCurve held in curves)
        {
            foreach (double error in held.Errors)
                (sum, weight) = double.IsNaN(error) ? (sum, weight) : (sum + held.Curve.Weight * error * error, weight + held.Curve.Weight);
        }

        return Math.Sqrt(sum / weight);
    }

    /// <returns>Null if the curves are all of one group.</returns>
    public static double? Of(HeldOutCurve[] heldOut, Expansion mean, TrainingData data, FitContext context)
    {
        if (heldOut[0].MeanCurveErrors is not null)
            return RootMeanSquare(heldOut.Select(held => held with { Errors = held.MeanCurveErrors ?? [] }));
        var curves = new CurveSet([.. heldOut.Select(held => held.Curve).OrderBy(curve => curve.Group)], data.Sample.Grid);
        if (curves.Groups.Length < 2)
            return null;
        if (curves.Grid is not null)
            return RootMeanSquare(GridValues.FromMeanOfOthers(curves).Select(curve => new HeldOutCurve(curve, curve.Values)));

        // The model's own functions of t, with a constant in the place of the features, at the best of a few ridges.
        var constant = new Basis(curves.FeatureCount, null, ConstantGain: 1);
        var design = new RidgeDesign(constant, (mean.PointBasis ?? throw new ArgumentException("Irregular curves need a point basis.", nameof(mean))) with { ConstantGain = 10 * mean.PointBasis.KernelGain }, 1, CurveNoise.None);
        double signal = RidgeParameters.Signal(design with { Point = design.Point with { ConstantGain = 0 } }, curves.Spread(200));
        CurveSet some = curves.Spread(Math.Max(2, (int)(MostObservations * curves.Count / curves.ObservationCount)));
        var quiet = new FitContext(context.Settings with { Log = null });
        double modelOnSome = RootMeanSquare(heldOut.IntersectBy(some, held => held.Curve));
        HeldOutCurve[][] tries = [.. ((double[])[1e-4, 1e-2, 1]).Select(ridge =>
            Refits.ByFolds(data, part => IrregularSolver.SolveIteratively(new Observations(design with { Ridge = ridge * signal }, part), quiet), quiet, some, everyFold: true))];
        if (tries[0].Length == 0)
            return null;

        // On a subset, only the ratio to the model's error there carries over.
        return tries.Min(RootMeanSquare) * (some == curves || modelOnSome == 0 ? 1 : RootMeanSquare(heldOut) / modelOnSome);
    }
}
