using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The functional linear model with its point kernel and ridge chosen.</summary>
internal sealed class LinearCandidate(FitProblem problem, ScaledData data, LinearPointSide point, double ridge) : ICandidate
{
    public ScaledData Data => data;

    public int Cost => 1;

    /// <summary>The model has no kernel on features. A wide one with a linear term says as much about which rows are far out.</summary>
    public (Kernel Kernel, double Ridge)? Similarity
    {
        get
        {
            double[] deviations = problem.Data.Features.Deviations;
            double width = 2 * DistanceKernel.TypicalDistance(KernelKind.Matern32, deviations.Length);
            var kernel = new DistanceKernel(KernelKind.Matern32, Array.ConvertAll(deviations, deviation => width * deviation));
            return (kernel.PlusLinear(data.Standardized ? 1 : 0), 1);
        }
    }

    private FitContext Context => problem.Context;

    public MemberHyperparameters Describe() => new();

    /// <remarks>Two values that are chosen from a short table fit the folds too little to choose them again.</remarks>
    public HeldOutPredictions Try(Split split, bool retune, Workers workers)
    {
        ScaledCurves training = data.Of(split.Training);

        // The mean curve is part of the fit, so it too must not have seen the held-out curves.
        double[] shift = data.Standardized ? GridValues.MeanOfFilled(training, workers) : new double[point.Grid.Count];
        ScaledCurves centered = training.Map(curve => curve.Minus(shift));
        Expansion mean = new LinearSolver(centered, centered.Count, point, ridge, workers).SolveSample(Context).Mean;
        Matrix coefficients = mean.Coefficients(split.HeldOut.Features, new Workspace(workers));
        double[] meanCurve = data.AddMeanCurve(shift);
        double[][] predictions = workers.Map(coefficients.ToRows(), (row, _) => point.OnGrid(row));
        foreach (double[] prediction in predictions)
            TensorPrimitives.Add(prediction, meanCurve, prediction);
        return HeldOutPredictions.Of(split.HeldOut, predictions);
    }

    public void Refine(CurveSet curves) { }

    public Solution Solve(bool holdOut)
    {
        var solver = new LinearSolver(data.Sample, problem.Data.Count, point, ridge, Context.Workers);
        Solution solution = problem.Data.IsComplete ? solver.SolveSample(Context) : SummedFit.Run(problem, data, solver, holdOut);
        return solution with
        {
            Mean = solution.Mean with { Offset = data.MeanCurve },

            // It would keep the solver, and its functions on the whole grid, in memory while the bands are calibrated.
            Posterior = Context.Settings.Uncertainty.Kind == UncertaintyKind.Posterior ? solution.Posterior : null,
            HeldOut = !holdOut ? null : solution.HeldOut is { } streamed ? WithMeanCurve(streamed) : ByFolds(),
        };
    }

    private HeldOutPredictions ByFolds() =>
        HeldOutPredictions.Join(problem.HoldOut.FinalFolds.Select(split => Try(split, retune: false, Context.Workers)));

    private HeldOutPredictions WithMeanCurve(HeldOutPredictions predictions)
    {
        CurveSet curves = problem.HoldOut.Measured.Where(predictions.Has);
        return HeldOutPredictions.Of(curves, curves.Select(curve => data.AddMeanCurve(predictions[curve])));
    }
}
