using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>The yardstick for a model: how well the mean curve, which ignores the features, predicts the same held-out curves.</summary>
internal static class MeanCurveError
{
    private const double MostObservations = 10_000;
    private const int FoldCount = 10;

    private static readonly double[] Ridges = [1e-6, 1e-4, 1e-2, 1, 100];

    public static double RootMeanSquare(IEnumerable<HeldOutCurve> curves)
    {
        double sum = 0,
            weight = 0;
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
        Basis point = mean.PointBasis ?? throw new ArgumentException("Irregular curves need a point basis.", nameof(mean));
        var design = new RidgeDesign(constant, point with { ConstantGain = 10 * point.KernelGain }, 1, CurveNoise.None);
        double signal = RidgeParameters.Signal(design with { Point = design.Point with { ConstantGain = 0 } }, curves.Spread(200));
        CurveSet some = curves.Spread(Math.Max(2, (int)(MostObservations * curves.Count / curves.ObservationCount)));
        double modelOnSome = RootMeanSquare(heldOut.IntersectBy(some, held => held.Curve));
        if (some.Groups.Length < 2)
            return null;
        double least = LeastSquaredError(new Observations(design, some), signal, context.Workers);

        // On a subset, only the ratio to the model's error there carries over.
        return Math.Sqrt(least / some.Sum(curve => curve.Weight * curve.Values.Length))
            * (some == curves || modelOnSome == 0 ? 1 : RootMeanSquare(heldOut) / modelOnSome);
    }

    private static double LeastSquaredError(Observations observations, double signal, Workers workers)
    {
        Observations.Whitened rows = observations.Get(workers);
        int[] folds =
        [
            .. observations.Curves.Groups.SelectMany(
                (group, index) =>
                    group.ToArray().SelectMany(curve => Enumerable.Repeat(index % FoldCount, observations.Spans[curve].Length))
            ),
        ];
        var errors = new double[Ridges.Length];
        foreach (int fold in folds.Distinct())
        {
            Matrix training = rows.Point.Transpose(workers).ScaleColumns([.. folds.Select(own => own == fold ? 0.0 : 1)]),
                gram = Product.Gram(training, workers);
            double[] rightSide = Product.Apply(training, rows.Values);
            for (int k = 0; k < Ridges.Length; k++)
            {
                double[] predicted = Product.Apply(
                    rows.Point,
                    Cholesky.Factor(_ => gram.Clone().AddToDiagonal(Ridges[k] * signal), workers).Solve(rightSide)
                );
                errors[k] += predicted.Select((value, i) => folds[i] == fold ? Math.Pow(value - rows.Values[i], 2) : 0).Sum();
            }
        }

        return errors.Min();
    }
}
