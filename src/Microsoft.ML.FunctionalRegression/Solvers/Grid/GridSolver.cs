using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>
/// Exact KRFD: Θ = (G + λ_G I)⁻¹ (Y − M c 1ᵀ)(T + λ_T I)⁻¹. With a free constant in t, a curve's level is a regression of its
/// own on G + (λ_G / λ_M) M, and its shape one on G; otherwise <see cref="CoupledBaseline"/> finds c. Either way, two factorisations.
/// </summary>
internal sealed class GridSolver
{
    private readonly CurveSet _curves;
    private readonly GridParameters _parameters;
    private readonly PointSmoother _smoother;
    private readonly FitContext _context;
    private readonly WeightedKernel _input;
    private readonly WeightedKernel? _baseline;
    private readonly KernelSystem? _levelSystem;
    private CoupledBaseline? _coupled;
    private Matrix? _spareGram;

    public GridSolver(CurveSet curves, GridParameters parameters, PointSmoother smoother, FitContext context)
    {
        (_curves, _parameters, _smoother, _context) = (curves, parameters, smoother, context);
        _input = new WeightedKernel(new KernelBasis(parameters.Input, curves.Features), curves.RootWeights, parameters.InputRidge);
        if (parameters.Baseline is null)
            return;

        _baseline = new WeightedKernel(new KernelBasis(parameters.Baseline, curves.Features), curves.RootWeights, parameters.BaselineRidge);
        (Matrix gram, Matrix baselineGram) = _input.Basis.GramWith(_baseline.Basis, Workers);
        _spareGram = _input.Weigh(gram);
        _baseline.Weigh(baselineGram);
        Matrix Level(Matrix? spent)
        {
            Matrix sum = spent is not null ? _baseline.Gram(Workers, spent) : parameters.Standardized ? baselineGram : baselineGram.Clone(Workers);
            return sum.Combine(parameters.BaselineGain, gram, Workers).AddToDiagonal(parameters.InputRidge);
        }

        _levelSystem = new KernelSystem(Cholesky.Factor(Level, Workers), Ones);
        if (!parameters.Standardized)
            _coupled = new CoupledBaseline(gram, baselineGram, _levelSystem.Factor, parameters, smoother, Workers);
    }

    public Novelty Novelty => new(_input, _parameters.Standardized, ShapeSystem.Factor);

    private Workers Workers => _context.Workers;

    private double[]? Ones => _parameters.Standardized ? _curves.RootWeights : null;

    // Factored last, so that G's storage can be reused once the baseline term has no more need of it.
    private KernelSystem ShapeSystem => field ??= new KernelSystem(
        Cholesky.Factor(spent => (spent is null && _spareGram is { } gram ? (_coupled is null ? gram : gram.Clone(Workers)) : _input.Gram(Workers, spent)).AddToDiagonal(_input.Ridge), Workers),
        Ones);

    private HoldOut ShapeHoldOut => field ??= ShapeSystem.HoldOut(_curves.Groups, Workers);

    /// <summary>Bytes for the N × N matrices of one fit.</summary>
    public static double MemoryFor(long curveCount, bool baseline, bool standardized) => Matrix.LowerBytes(curveCount) * (!baseline ? 1.0 : standardized ? 2 : 4);

    /// <summary>May be called once.</summary>
    public Solution Solve()
    {
        Matrix values = GridValues.Weighted(_curves.HasHoles ? FillHoles() : _curves, Workers);
        Weights weights = WeightsFor(values, isLastUse: true);
        Matrix residuals = Residuals(values, weights.Main, out double[] offset);
        Matrix onBasis = weights.Main.ScaleColumns(_curves.RootWeights).Grow(values.Rows, _curves.Count + 1);
        onBasis.SetColumn(_curves.Count, weights.Constants);
        Expansion mean = _smoother.Expand(Basis.Of(_input.Basis, constant: true), onBasis, _baseline?.Basis, [.. weights.Baseline.Zip(_curves.RootWeights, (c, root) => c * root)]);
        (WeightedKernel input, WeightedKernel point, WeightedKernel? baseline) = (_input, _smoother.Kernel, _baseline);
        return new Solution(mean with { Offset = offset }, residuals.Dot(residuals), _curves.ObservationCount, noiseVariance =>
            new SeparablePosterior(noiseVariance, new WeightSpread(input), new WeightSpread(point), baseline is null ? null : new WeightSpread(baseline), point.Basis.Count));
    }

