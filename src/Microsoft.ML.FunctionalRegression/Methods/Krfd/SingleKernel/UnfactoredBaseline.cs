namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// The baseline weights without a second factorisation: GMRES on λ_M c + (κI + (1 − κ) λ_G P) M c = ȳ − w + λ_G P w, where P solves
/// with the input kernel. That is quick when the two kernels are alike, which a trial on a corner of the problem tells.
/// </summary>
internal sealed class UnfactoredBaseline(
    KernelSystem input,
    Matrix baselineGram,
    KrfdKernels parameters,
    PointSmoother smoother,
    Workers workers
)
{
    private const double Tolerance = 1e-11;
    private const int TrialShare = 8;

    // A factorisation of N rows costs as much as N / 250 iterations, and the paper's coupling needs some of its own on top.
    private const int RowsPerIteration = 250;
    private const int CouplingIterations = 30;

    public static bool IsWorthTrying(
        Matrix gram,
        Matrix baselineGram,
        ScaledCurves curves,
        KrfdKernels parameters,
        PointSmoother smoother,
        Workers workers
    )
    {
        int order = gram.Rows / TrialShare;
        var corner = new KernelSystem(
            Cholesky.Factor(_ => gram.Leading(order, order).Clone().AddToDiagonal(parameters.InputRidge), workers),
            parameters.Standardized ? curves.RootWeights[..order] : null
        );
        var trial = new UnfactoredBaseline(corner, baselineGram.Leading(order, order), parameters, smoother, workers);
        Matrix values = GridValues.Weighted(curves.Subset(Enumerable.Range(0, order)), workers);
        return trial.TrySolve(values, BreakEven(gram.Rows, parameters) * 2 / 3) is not null;
    }

    /// <summary>The iterations that cost as much as the factored route.</summary>
    public static int BreakEven(int order, KrfdKernels parameters) =>
        order / RowsPerIteration + (parameters.Standardized ? 0 : CouplingIterations);

    /// <returns>c and M c, or null if that many iterations were not enough.</returns>
    public (double[] Weights, double[] Shift)? TrySolve(Matrix valuesByPoint, int iterations)
    {
        double[] levels = valuesByPoint.MeanRow();
        double[] smoothed = Product.CombineRows(valuesByPoint, smoother.LevelWeights);
        input.Solve(smoothed, out double[] solved, workers);
        IterationResult result = Gmres.Solve(
            Apply,
            [.. levels.Select((level, i) => level - smoothed[i] + parameters.InputRidge * solved[i])],
            Tolerance,
            iterations
        );
        return result.Converged ? (result.Solution, Product.ApplySymmetric(baselineGram, result.Solution, workers)) : null;
    }

    private double[] Apply(double[] weights)
    {
        double[] shift = Product.ApplySymmetric(baselineGram, weights, workers);
        input.Solve(shift, out double[] solved, workers);
        double lost = smoother.LostLevel;
        return
        [
            .. weights.Select(
                (weight, i) => parameters.BaselineRidge * weight + lost * shift[i] + (1 - lost) * parameters.InputRidge * solved[i]
            ),
        ];
    }
}
