using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Tests.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Validation;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

public class IrregularSolverTests
{
    private static readonly GeneratedCurves Train = GeneratedCurves.Sines(14, 1, null).Weighted();
    private static readonly GeneratedCurves Test = GeneratedCurves.Sines(2, 2, null);

    private static readonly CurveHyperparameters Given = new()
    {
        Standardize = false,
        InputKernel = new(KernelKind.Gaussian, 0.7),
        PointKernel = new(KernelKind.Matern32, 0.5),
        Ridge = 0.03,
        Centers = [0, 0.4, 0.9, 1.5, 2],
        CurveNoiseRatio = 2,
        CurveNoiseScale = 0.8,
    };

    // With 70 weights and more observations than that, the automatic choice solves from sums.
    [Theory]
    [InlineData(SparseSolverKind.Automatic)]
    [InlineData(SparseSolverKind.Exact)]
    [InlineData(SparseSolverKind.ConjugateGradient)]
    public void Each_solver_gives_the_dense_mean_and_variance_with_weights_and_curve_noise(SparseSolverKind solver)
    {
        CurveModel model = Train.Fit(settings => Posterior(settings) with { Solver = solver });
        (double[] mean, double[] variance) = Formulas.Solve(Design(Train), Train, 0.03 * Formulas.Identity(70), Design(Test), row =>
            Formulas.Identity(row.Values.Length) + Deviation(row)
        );
        Dense.AssertClose(mean, Test.Score(model).Means, 1e-7);
        Dense.AssertClose(variance.Select(value => (value + 2) * model.NoiseVariance), Test.Score(model).Variances, 1e-7);
        Assert.Equal(Train.Fit(Posterior).NoiseVariance, model.NoiseVariance, 1e-8);
    }

    [Fact]
    public void The_posterior_has_a_curves_own_deviation_correlated_along_it()
    {
        CurveModel model = Train.Fit(Posterior);
        Row row = Test.Rows[0];
        var covariance = new double[row.Points.Length * row.Points.Length];
        model.At(row.Points).PredictCovariance(row.Features, covariance);

        DenseMatrix design = Design(Train);
        DenseMatrix noisePrecision = Train
            .Rows.Zip(Train.Weights(), (curve, weight) => weight * (Formulas.Identity(curve.Values.Length) + Deviation(curve)).Inverse())
            .Aggregate((a, b) => a.DiagonalStack(b));
        DenseMatrix precision = design.Transpose() * noisePrecision * design + 0.03 * Formulas.Identity(70);
        DenseMatrix queries = Design(Test with { Rows = [row] });
        DenseMatrix expected = model.NoiseVariance * (queries * precision.Solve(queries.Transpose()) + Deviation(row));
        Dense.AssertClose(expected.ToRowMajorArray(), covariance, 1e-7);
    }

    // The filter runs on across the runs in which a long curve is read. A surface is whitened densely.
    [Theory]
    [InlineData(9, 1)]
    [InlineData(60, 1)]
    [InlineData(2100, 1)]
    [InlineData(60, 2)]
    public void A_curves_rows_have_the_sums_of_products_of_dense_whitening(int count, int dimension)
    {
        var random = new Random(count);
        double[] Uniform(int length) => [.. Enumerable.Range(0, length).Select(_ => Math.Round(random.NextDouble(), 3))];
        var curve = new Curve([0], Uniform(count * dimension), Uniform(count), Weight: 0.7);
        var noise = new CurveNoise(Ratio: 30, Scale: 0.2);
        var point = Basis.Of(noise.KernelIn(dimension).On(Matrix.FromRows(Uniform(6 * dimension), dimension)));
        var design = new ProductDesign(new Basis(1, null, ConstantFactor: 1), point, 1, noise);
        DenseMatrix rows = CurveRows.Of(curve, design, new Workspace(Workers.Serial)).ToDense();

        Matrix points = Matrix.FromRows(curve.Points, dimension);
        Matrix plain = point.Evaluate(points, Workers.All).Grow(count, 7);
        plain.SetColumn(6, curve.Values);
        Cholesky factor = Cholesky.Factor(
            _ => noise.KernelIn(dimension).On(points).Gram(Workers.All).Scale(30).AddToDiagonal(1),
            Workers.All
        );
        Matrix expected = Product.Gram(factor.Forward(plain.Transpose(), Workers.All), Workers.All).Scale(0.7);
        Assert.Equal(count == 9 ? 9 : 7, rows.RowCount);
        Dense.AssertClose(expected.ToDense().Enumerate(), (rows.Transpose() * rows).Enumerate(), 1e-9);
    }

