using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Fitting;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Tests.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

public class OutlierTests
{
    private const int Culprit = 7;

    private static readonly Dictionary<string, Func<double, int, double>> Faults = new()
    {
        ["sentinel"] = (value, place) => place == 3 ? -999 : value,
        ["spike"] = (value, place) => place == 3 ? 20 : value,
        ["tenfold"] = (value, _) => 10 * value,
        ["thousandth"] = (value, _) => value / 1000,
        ["dead"] = (_, _) => 0,
    };

    private static readonly Dictionary<string, Func<double[], Random, Func<double, double>>> CleanFamilies = new()
    {
        ["heavy tails"] = (x, random) => t => Peak(x, t) + 0.05 * StudentT.Sample(random, 0, 1, 3),
        ["narrow moving peak"] = (x, random) => t => Bump(t, 0.2 + 1.6 * x[1], 0.015) + Normal.Sample(random, 0, 0.01),
        ["resonance"] = (x, _) => t => 1 / double.Hypot(1 - Math.Pow(t / (0.6 + x[0]), 2), 0.01 + 0.2 * x[1]),
        ["many decades"] = (x, random) => t => Math.Pow(10, 6 * x[0] - 2 * t * x[1]) * Normal.Sample(random, 1, 0.05),
        ["scaled to a peak of one"] = (x, _) => t => Bump(t, Math.Round(10 + 10 * x[0]) * 2 / 29, 0.2 + x[1]),
        ["counts"] = (x, random) => t => Poisson.Sample(random, 0.02 + 3 * x[0] * Bump(t, 1, 0.2)),
        ["noise"] = (_, random) => _ => Normal.Sample(random, 0, 1),
    };

    public static IEnumerable<object[]> FaultsOnGridAndOff =>
        Faults.Keys.SelectMany(fault => new object[][] { [fault, true], [fault, false] });

    public static TheoryData<string> CleanNames => [.. CleanFamilies.Keys];

    [Theory]
    [MemberData(nameof(FaultsOnGridAndOff))]
    public void The_culprit_alone_is_named(string fault, bool onGrid)
    {
        GeneratedCurves curves = Peaks(50, 1, onGrid);
        Outlier outlier = Assert.Single(Screen(Spoil(curves, fault)));
        Assert.Equal(Culprit, outlier.Row);
        Assert.Equal(fault is "sentinel" or "spike" ? [curves.Rows[Culprit].Points[3]] : [], outlier.Point);
    }

    [Theory]
    [MemberData(nameof(FaultsOnGridAndOff))]
    public void A_stream_is_screened_beyond_its_sample(string fault, bool onGrid)
    {
        const int Capacity = 60;
        GeneratedCurves curves = Spoil(Peaks(900, 2, onGrid), fault);
        Assert.DoesNotContain(new TrainingData(curves, onGrid, true, Capacity, Workers.Serial).Sample, curve => curve.Row == Culprit);
        Assert.Equal(Culprit, Assert.Single(Screen(curves, Capacity)).Row);
    }

    [Theory]
    [InlineData(CurveModelKind.Krfd, "tenfold", 1000)]
    [InlineData(CurveModelKind.Krsfd, "spike", 1000)]
    [InlineData(CurveModelKind.FunctionalLinear, "sentinel", 30)]
    [InlineData(CurveModelKind.PointwiseKernelRidge, "dead", 1000)]
    public void The_fit_is_about_as_good_as_the_clean_one_and_is_reproduced(CurveModelKind kind, string fault, int capacity)
    {
        GeneratedCurves clean = Peaks(50, 1, onGrid: true, gridSize: 12);
        GeneratedCurves test = GeneratedCurves.Draw(40, 3, 9, 12, (x, _) => t => Peak(x, t));
        var settings = new FitSettings
        {
            Kind = kind,
            Effort = Effort.Quick,
            ExactCurves = capacity,
        };
        GeneratedCurves spoiled = Spoil(clean, fault);
        CurveModel model = spoiled.Fit(_ => settings);
        Assert.Contains(model.Warnings, warning => warning.Contains($"row {Culprit} ", StringComparison.Ordinal));
        Assert.InRange(test.Score(model).Rmse, 0, 1.3 * test.Score(clean.Fit(_ => settings)).Rmse);

        CurveModel again = spoiled.Fit(_ => settings with { Given = model.Hyperparameters });
        Dense.AssertClose(test.Score(model).Means, test.Score(again).Means, 1e-7);

        CurveModel kept = spoiled.Fit(_ => settings with { Given = model.Hyperparameters, Outliers = OutlierHandling.Keep });
        Assert.Empty(kept.Outliers);
        Assert.True(test.Score(kept).Rmse > 1.3 * test.Score(model).Rmse);
    }

