namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Exact KRFD, Θ = (G + λ_G I)⁻¹ (Y − M c 1ᵀ)(T + λ_T I)⁻¹, from the factorised systems.</summary>
internal sealed class KrfdSolver(KrfdSystems systems, PointSmoother smoother, OwnCurveImputer imputer, FitContext context, Workers workers)
{
    private readonly ScaledCurves _curves = systems.Curves;
    private readonly KrfdKernels _kernels = systems.Kernels;

    private CoupledBaseline? Coupled =>
        field ??= systems is { Gram: { } gram, Baseline: { } baseline, Level: { } level }
            ? new CoupledBaseline(gram, () => baseline.Gram(workers), level.Factor, _kernels, smoother, workers)
            : null;

    /// <summary>With a free constant, the mean predicts deviations from the mean curve.</summary>
    public Solution Solve()
    {
        Matrix values = GridValues.Weighted(FillHoles(), workers);
        if (WeightsFor(values) is not { } weights)
            return new KrfdSolver(KrfdSystems.Factor(_curves, _kernels, workers), smoother, imputer, context, workers).Solve();

        Matrix residuals = Residuals(values, weights.Main, out double[] offset);
        Matrix onBasis = weights.Main.ScaleColumns(_curves.RootWeights).Grow(values.Rows, _curves.Count + 1);
        onBasis.SetColumn(_curves.Count, weights.Constants);
        double[] baselineWeights = [.. weights.Baseline.Zip(_curves.RootWeights, (weight, root) => weight * root)];
        Basis input = Basis.Of(systems.Input.Basis, constant: true);
        Expansion mean = smoother.Expand(input, onBasis, systems.Baseline?.Basis, baselineWeights, workers) with { Offset = offset };
        return new Solution(mean, residuals.Dot(residuals), _curves.ObservationCount, Posterior());
    }

    /// <summary>
    /// The curves with the values in their holes that make this fit ignore them. With many points there is no
    /// preconditioner, so they are only approached.
    /// </summary>
    public ScaledCurves FillHoles()
    {
        if (!_curves.HasHoles)
            return _curves;

        Matrix ResidualsOf(Matrix values) =>
            Residuals(values, (WeightsFor(values) ?? throw new InvalidOperationException("Holes need a factor.")).Main, out _);
        if (smoother is not KernelSmoother dense)
            return HoleFiller.Fill(_curves, imputer, ResidualsOf, context, isRough: true);

        // 1 − A_ii, the share of a curve that the other curves decide.
        double[] novelties = systems.Main.LeaveGroupOut([.. Interval.Chunks(_curves.Count, 1)], workers).Novelties(systems.Input, workers);
        double[] unexplained =
        [
            .. novelties.Select((novelty, i) => _kernels.InputRidge / (_kernels.InputRidge + novelty * _curves[i].Weight)),
        ];
        return HoleFiller.Fill(
            _curves,
            imputer,
            ResidualsOf,
            context,
            (curve, j, k) => (j == k ? 1 : 0) - (1 - unexplained[curve]) * dense.Matrix[j, k]
        );
    }

    // A hole is no measurement, so a curve counts for the share of the grid that it covers.
    private Func<double, Uncertainty>? Posterior()
    {
        if (smoother is not KernelSmoother dense)
            return null;

        int gridSize = dense.Grid.Count;
        double[] roots =
        [
            .. _curves.Select(curve => Math.Sqrt(curve.Weight * (gridSize - OwnCurveImputer.Holes(curve).Length) / gridSize)),
        ];
        WeightedKernel point = dense.Kernel;
        if (_curves.HasHoles)
        {
            double[] shares = GridValues.Measured(_curves).Transpose().MeanRow();
            double overall = shares.Average();
            point = new WeightedKernel(
                point.Basis,
                Array.ConvertAll(shares, share => Math.Sqrt(Math.Max(share, 1e-9) / overall)),
                point.Ridge
            );
        }

        var input = new WeightCovariance(new WeightedKernel(systems.Input.Basis, roots, _kernels.InputRidge));
        WeightCovariance? baseline = systems.Baseline is { } kernel ? new(new WeightedKernel(kernel.Basis, roots, kernel.Ridge)) : null;
        return noiseVariance => new SeparablePosterior(noiseVariance, input, new WeightCovariance(point), baseline, gridSize);
    }

    /// <summary>Takes the baseline's part out of the values, in place, and solves for the rest. Null if iteration fails to.</summary>
    private Weights? WeightsFor(Matrix values)
    {
        var level = new double[_curves.Count];
        double[] baseline = level;
        double levelConstant = 0;
        if (systems.BaselineGram is { } baselineGram)
        {
            var unfactored = new UnfactoredBaseline(systems.Main, baselineGram, _kernels, smoother, workers);
            if (unfactored.TrySolve(values, 2 * UnfactoredBaseline.BreakEven(_curves.Count, _kernels)) is not { } found)
                return null;
            baseline = found.Weights;
            values.AddToRows(found.Shift, -1);
        }
        else if (Coupled is { } coupled)
        {
            (baseline, double[] shift) = coupled.Solve(values);
            values.AddToRows(shift, -1);
        }
        else if (systems.Level is { } levelSystem)
        {
            double[] levels = values.MeanRow();
            values.AddToRows(levels, -1);
            levelConstant = levelSystem.Solve(levels, out level);
            baseline = Array.ConvertAll(level, weight => _kernels.BaselineRatio * weight);
        }

        Matrix main = values.Clone(workers);
        double[] constants = Array.ConvertAll(systems.Main.Solve(main, workers), constant => constant + levelConstant);
        return new Weights(main.AddToRows(level), constants, baseline);
    }

    // One row a curve. The fitted values before smoothing are y − λα. A standardised model has a free offset at each point, which
    // takes up whatever the holes hid of the mean curve.
    private Matrix Residuals(Matrix values, Matrix weights, out double[] offset)
    {
        Matrix residuals = values.Transpose(workers);
        residuals.Add(smoother.Smooth(values.Add(weights, -_kernels.InputRidge).Transpose(workers), workers), -1);
        double total = _curves.Sum(curve => curve.Weight);
        offset = _kernels.Standardized
            ? Array.ConvertAll(Product.CombineRows(residuals, _curves.RootWeights), sum => sum / total)
            : new double[values.Rows];
        return residuals.AddOuter(_curves.RootWeights, offset, -1);
    }

    private sealed record Weights(Matrix Main, double[] Constants, double[] Baseline);
}