    [Fact]
    public void A_solve_that_has_not_converged_says_so()
    {
        CurveModel model = Train.Fit(settings =>
            Posterior(settings) with
            {
                Solver = SparseSolverKind.ConjugateGradient,
                MaximumIterations = 1,
            }
        );
        Assert.Contains("did not converge", Assert.Single(model.Warnings), StringComparison.Ordinal);
        Assert.Contains(
            "did not converge",
            Assert.Throws<InvalidOperationException>(() => Test.Score(model).Variances).Message,
            StringComparison.Ordinal
        );
    }

    // With 300 curves the held-out groups are more than are solved for at once.
    [Theory]
    [InlineData(14)]
    [InlineData(300)]
    public void Closed_form_held_out_predictions_equal_real_refits(int count)
    {
        GeneratedCurves curves = count == 14 ? Train : GeneratedCurves.Sines(count, 4, null).Map((row, _) => FirstTwoPoints(row));
        CurveSet sample = curves.Data(standardize: false).Sample;
        Split split = Split.Of(sample, curve => curve.Group > sample[0].Group);
        ProductDesign design = PaperDesign(Train.Problem(Posterior));
        var system = new DualSystem(new Observations(design, split.All));
        HeldOutPredictions closed = ClosedFormHoldOut.Predict(system, split.HeldOut, Workers.All);
        Assert.Equal(split.HeldOut.Count, closed.Count);

        SummedKrsfdSolver solver = Summed(design, sample);
        foreach (Curve curve in (Curve[])[split.HeldOut[0], split.HeldOut[1], split.HeldOut[^1]])
        {
            Expansion mean = solver.Solve(solver.Sum(sample.Where(other => other.Group != curve.Group).Scale(same => same))).Mean;
            Dense.AssertClose(mean.Predict(new CurveSet([curve], null), Workers.All)[0], closed[curve], 1e-8);
        }
    }

    [Fact]
    public void Sums_from_two_shards_equal_those_from_one_pass()
    {
        FitProblem problem = Train.Problem(Posterior);
        ScaledCurves sample = problem.Default.Sample;
        SummedKrsfdSolver solver = Summed(PaperDesign(problem), sample);
        ScaledSplit shards = Split.Folds(sample, 3)[0].On(problem.Default);
        KrsfdSums whole = solver.Sum(sample);
        KrsfdSums merged = solver.Sum(shards.Training);
        merged.Merge(solver.Sum(shards.HeldOut));
        Dense.AssertClose(whole.NormalMatrix(Workers.All).ToDense(), merged.NormalMatrix(Workers.All));
        Dense.AssertClose(whole.Cross.ToDense(), merged.Cross);
        Dense.AssertClose([whole.SquaredValues, whole.ObservationCount], [merged.SquaredValues, merged.ObservationCount]);
    }

    [Fact]
    public void Points_of_two_dimensions_in_any_order_with_repeats_are_learned()
    {
        GeneratedCurves Surfaces(int seed) =>
            GeneratedCurves
                .Sines(120, seed, null)
                .Map(
                    (row, i) =>
                    {
                        double[][] points = [.. row.Points.Zip(row.Points.Reverse(), (a, b) => new[] { a, 100 * b }).Take(1 + i % 6)];
                        points = [.. points, points[0]];
                        return new Row(
                            row.Features[..1],
                            [.. points.SelectMany(point => point)],
                            [.. points.Select(point => row.Features[0] * Math.Sin(2 * point[0]) + point[1] / 100)]
                        );
                    }
                ) with
            {
                PointDimension = 2,
            };
        Assert.InRange(Surfaces(2).Score(Surfaces(1).Fit()).Rmse, 0, 0.03);
    }

    private static FitSettings Posterior(FitSettings settings) =>
        settings with
        {
            Given = Given,
            Uncertainty = new() { Kind = UncertaintyKind.Posterior, IncludeNoise = false },
        };

    private static Row FirstTwoPoints(Row row) => row with { Points = row.Points[..2], Values = row.Values[..2] };

    private static DenseMatrix Design(GeneratedCurves curves) =>
        Formulas.Design(curves, x => Formulas.Gram(Given.InputKernel, [x], Train.Features()), Given.PointKernel, Given.Centers);

    private static DenseMatrix Deviation(Row row) =>
        2 * Formulas.Gram(new(KernelKind.Matern32, 0.8), row.Points.AsPoints(), row.Points.AsPoints());

    private static ProductDesign PaperDesign(FitProblem problem) =>
        new KrsfdParameters(new KrsfdInputs(problem), problem.Default).FinalDesign(Workers.All);

    private static SummedKrsfdSolver Summed(ProductDesign design, CurveSet sample) =>
        new(design, sample.Scale(same => same), sample.Count, int.MaxValue, Workers.All);
}
