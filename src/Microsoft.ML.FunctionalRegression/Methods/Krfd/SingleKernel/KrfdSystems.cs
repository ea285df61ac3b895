namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// KRFD's matrices over the curves, factorised. The curves' shapes are a regression on G + λ_G I. With a baseline and a free constant
/// in t, their levels are one of their own, on G + (λ_G / λ_M) M + λ_G I. Otherwise the baseline's weights are found by iteration.
/// </summary>
internal sealed record KrfdSystems
{
    public required ScaledCurves Curves { get; init; }

    public required KrfdKernels Kernels { get; init; }

    public required WeightedKernel Input { get; init; }

    public required WeightedKernel? Baseline { get; init; }

    public required KernelSystem Main { get; init; }

    /// <summary>Null without a baseline, and where <see cref="BaselineGram"/> takes its place.</summary>
    public KernelSystem? Level { get; init; }

    /// <summary>G, which the paper's coupled baseline goes on reading.</summary>
    public Matrix? Gram { get; init; }

    /// <summary>M, where iterating on it is quicker than a second factorisation.</summary>
    public Matrix? BaselineGram { get; init; }

    public bool HasClosedForm => BaselineGram is null;

    /// <summary>Bytes for one fit's N × N triangles, and its copies of the features and values.</summary>
    public static double MemoryFor(long curves, int features, double points, int triangles) =>
        (double)triangles * Matrix.LowerBytes(curves) + sizeof(double) * curves * (3 * features + 12 * points);

    /// <param name="curves">The training curves.</param>
    /// <param name="kernels">The hyperparameters.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="iterateWith">If given, the baseline's factorisation is skipped where a trial shows iteration to be quicker.</param>
    public static KrfdSystems Factor(ScaledCurves curves, KrfdKernels kernels, Workers workers, PointSmoother? iterateWith = null)
    {
        (WeightedKernel input, WeightedKernel? baseline) = kernels.On(curves);
        double[]? ones = kernels.Standardized ? curves.RootWeights : null;

        // Each factor takes over a Gram matrix's storage, so that a fit holds two triangles.
        KernelSystem FactorInPlace(Matrix gram, Func<Matrix, Matrix> rebuild) =>
            new(Cholesky.Factor(spent => (spent is { } storage ? rebuild(storage) : gram).AddToDiagonal(input.Ridge), workers), ones);
        KrfdSystems WithMain(Matrix gram) =>
            new()
            {
                Curves = curves,
                Kernels = kernels,
                Input = input,
                Baseline = baseline,
                Main = FactorInPlace(gram, storage => input.Gram(workers, storage)),
            };

        if (baseline is null)
            return WithMain(input.Gram(workers));

        (Matrix inputGram, Matrix baselineGram) = input.Basis.GramWith(baseline.Basis, workers);
        input.Weigh(inputGram);
        baseline.Weigh(baselineGram);
        if (iterateWith is not null && UnfactoredBaseline.IsWorthTrying(inputGram, baselineGram, curves, kernels, iterateWith, workers))
            return WithMain(inputGram) with { BaselineGram = baselineGram };

        KernelSystem level = FactorInPlace(baselineGram.Combine(kernels.BaselineRatio, inputGram, workers), storage =>
            baseline.Gram(workers, storage).Combine(kernels.BaselineRatio, inputGram, workers)
        );
        Matrix? keptGram = kernels.Standardized ? null : inputGram.Clone(workers);
        return WithMain(inputGram) with { Level = level, Gram = keptGram };
    }

    /// <summary>The systems of the first curves alone, which are the corners of these. Only for an unfactored baseline.</summary>
    public KrfdSystems Leading(ScaledCurves first)
    {
        (WeightedKernel input, WeightedKernel? baseline) = Kernels.On(first);
        return new KrfdSystems
        {
            Curves = first,
            Kernels = Kernels,
            Input = input,
            Baseline = baseline,
            Main = new KernelSystem(Main.Factor.Leading(first.Count), Kernels.Standardized ? first.RootWeights : null),
            BaselineGram = BaselineGram?.Leading(first.Count, first.Count),
        };
    }

    /// <summary>
    /// Predicts each of the last groups from all the other curves, before smoothing, with one row a curve. The curves have no holes.
    /// It is exact, except that the paper's coupled baseline is taken as the free one.
    /// </summary>
    public Matrix PredictHeldOut(Interval[] groups, Workers workers)
    {
        Matrix values = GridValues.Weighted(Curves, workers);
        if (Level is null)
            return Main.PredictHeldOut(values, groups, Curves.RootWeights, workers);

        double[] levels = values.MeanRow();
        Matrix shapes = Main.PredictHeldOut(values.AddToRows(levels, -1), groups, Curves.RootWeights, workers);
        double[] predictedLevels = Level
            .PredictHeldOut(Matrix.FromRows(levels, levels.Length), groups, Curves.RootWeights, workers)
            .Column(0);
        return shapes.AddOuter(predictedLevels, MatrixArithmetic.Repeat(1, shapes.Columns));
    }
}
