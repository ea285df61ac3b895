using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// KRFD on inducing inputs (Nyström). The summed features are φ(x), then the constant if there is one, then the baseline's ψ(x).
/// </summary>
internal sealed class LowRankKrfdSolver : ISummedSolver<GridSums>
{
    private readonly KrfdKernels _kernels;
    private readonly PointSmoother _smoother;
    private readonly MeanCurveSmoother _meanCurve;
    private readonly OwnCurveImputer _imputer;
    private readonly Workspace _workspace;
    private readonly InducingFeatures _input;
    private readonly InducingFeatures? _baseline;

    public LowRankKrfdSolver(
        Matrix inducing,
        Matrix baselineInducing,
        KrfdKernels kernels,
        PointSmoother smoother,
        ScaledData data,
        Workers workers
    )
    {
        _kernels = kernels;
        _smoother = smoother;
        _meanCurve = new MeanCurveSmoother(data, smoother, workers);
        _imputer = data.Imputer;
        _workspace = new Workspace(workers);
        _input = new InducingFeatures(kernels.Input, kernels.InputRidge, inducing, data.Source.Count, workers);
        if (kernels.Baseline is not null)
            _baseline = new InducingFeatures(kernels.Baseline, kernels.BaselineRidge, baselineInducing, 0, workers);
    }

    private Workers Workers => _workspace.Workers;

    private int MainWidth => _input.Count + (_kernels.Standardized ? 1 : 0);

    private int Width => MainWidth + (_baseline?.Count ?? 0);

    /// <summary>Bytes for the whitening factors, each fold's sums, their factor, and one block with the coefficients.</summary>
    public static double MemoryFor(long width, double points, int folds, long curves) =>
        (3.0 + folds + (InducingFeatures.MayWhitenSums(curves, width) ? InducingFeatures.TrianglesToWhitenSums : 0))
            * Matrix.LowerBytes(width)
        + sizeof(double) * ((2 * width + 3 * points) * SummedFit.BlockSize + (6 + folds) * width * points);

    public GridSums NewSums() => new(Width, _smoother.Grid.Count);

    public void Add(GridSums sums, ScaledCurves block)
    {
        _workspace.InUse = 0;
        Matrix x = block.WriteFeatures(_workspace.Take(block.Count, block.FeatureCount));
        Matrix features = _workspace.Take(x, Width);
        _input.Evaluate(x, features.Leading(x.Rows, _input.Count), _workspace);
        if (_kernels.Standardized)
            features.SetColumn(_input.Count, MatrixArithmetic.Repeat(1, x.Rows));
        if (_baseline is not null)
            features.SetColumns(MainWidth, _baseline.Evaluate(x, _workspace.Take(x, _baseline.Count), _workspace));
        sums.Add(block, features, _imputer, _workspace);
    }

    public Solution Solve(GridSums sums)
    {
        sums = _input.Finish(sums, Workers);
        double kept = Math.Sqrt(Math.Max(1 - _smoother.LostLevel, 1e-200));
        Cholesky factor = Cholesky.Factor(_ => NormalMatrix(sums, kept), Workers);

        // The baseline's weights d follow from the levels alone. Z = Y − Ψd1ᵀ is what is left for the main term.
        double[] levels = sums.Cross.MeanRow();
        var padded = new double[Width];
        if (_baseline is not null)
        {
            double[] smoothed = Product.CombineRows(sums.Cross, _smoother.LevelWeights);
            factor
                .Solve([.. levels.Select((level, i) => i < MainWidth ? smoothed[i] / kept : level)])
                .AsSpan(MainWidth)
                .CopyTo(padded.AsSpan(MainWidth));
        }

        double[] overlap = Product.ApplySymmetric(sums.Gram, padded, Workers);
        int gridSize = _smoother.Grid.Count;
        Matrix cross = sums.Cross.Leading(gridSize, MainWidth).Clone().AddToRows(overlap, -1);
        Matrix weights = factor.Leading(MainWidth).Solve(cross.Clone(), Workers);
        double left =
            sums.SquaredValues
            + gridSize * (TensorPrimitives.Dot<double>(padded, overlap) - 2 * TensorPrimitives.Dot<double>(padded, levels));
        double squaredResidual = left - Explained(cross, weights);

        Matrix onBasis = _input.ToKernelWeights(weights, Workers);
        double[] baselineWeights = _baseline is null
            ? []
            : _baseline.Whitening.Backward(Matrix.Vector(padded.AsSpan(MainWidth)), Workers).Values.ToArray();
        Basis input = Basis.Of(_input.Kernel.Basis, constant: true);
        Expansion deviations = _smoother.Expand(input, onBasis, _baseline?.Kernel.Basis, baselineWeights, Workers);
        return new Solution(_meanCurve.AddTo(deviations, Workers), Math.Max(0, squaredResidual), sums.ObservationCount)
        {
            Posterior = _smoother is KernelSmoother dense ? noiseVariance => Posterior(noiseVariance, sums, factor, dense) : null,
        };
    }

    private SeparablePosterior Posterior(double noiseVariance, GridSums sums, Cholesky factor, KernelSmoother smoother)
    {
        Matrix BaselineBlock() => sums.Gram.DiagonalBlock(new Interval(MainWidth, Width)).AddToDiagonal(_kernels.BaselineRidge);

        var input = new WeightCovariance(_input.Kernel, factor.Leading(_input.Count));
        WeightCovariance? baseline = _baseline is null ? null : new(_baseline.Kernel, Cholesky.Factor(_ => BaselineBlock(), Workers));
        return new SeparablePosterior(noiseVariance, input, new WeightCovariance(smoother.Kernel), baseline, smoother.Grid.Count);
    }

    // Scaling the block between φ and ψ by √(1 − κ) makes the paper's coupled equations symmetric.
    private Matrix NormalMatrix(GridSums sums, double kept)
    {
        Matrix normal = sums.Gram.Clone(Workers);
        for (int i = 0; i < _input.Count; i++)
            normal[i, i] += _kernels.InputRidge;
        for (int i = MainWidth; i < Width; i++)
        {
            normal[i, i] += _kernels.BaselineRidge;
            for (int j = 0; j < MainWidth; j++)
                normal[i, j] *= kept;
        }

        return normal;
    }

    // |Z|² − |Z − ΦWB|², using ΦᵀΦW = ΦᵀZ − λW so that the sums need no further product.
    private double Explained(Matrix cross, Matrix weights)
    {
        double[] ridges = [.. Enumerable.Range(0, MainWidth).Select(i => i < _input.Count ? _kernels.InputRidge : 0)];
        Matrix smoothed = _smoother.Smooth(weights.Transpose(), Workers);
        Matrix fitted = _smoother.Smooth(cross.Clone().Add(weights.Clone().ScaleColumns(ridges), -1).Transpose(), Workers);
        return 2 * cross.Transpose().Dot(smoothed) - fitted.Dot(smoothed);
    }
}
