using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Tests.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Validation;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

public class KrfdSolverTests
{
    private static readonly GeneratedCurves Train = GeneratedCurves.Sines(26, 1, 6).Weighted();
    private static readonly GeneratedCurves Test = GeneratedCurves.Sines(4, 2, 6);
    private static readonly FitContext Context = new(new FitSettings { Kind = CurveModelKind.Krfd });

    private static readonly KernelOptions InputKernel = new(KernelKind.Matern32, 1, 2, 1, 3, 2);
    private static readonly KernelOptions BaselineKernel = new(KernelKind.Laplacian, 4);
    private static readonly KernelOptions PointKernel = new(KernelKind.Matern52, 0.9);

    private static readonly CurveHyperparameters Paper = new()
    {
        Standardize = false,
        InputKernel = new(KernelKind.Matern32, 0.5, 0.6, 0.7, 1, 1),
        PointKernel = new(KernelKind.Laplacian, 0.8),
        BaselineKernel = new(KernelKind.Laplacian, 2),
        InputRidge = 0.05,
        PointRidge = 0.1,
        BaselineRidge = 0.02,
    };

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.3)]
    public void Weights_and_holes_give_the_dense_solution(double holes)
    {
        GeneratedCurves train = Train.WithHoles(holes);
        Dense.AssertClose(
            Formulas.Krfd(train, Paper, Test.Features()),
            Test.Score(train.Fit(settings => settings with { Given = Paper })).Means,
            1e-8
        );
    }

    [Fact]
    public void Free_constants_are_the_limit_of_large_constant_kernels()
    {
        ScaledCurves curves = Train.Scaled().Sample;
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(curves, standardized: true, baseline: true);
        DenseMatrix features = curves.Features.ToDense();
        double[][] x = features.ToRowArrays();
        double[][] grid = curves.Grid.Points.ToRows();
        DenseMatrix noise = DenseMatrix.Build.DenseOfDiagonalArray([.. curves.Select(curve => 1 / curve.Weight)]);
        DenseMatrix y = curves.ValuesByCurve().ToDense();
        DenseMatrix g = Formulas.Gram(InputKernel, x, x) + 0.06 * features.TransposeAndMultiply(features) + 1e6;
        DenseMatrix m = Formulas.Gram(BaselineKernel, x, x);
        DenseMatrix t = Formulas.Gram(PointKernel, grid, grid) + 1e6;

        DenseMatrix a = g * (g + kernels.InputRidge * noise).Inverse();
        DenseMatrix b = (t + smoother.Ridge * Formulas.Identity(6)).Solve(t);
        DenseMatrix ones = Formulas.Ones(6);
        double keptLevel = (ones.Transpose() * b * ones)[0, 0] / 6;
        DenseMatrix c = (m + kernels.BaselineRidge * noise - keptLevel * a * m).Solve((y - a * y * b) * ones / 6);
        DenseMatrix shift = m * c * ones.Transpose();
        DenseMatrix expected = a * (y - shift) * b + shift;

        Solution solution = Solve(curves, kernels, smoother);
        Dense.AssertClose(expected, Predict(solution, curves), 1e-5);
        double residual = (y - expected).TransposeThisAndMultiply(noise.Inverse() * (y - expected)).Trace();
        Dense.AssertClose([residual], [solution.SquaredResidual], 1e-4);
    }

    [Fact]
    public void A_standardised_fit_with_holes_is_the_fit_to_its_own_predictions_there()
    {
        ScaledCurves curves = Train.WithHoles(0.3).Scaled().Sample;
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(curves, standardized: true, baseline: true);
        Matrix withHoles = Predict(Solve(curves, kernels, smoother), curves);
        Curve Fill(Curve curve, int i) => curve.With([.. curve.Values.Select((value, j) => double.IsNaN(value) ? withHoles[i, j] : value)]);
        var filled = new ScaledCurves([.. curves.Select(Fill)], curves.Grid);
        Dense.AssertClose(withHoles.ToDense(), Predict(Solve(filled, kernels, smoother), filled), 1e-8);
    }

    [Fact]
    public void The_posterior_is_wider_where_the_grid_has_holes()
    {
        GeneratedCurves gappy = Train.Map((row, i) => i < 2 ? row : row with { Values = [.. row.Values[..5], double.NaN] });
        double[] VariancesOverNoise(GeneratedCurves train)
        {
            UncertaintySettings posterior = new() { Kind = UncertaintyKind.Posterior, IncludeNoise = false };
            CurveModel model = train.Fit(settings => settings with { Given = Paper, Uncertainty = posterior });
            return [.. Test.Score(model).Variances.Take(6).Select(variance => variance / model.NoiseVariance)];
        }

        double[] growth = [.. VariancesOverNoise(gappy).Zip(VariancesOverNoise(Train), (with, without) => with / without)];
        Assert.InRange(growth[5], 2, 30);
        Assert.InRange(growth[0], 0.9, 1.2);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, false)]
    public void Closed_form_predictions_equal_real_refits(bool standardized, bool baseline)
    {
        ScaledData data = Train.Scaled(standardized);
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(data.Sample, standardized, baseline);
        var meanCurve = new MeanCurveSmoother(data, smoother, Workers.All);
        ScaledSplit tail = Split.Folds(data.Sample, 2)[0].On(data);
        Matrix unsmoothed = KrfdSystems.Factor(tail.All, kernels, Workers.All).PredictHeldOut(tail.HeldOutGroups, Workers.All);
        HeldOutPredictions closed = meanCurve.AddTo(smoother.Smooth(unsmoothed, Workers.All), tail, Workers.All);
        foreach (int group in tail.HeldOut.Select(curve => curve.Group).Distinct())
        {
            ScaledSplit split = Split.Of(data.Sample, curve => curve.Group == group).On(data);
            Expansion refit = meanCurve.AddTo(Solve(split.Training, kernels, smoother).Mean, Workers.All);
            IEnumerable<double> expected = refit.Predict(split.HeldOut, Workers.All).SelectMany(row => row);
            Dense.AssertClose(expected, split.HeldOut.SelectMany(curve => closed[curve]), 1e-9);
        }
    }

    [Fact]
    public void The_direct_baseline_solve_takes_over_from_a_stalled_iteration()
    {
        ScaledCurves curves = Train.Scaled(standardize: false).Sample;
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(curves, standardized: false, baseline: true);
        (Matrix g, Matrix m) = kernels.Input.On(curves.Features).GramWith(kernels.Baseline.On(curves.Features), Workers.All);
        Cholesky level = Cholesky.TryFactor(g.Clone().Add(m, kernels.BaselineRatio).AddToDiagonal(kernels.InputRidge), Workers.All);
        double[] Weights(int iterations) =>
            new CoupledBaseline(g, () => m, level, kernels, smoother, Workers.All)
                .Solve(curves.ValuesByPoint(Workers.All), iterations)
                .Weights;
        Dense.AssertClose(Weights(100), Weights(1), 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_baseline_without_its_own_factor_equals_the_factored_one_also_on_the_leading_curves(bool standardized)
    {
        ScaledCurves curves = GeneratedCurves.Sines(standardized ? 2700 : 100, 3, 6).Weighted().Scaled(standardized).Sample;
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(curves, standardized, baseline: true);
        kernels = kernels with { Baseline = kernels.Input, BaselineRidge = standardized ? 2 : 0.05 };
        KrfdSystems unfactored = KrfdSystems.Factor(curves, kernels, Workers.All, iterateWith: smoother);
        Assert.Null(unfactored.Level);

        ScaledCurves queries = curves.EvenSubset(20);
        foreach (ScaledCurves first in new[] { curves, curves.Subset(Enumerable.Range(0, 70)) })
        {
            Solution iterated = new KrfdSolver(unfactored.Leading(first), smoother, new(first, Workers.All), Context, Workers.All).Solve();
            Dense.AssertClose(Predict(Solve(first, kernels, smoother), queries).ToDense(), Predict(iterated, queries), 1e-9);
        }
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Low_rank_with_every_input_inducing_is_the_exact_model_and_shards_add_up(bool standardized, bool baseline)
    {
        ScaledData data = Train.Scaled(standardized);
        ScaledCurves curves = data.Sample;
        (KrfdKernels kernels, KernelSmoother smoother) = SetUp(curves, standardized, baseline);
        var solver = new LowRankKrfdSolver(curves.Features, curves.Features, kernels, smoother, data, Workers.All);
        ScaledSplit shards = Split.Folds(curves, 3)[0].On(data);
        GridSums merged = solver.Sum(shards.Training);
        merged.Merge(solver.Sum(shards.HeldOut));
        Dense.AssertClose(solver.Sum(curves).Gram.ToDense(), merged.Gram);
        Dense.AssertClose(solver.Sum(curves).Cross.ToDense(), merged.Cross);

        Solution exact = Solve(curves, kernels, smoother);
        exact = exact with { Mean = new MeanCurveSmoother(data, smoother, Workers.All).AddTo(exact.Mean, Workers.All) };
        Solution lowRank = solver.Solve(merged);
        ScaledCurves queries = Test.Scaled(standardized).Sample;
        Dense.AssertClose(Predict(exact, queries).ToDense(), Predict(lowRank, queries), 1e-8);
        Dense.AssertClose([exact.SquaredResidual, exact.ObservationCount], [lowRank.SquaredResidual, lowRank.ObservationCount], 1e-9);
    }

    [Theory]
    [InlineData(KernelKind.Gaussian, 2, 1e-3)]
    [InlineData(KernelKind.Laplacian, 4, 1e-2)]
    public void Whitening_the_sums_in_part_equals_whitening_every_row(KernelKind kind, double scale, double ridge)
    {
        ScaledData data = GeneratedCurves.Sines(5000, 4, 6).Scaled();
        Matrix inducing = InducingInputs.Choose(data.Sample, 400);
        Matrix Gram(int curveCount, bool isPartial)
        {
            var features = new InducingFeatures(DistanceKernel.Isotropic(kind, scale, 5), ridge, inducing, curveCount, Workers.All);
            Assert.Equal(isPartial, features.IsPartial);
            var workspace = new Workspace(Workers.All);
            var sums = new GridSums(400, 6);
            sums.Add(data.Sample, features.Evaluate(data.Sample.Features, new Matrix(5000, 400), workspace), data.Imputer, workspace);
            return features.Finish(sums, Workers.All).Gram;
        }

        DenseMatrix difference = Gram(5000, isPartial: true).ToDense() - Gram(0, isPartial: false).ToDense();
        Assert.InRange(difference.Enumerate().Max(Math.Abs), 0, 1e-3 * ridge);
    }

    [Theory]
    [InlineData(23)]
    [InlineData(51)]
    [InlineData(FitPlan.ManyPoints + 3)]
    public void Grids_of_any_length_give_the_dense_solution(int points)
    {
        GeneratedCurves train = GeneratedCurves.Sines(5, 1, points);
        GeneratedCurves test = GeneratedCurves.Sines(4, 2, points);
        Dense.AssertClose(
            Formulas.Krfd(train, Paper, test.Features()),
            test.Score(train.Fit(settings => settings with { Given = Paper })).Means,
            1e-8
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_line_smoother_is_kernel_ridge_regression_with_a_free_constant(bool isTwice)
    {
        double[] points = [0.9, 0, 0.1, 0.15, 2, 0.5, 0.5, 1.4];
        var smoother = new NodeSmoother(new Nodes(Matrix.FromRows(points, 1)), new Smoothing(1.3, isTwice));
        DenseMatrix t = Formulas.Gram(smoother.Options, points.AsPoints(), points.AsPoints()) + 1e6;
        DenseMatrix curves = Dense.Random(30, points.Length, 1);
        DenseMatrix once = (t + smoother.Ridge * Formulas.Identity(points.Length)).Solve(t);
        DenseMatrix expected = curves * (isTwice ? 2 * once - once * once : once);
        Dense.AssertClose(expected, smoother.Smooth(curves.Ours(), Workers.All), 1e-5);
    }

    private static (KrfdKernels, KernelSmoother) SetUp(ScaledCurves curves, bool standardized, bool baseline)
    {
        Kernel input = new DistanceKernel(KernelKind.Matern32, [.. InputKernel.Scale]).PlusLinear(0.3);
        Kernel? level = baseline ? DistanceKernel.Isotropic(KernelKind.Laplacian, BaselineKernel.Scale[0], 5) : null;
        Kernel point = DistanceKernel.Isotropic(KernelKind.Matern52, PointKernel.Scale[0], 1);
        var smoother = new KernelSmoother(PointKernel, point, 0.1, curves.Grid, standardized, Workers.All);
        return (new KrfdKernels(input, 0.05, level, 0.02, standardized), smoother);
    }

    private static Solution Solve(ScaledCurves curves, KrfdKernels kernels, PointSmoother smoother) =>
        new KrfdSolver(KrfdSystems.Factor(curves, kernels, Workers.All), smoother, new(curves, Workers.All), Context, Workers.All).Solve();

    private static Matrix Predict(Solution solution, ScaledCurves curves) =>
        Matrix.FromRows(solution.Mean.Predict(new ScaledCurves([.. curves], solution.Mean.Nodes), Workers.All));
}