    [Fact]
    public void Of_two_repeats_that_disagree_the_one_that_fits_its_neighbours_stays()
    {
        GeneratedCurves curves = GeneratedCurves.Draw(30, 2, 1, 12, (x, _) => t => (1 + x[0]) * Math.Sin(2 * t + 2 * x[1]));
        foreach (Row row in curves.Rows[..10])
        {
            Row repeat = row with { Values = [.. row.Values.Select(value => value + 0.5)] };
            Assert.Equal(0, Assert.Single(Screen(curves with { Rows = [repeat, .. curves.Rows] })).Row);
        }
    }

    [Fact]
    public void A_code_is_found_in_however_many_curves_and_costs_the_labels_neither_their_floor_nor_their_holes()
    {
        var random = new Random(1);
        GeneratedCurves curves = GeneratedCurves
            .Draw(40, 3, 1, 30, CleanFamilies["many decades"])
            .WithHoles(0.05)
            .Map((row, _) => row with { Values = [.. row.Values.Select(value => random.NextDouble() < 0.1 ? -999 : value)] });
        (TrainingData data, Outlier[] outliers, _) = Screened.Of(curves);
        double[] values = [.. curves.Rows.SelectMany(row => row.Values)];
        Assert.Equal(values.Count(value => value == -999), outliers.Length);
        Assert.Equal(values.Count(value => value > 0), data.Sample.ObservationCount);
        Assert.True(data.LowestLabel > 0);
    }

    [Fact]
    public void Several_faults_are_found_together_whatever_the_order_and_units()
    {
        GeneratedCurves curves = Peaks(120, 3, onGrid: true).WithHoles(0.05);
        foreach ((int row, string fault) in Faults.Keys.Index())
            curves = Spoil(curves, fault, row);
        Assert.Equal([0, 1, 2, 3, 4], Screen(curves).Select(outlier => outlier.Row));

        GeneratedCurves changed = (curves with { Rows = [.. Enumerable.Reverse(curves.Rows)] }).Map(
            (row, _) => row with { Features = [.. row.Features.Select(x => 5 + 100 * x)], Values = [.. row.Values.Select(y => y / 1e6)] }
        );
        Assert.Equal([115, 116, 117, 118, 119], Screen(changed).Select(outlier => outlier.Row));
    }

    [Theory]
    [MemberData(nameof(CleanNames))]
    public void Nothing_is_flagged_in_clean_curves(string family)
    {
        foreach (int count in (int[])[12, 40, 150])
        {
            for (int seed = 0; seed < 3; seed++)
                Assert.Empty(Screen(GeneratedCurves.Draw(count, 3, seed, 30, CleanFamilies[family])));
        }
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(10)]
    public void What_is_a_regime_where_the_features_single_it_out_is_an_error_where_they_do_not(double width)
    {
        GeneratedCurves curves = Peaks(150, 4, onGrid: true);
        GeneratedCurves WithPeak(IEnumerable<Row> rows) =>
            curves.Map(
                (row, _) => rows.Contains(row) ? row with { Values = [.. row.Values.Select((y, j) => y + 4 * Bump(j, 25, width))] } : row
            );

        Assert.Empty(Screen(WithPeak(curves.Rows.OrderBy(row => row.Features[0]).Take(4))));
        Assert.Equal(4, Screen(WithPeak(curves.Rows[..4])).Length);
    }

