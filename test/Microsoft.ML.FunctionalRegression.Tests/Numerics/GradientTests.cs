using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Methods;
using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Tests.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

public class GradientTests
{
    private static readonly FitContext Context = new(new FitSettings { Kind = CurveModelKind.Krfd });

    [Theory]
    [InlineData(KernelKind.Gaussian, true, 7)]
    [InlineData(KernelKind.Laplacian, true, 300)]
    [InlineData(KernelKind.Matern32, false, 7)]
    [InlineData(KernelKind.Matern52, true, 7)]
    public void Input_and_baseline_gradients_agree_with_finite_differences(KernelKind kind, bool standardize, int gridSize)
    {
        ScaledData data = GeneratedCurves.Sines(31, 1, gridSize).Weighted().WithHoles(0.1).Scaled(standardize);
        var given = new CurveHyperparameters
        {
            Standardize = standardize,
            InputKernel = new(kind),
            BaselineKernel = new(kind),
            BaselineRidge = standardize ? null : 0.05,
        };
        var parameters = new InputParameters(given, data.Source.Features);
        var smoother = new NodeSmoother(data.Sample.Grid, new Smoothing(1));
        SearchLabels labels = SearchLabels.Of(data.Sample, data.Imputer.Fill(data.Sample), smoother, standardize, Workers.All);
        var objective = new InputObjective(labels, parameters, Workers.All)
        {
            Validating = [.. Enumerable.Range(0, 31).Select(i => i % 5 == 0)],
        };
        FiniteDifferences.AssertGradients(parameters.Active.All, objective.Evaluate, standardize ? 15 : 13);
    }

    [Fact]
    public void The_objective_on_components_is_that_on_every_point()
    {
        ScaledData data = GeneratedCurves.Sines(30, 1, 200).Weighted().Scaled();
        var parameters = new InputParameters(new CurveHyperparameters { Baseline = true }, data.Source.Features);
        var smoother = new NodeSmoother(data.Sample.Grid, new Smoothing(3));
        SearchLabels labels = SearchLabels.Of(data.Sample, data.Sample, smoother, standardized: true, Workers.All);
        Assert.InRange(labels.Values.Rows, 1, 31);

        Matrix others = GridValues.MeanOfOthersByCurve(data.Sample);
        Matrix predicted = KrfdSystems
            .Factor(data.Sample, parameters.ToKernels(), Workers.All)
            .PredictHeldOut(data.Sample.Groups, Workers.All);
        Matrix errors = smoother.Smooth(predicted.Add(others, -1), Workers.All).Add(others).Add(data.Sample.ValuesByCurve(), -1);
        errors.ScaleRows(data.Sample.RootWeights);
        Assert.Equal(Math.Log(errors.RowDots(errors).Sum(Math.Sqrt)), new InputObjective(labels, parameters, Workers.All).Evaluate(), 1e-8);
    }

    [Theory]
    [InlineData(KernelKind.Gaussian, true)]
    [InlineData(KernelKind.Laplacian, true)]
    [InlineData(KernelKind.Matern32, false)]
    [InlineData(KernelKind.Periodic, true)]
    public void Point_gradients_agree_with_finite_differences(KernelKind kind, bool standardize)
    {
        GeneratedCurves lines = GeneratedCurves.Sines(20, 2, 27);
        GeneratedCurves surfaces = lines with { Grid = [.. lines.Grid.SelectMany(t => new[] { t, Math.Sin(9 * t) })], PointDimension = 2 };
        bool isPeriodic = kind == KernelKind.Periodic;
        ScaledData data = (isPeriodic ? lines : surfaces).Scaled(standardize);
        var given = new KernelOptions(kind) { Period = isPeriodic ? 1.7 : null };
        KernelParameters kernel = PointKernels.On(given, data.Source.Points, data.Sample.Grid, startInSpacings: 3);
        var parameters = new PointParameters(kernel, new Parameter(null, KrfdPriors.PointRidge));
        Matrix targets = data.Sample.ValuesByCurve();
        var objective = new PointObjective(
            targets.Clone().Add(Dense.Random(20, 27, 1).Ours(), 0.2),
            targets,
            data,
            parameters,
            Workers.All
        );
        FiniteDifferences.AssertGradients(parameters.Space.All, objective.Evaluate, isPeriodic ? 2 : 4);
    }

    [Theory]
    [InlineData(KernelKind.Gaussian)]
    [InlineData(KernelKind.Laplacian)]
    [InlineData(KernelKind.Matern32)]
    [InlineData(KernelKind.Matern52)]
    public void Gradients_by_a_parts_scales_bends_and_ridges_agree_with_finite_differences(KernelKind kind)
    {
        ScaledData data = GeneratedCurves.Sines(31, 3, 3).Weighted().WithHoles(0.15).Scaled();
        CurveSet curves = data.Imputer.Fill(data.Sample);
        Prior[] bends = BendPriors.For(data.Source.Features, data.Sample.Features);
        var family = new PartFamily(data.Source.Features, data.Source.Features.Deviations, bends, HasGroups: true, new(Workers.All))
        {
            HasHoles = true,
        };
        var parameters = new PartParameters(family, kind);
        var objective = new PartObjective(new(curves, GridValues.Weighted(curves, Workers.All), family.Features), new(40, Workers.All));
        FiniteDifferences.AssertGradients(parameters.Space.All, () => objective.Evaluate(parameters), 15);
    }

    [Fact]
    public void The_minimizer_finds_a_minimum_and_respects_bounds_and_given_values()
    {
        Prior wide = Prior.LogNormal(typical: 1, width: 1e6, lowest: 1e-9, highest: 1e9);
        Parameter[] parameters = [new(null, wide), new(null, Prior.LogNormal(1, 1e6, lowest: 0.5, highest: 2)), new(7, wide)];
        new Minimizer(parameters, () => parameters.Sum(Bowl), Context).Run(evaluations: 100, tolerance: 1e-9);
        Dense.AssertClose([Math.Exp(3), 2, 7], parameters.Select(parameter => parameter.Value), 1e-3);
    }

    [Fact]
    public void The_minimizer_steps_back_from_an_infinite_value_and_goes_on()
    {
        var parameter = new Parameter(null, new Prior(Center: 0, Width: 1e6, Lowest: -9, Highest: 9));
        new Minimizer([parameter], () => parameter.Value > 2 ? double.PositiveInfinity : Bowl(parameter), Context).Run(60, tolerance: 1e-9);
        Assert.InRange(parameter.Value, 1.95, 2);
    }

    private static double Bowl(Parameter parameter)
    {
        parameter.Gradient += 200 * (parameter.Position - 3);
        return 100 * Math.Pow(parameter.Position - 3, 2);
    }
}
