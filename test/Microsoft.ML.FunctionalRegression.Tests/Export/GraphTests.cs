using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Graphs;
using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Operands;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Curve = Microsoft.ML.FunctionalRegression.Tests.Contract.Curve;

namespace Microsoft.ML.FunctionalRegression.Tests.Export;

/// <summary>Each piece of a model also states its prediction as a formula. When one changes, these fail until the other follows.</summary>
public sealed class GraphTests
{
    // Among the training rows, at their edge, far from them, and not rows at all.
    private static readonly double[][] Rows =
    [
        [0.3, 0.6],
        [0.02, 0.05],
        [0.9, 0.4],
        [1.1, -0.05],
        [1.5, -0.4],
        [-40, 7],
        [1e300, 0],
        [double.NaN, 0.5],
        [0.5, double.NegativeInfinity],
    ];

    private static readonly Lazy<CurveModel> Default = new(() => CurveModelKind.Krfd.Trainer().Fit(SampleCurves.OnGrid(60).View()).Model);

    public static TheoryData<string> SavedModels =>
        [
            .. Directory
                .EnumerateFiles(TestPaths.Fixture("saved-models"), "*-*.zip", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(TestPaths.Fixture("saved-models"), path)),
        ];

    [Theory]
    [MemberData(nameof(SavedModels))]
    public void A_saved_model_of_any_form_has_its_outputs_or_is_refused(string name)
    {
        ITransformer loaded = new MLContext().Model.Load(TestPaths.Fixture($"saved-models/{name}"), out _);
        CurveModel model = ((CurveTransformer)(loaded is IEnumerable<ITransformer> chain ? chain.Last() : loaded)).Model;
        if (model.Predictor.Uncertainty is JointPosterior)
            Assert.Contains("calibrated uncertainty", Assert.Throws<NotSupportedException>(() => CurveGraph.ToJson(model)).Message);
        else
            AssertAgrees(model);
    }

    [Theory]
    [MemberData(nameof(SampleCurves.Kinds), MemberType = typeof(SampleCurves))]
    public void Each_trainers_default_model_has_its_outputs(CurveModelKind kind)
    {
        Curve[] curves = kind == CurveModelKind.Krsfd ? SampleCurves.Irregular(60) : SampleCurves.OnGrid(60);
        AssertAgrees(kind.Trainer().Fit(curves.View(withPoints: true)).Model);
    }

    [Theory]
    [InlineData(LabelScale.Log, null, false)]
    [InlineData(LabelScale.SquareRoot, 20, true)]
    public void Positive_curves_with_growing_errors_have_their_outputs(LabelScale scale, int? inducingCount, bool includeNoise)
    {
        IEnumerable<Curve> curves = SampleCurves
            .OnGrid(80)
            .Select(curve => curve with { Label = [.. curve.Label.Select(y => Math.Exp(2 * y))] });
        var options = new KrfdTrainer.Options
        {
            LabelScale = scale,
            InducingCount = inducingCount,
            IncludeNoise = includeNoise,
        };
        AssertAgrees(options.Trainer().Fit(curves.View(withPoints: true)).Model);
    }

    [Theory]
    [InlineData(KernelKind.Gaussian, 3, -2)]
    [InlineData(KernelKind.Laplacian, 0, 1e-5)]
    [InlineData(KernelKind.Matern32, -1e-5, 30)]
    [InlineData(KernelKind.Matern52, 0, 0)]
    public void Each_kernel_has_its_values_on_bent_features(KernelKind kind, double first, double second)
    {
        Bend[] bends = [new Bend(0, 1, first), new Bend(0.1, second == 0 ? 0.1 : 1, second)];
        var bent = new MappedKernel(new DistanceKernel(kind, [0.7, 2]), new Bends(bends));
        Matrix centers = Matrix.Create(5, 2, (i, j) => Math.Sin(i + 3 * j));
        var basis = new Basis(2, bent.PlusLinear(0.3).On(centers), KernelFactor: 2, LinearFactor: 0.5, ConstantFactor: 3);
        var runner = new GraphRunner(new Graph([("g", basis.Formula(Operand.Input(2)))], long.MaxValue).ToJson(2, 1));
        foreach (double[] row in Rows[..6])
            AssertClose(basis.Evaluate(Matrix.FromRows(row, 2), Workers.Serial).Row(0), runner.Run(row)["g"], "basis");
    }