    [Fact]
    public void A_curve_with_a_tiny_weight_is_known_to_be_poor() =>
        Assert.Empty(Screen(Spoil(Peaks(50, 1, true), "tenfold").Map((row, i) => i == Culprit ? row with { Weight = 1e-6 } : row)));

    [Fact]
    public void The_screening_model_predicts_each_curve_as_a_fit_without_it_and_without_the_misleading_one_does()
    {
        (Sketch[] sketches, Sketcher sketcher) = Sketches(Spoil(Peaks(25, 1, onGrid: false), "tenfold"));
        var options = new KernelOptions(KernelKind.Matern52, 2);
        var model = new ScreeningModel(sketches, sketcher.Domain.Create(options, "kernel"), 0.01, Workers.Serial);
        Assert.DoesNotContain(model.Kept, sketch => sketch.Curve.Row == Culprit);

        foreach ((Sketch sketch, double[] predicted) in sketches.Zip(model.Predict(sketches, new Workspace(Workers.Serial))).Take(12))
        {
            // A free constant is a constant kernel of large weight.
            const double Free = 1e6;
            Sketch[] others = [.. model.Kept.Where(other => other != sketch)];
            double[][] x = [.. others.SelectMany(other => other.Inputs)];
            DenseMatrix system = Formulas.Gram(options, x, x) + Free + 0.01 * Formulas.Identity(x.Length);
            DenseMatrix weights = system.Solve(DenseMatrix.Build.DenseOfColumnArrays([.. others.SelectMany(other => other.Values)]));
            Dense.AssertClose(((Formulas.Gram(options, sketch.Inputs, x) + Free) * weights).Enumerate(), predicted, 1e-4);
        }
    }

    [Fact]
    public void The_screening_models_gradient_agrees_with_finite_differences()
    {
        const double Step = 1e-5;
        (Sketch[] sketches, Sketcher sketcher) = Sketches(Peaks(30, 1, onGrid: true));
        var tuner = new ScreeningTuner(sketches, sketcher.Domain, Workers.Serial);
        Parameter[] parameters = [.. tuner.Kernel.All, tuner.Ridge];
        tuner.Evaluate();
        foreach ((Parameter parameter, double gradient) in parameters.Zip(Array.ConvertAll(parameters, each => each.Gradient)))
        {
            parameter.Position += Step;
            double above = tuner.Evaluate();
            parameter.Position -= 2 * Step;
            double below = tuner.Evaluate();
            parameter.Position += Step;
            Assert.Equal((above - below) / (2 * Step), gradient, 1e-4);
        }
    }

    private static double Bump(double t, double place, double width) => Math.Exp(-Math.Pow((t - place) / width, 2) / 2);

    private static double Peak(double[] x, double t) => (1 + x[0]) * Bump(t, 0.6 + 0.8 * x[1], 0.3 + 0.1 * x[2]);

    private static GeneratedCurves Peaks(int count, int seed, bool onGrid, int gridSize = 30)
    {
        var random = new Random(seed);
        return GeneratedCurves
            .Draw(count, 3, seed, onGrid ? gridSize : null, (_, _) => _ => 0)
            .Map((row, _) => onGrid ? row : row with { Points = [.. Enumerable.Range(0, 10).Select(_ => 2 * random.NextDouble())] })
            .Map((row, _) => row with { Values = [.. row.Points.Select(t => Peak(row.Features, t) + Normal.Sample(random, 0, 0.02))] });
    }

    private static GeneratedCurves Spoil(GeneratedCurves curves, string fault, int culprit = Culprit) =>
        curves.Map((row, i) => i == culprit ? row with { Values = [.. row.Values.Select(Faults[fault])] } : row);

    private static (Sketch[] Sketches, Sketcher Sketcher) Sketches(GeneratedCurves curves)
    {
        TrainingData data = curves.Data();
        var sketcher = new Sketcher(data, data.Sample);
        return ([.. data.Sample.OrderBy(curve => curve.Row).Select(sketcher.Of)], sketcher);
    }

    private static Outlier[] Screen(GeneratedCurves curves, int capacity = int.MaxValue) => Screened.Of(curves, capacity).Outliers;
}