    /// <summary>In closed form, for curves without holes. It is exact, except that the paper's coupled baseline is taken as the free one.</summary>
    public HeldOutCurve[] HeldOutErrors()
    {
        Matrix values = GridValues.Weighted(_curves, Workers), level = Matrix.FromRows(values.MeanRow(), _curves.Count);
        if (_levelSystem is not null)
            values.AddToRows(level.Row(0), -1);
        ShapeSystem.Solve(values, Workers);
        Matrix errors = ShapeHoldOut.Errors(values);
        if (_levelSystem is not null)
        {
            _levelSystem.Solve(level, Workers);
            errors.AddToRows(_levelSystem.HoldOut(_curves.Groups, Workers).Errors(level).Row(0));
        }

        errors = GridValues.AfterSmoothing(GridValues.HeldOutTargets(_curves, _parameters.Standardized, Workers), errors, _smoother.Matrix, Workers);
        errors = errors.ScaleColumns([.. _curves.RootWeights.Select(root => 1 / root)]).Transpose(Workers);
        return [.. _curves.Select((curve, i) => new HeldOutCurve(curve, errors.Row(i)))];
    }

    public double[] HeldOutNovelties() => ShapeHoldOut.Novelties(_input, Workers);

    /// <summary>The curves with the values in their holes that make this fit ignore them.</summary>
    public CurveSet FillHoles()
    {
        // 1 − A_ii, the share of a curve that the other curves decide.
        double[] unexplained = [.. ShapeSystem.HoldOut([.. Interval.Parts(_curves.Count, 1)], Workers).Novelties(_input, Workers)
            .Select((novelty, i) => _input.Ridge / (_input.Ridge + novelty * _curves[i].Weight))];
        return HoleFiller.Fill(
            _curves, values => Residuals(values, WeightsFor(values, isLastUse: false).Main, out _), _context, (curve, j, k) => (j == k ? 1 : 0) - (1 - unexplained[curve]) * _smoother.Matrix[j, k]);
    }

    /// <summary>Takes the baseline's part out of the values, in place, and solves for the rest.</summary>
    private Weights WeightsFor(Matrix values, bool isLastUse)
    {
        double[] level = new double[_curves.Count], baseline = level;
        double levelConstant = 0;
        if (_coupled is not null)
        {
            (baseline, double[] shift) = _coupled.Solve(values);
            values.AddToRows(shift, -1);
            _coupled = isLastUse ? null : _coupled;
        }
        else if (_levelSystem is not null)
        {
            double[] levels = values.MeanRow();
            values.AddToRows(levels, -1);
            levelConstant = _levelSystem.Solve(levels, out level);
            baseline = [.. level.Select(weight => _parameters.BaselineGain * weight)];
        }

        Matrix main = values.Clone(Workers);
        double[] constants = [.. ShapeSystem.Solve(main, Workers).Select(constant => constant + levelConstant)];
        return new Weights(main.AddToRows(level), constants, baseline);
    }

    // One row a curve. The fitted values before smoothing are y − λα. A standardised model has a free offset at each
    // point, which takes up whatever the holes hid of the mean curve.
    private Matrix Residuals(Matrix values, Matrix weights, out double[] offset)
    {
        Matrix residuals = values.Transpose(Workers).Add(_smoother.Smooth(values.Add(weights, -_input.Ridge).Transpose(Workers)), -1);
        double total = _curves.Sum(curve => curve.Weight);
        offset = Ones is { } ones ? [.. Product.CombineRows(residuals, ones).Select(sum => sum / total)] : new double[values.Rows];
        return residuals.AddOuter(_curves.RootWeights, offset, -1);
    }

    private sealed record Weights(Matrix Main, double[] Constants, double[] Baseline);
}