    // A fit keeps only the terms that its errors support, so here every one is put in by hand.
    [Theory]
    [InlineData(0, double.PositiveInfinity, BandKind.Pointwise, true, false)]
    [InlineData(0.1, 1.5, BandKind.Simultaneous, false, false)]
    [InlineData(double.NegativeInfinity, 2, BandKind.Simultaneous, true, true)]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity, BandKind.Pointwise, false, true)]
    public void A_model_with_every_term_has_its_outputs(double minimum, double maximum, BandKind band, bool includeNoise, bool byScore)
    {
        Predictor fitted = Default.Value.Predictor;
        Member main = fitted.Mean.Members[0];
        Member[] members =
        [
            main with { Weight = 0.5, Label = fitted.Units.LinearLabel },
            main with { Weight = 0.3, Label = new LabelMap(LabelScale.Log, 0.1, -0.5, 0.6) { MeanCorrection = 1.1, Reach = (-2, 2) } },
            main with { Weight = 0.2, Label = new LabelMap(LabelScale.SquareRoot, 0.2, 0.4, 0.5) { MeanCorrection = 0.9 } },
        ];
        Nodes nodes = main.Mean.Nodes;
        var rule = new SmallValueRule(1, byScore ? 0 : 0.5, nodes, [.. Enumerable.Range(1, nodes.Count).Select(i => 0.4 * i)]);
        Predictor predictor = new(
            fitted.Units,
            new Blend(members, rule, new ValueRange(minimum, maximum)),
            WithEveryTerm((CalibratedUncertainty)fitted.Uncertainty, (VaryingQuantiles.Axes)(byScore ? 1 : 0)),
            fitted.Settings with { Band = band, IncludeNoise = includeNoise, ConfidenceLevel = 0.9 },
            fitted.Probes
        );
        var report = new FitReport(CurveModelKind.Krfd, Default.Value.Hyperparameters, 0, null, null, null, [])
        {
            NoisePriorShape = 1,
            NoisePriorScale = 1,
        };
        AssertAgrees(new CurveModel(predictor, report, [.. Default.Value.Points]));
    }

    [Fact]
    public void Constants_beyond_the_limit_are_refused_and_equal_ones_count_once()
    {
        Operand x = Operand.Input(1);
        Operand Plus(double value) => x + MatrixArithmetic.Repeat(value, 1 << 17);
        Assert.Equal(3, new Graph([("a", Plus(1)), ("b", Plus(1))], 1 << 20).Steps.Count);
        string message = Assert.Throws<NotSupportedException>(() => new Graph([("a", Plus(1)), ("b", Plus(2))], 1 << 20)).Message;
        Assert.Contains("2 MiB of constants, and the limit is 1 MiB", message);
    }

    private static CalibratedUncertainty WithEveryTerm(CalibratedUncertainty fitted, VaryingQuantiles.Axes axis)
    {
        static PiecewiseLinear Trend(double low, double high) => new([low, (2 * low + high) / 3, high], [-0.3, 0.2, 0.4]);
        static double[] Table(double skew) => Array.ConvertAll(QuantileTable.Scores, z => (Math.Exp(skew * z) - 1) / skew);

        var similar = new SimilarCurves(
            fitted.Nodes.Thinned(3),
            Matrix.Create(2, 3, (i, j) => Math.Cos(i + 2 * j)),
            Matrix.Create(9, 2, (i, j) => 2 * Math.Sin(i + 5 * j)),
            Matrix.Create(3, 9, (i, j) => 1 + 0.8 * Math.Sin(3 * i + j)),
            0.3
        );
        return new CalibratedUncertainty
        {
            Nodes = fitted.Nodes,
            Labels = fitted.Labels,
            Novelty = fitted.Novelty,
            Design = new(NoveltyScale.ProcessOn(Matrix.Create(4, 2, (i, j) => Math.Sin(i + 3 * j)), null, 0.01, Workers.Serial), 0.7),
            Scale = new ErrorScale
            {
                Profile = [.. Enumerable.Range(0, fitted.Nodes.Count).Select(i => -3 + 0.6 * i)],
                BySize = Trend(-2, 1),
                ByScore = Trend(-6, 6),
                ByNovelty = Trend(-9, 0),
                ByFeature = [(1, Trend(-1, 1)), (0, Trend(0, 2))],
                Similar = similar,
                BySimilarCurves = Trend(-1, 1),
                BySimilarPoints = Trend(-0.5, 0.5),
            },
            Quantiles = fitted.Quantiles,
            Varying = new VaryingQuantiles(axis, new PiecewiseLinear([-0.8, 0, 0.9], [0, 1, 2]), [Table(-0.6), Table(0.1), Table(0.7)]),
            Correlation = fitted.Correlation,
            KnownDistance = fitted.KnownDistance,
            FadingDistance = fitted.FadingDistance,
            SimultaneousMultiplier = 0.9,
            PointsPerCurve = 4,
        };
    }

    // At the model's own points, and between and beyond them.
    internal static void AssertAgrees(CurveModel fitted)
    {
        foreach (CurveModel model in new[] { fitted, fitted.At([0.93, 0.1, -0.3, 0.5, 4]), fitted.At([0.35]) })
        {
            var runner = new GraphRunner(CurveGraph.ToJson(model));
            foreach (double[] row in Rows)
            {
                double[][] expected = [.. Enumerable.Range(0, 4).Select(_ => new double[model.PointCount])];
                model.Predict(row, expected[0], expected[1]);
                model.PredictBand(row, expected[2], expected[3]);
                Dictionary<string, double[]> outputs = runner.Run(row);
                foreach ((string name, double[] values) in new[] { "mean", "variance", "lower", "upper" }.Zip(expected))
                    AssertClose(values, outputs[name], $"{name} of {row[0]}, {row[1]}");

                // A rank among tiny variances magnifies their rounding.
                AssertClose([model.Novelty(row)], outputs["novelty"], $"novelty of {row[0]}, {row[1]}", tolerance: 1e-5);
            }
        }
    }

    private static void AssertClose(double[] expected, double[] actual, string what, double tolerance = 1e-8)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach ((double wanted, double got) in expected.Zip(actual))
            Assert.True(
                wanted.Equals(got) || Math.Abs(wanted - got) <= tolerance * Math.Max(1, Math.Abs(wanted)),
                $"The {what} is {wanted}, and {got} in the graph."
            );
    }
}
