using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class CalibrationTests
{
    private const double Noise = 0.01;

    private static readonly string[] Names = ["a", "b", "dose"];
    private static readonly double[] Doses = [0.1, 0.5, 0.9];
    private static readonly Lazy<CurveTransformer> Simulator = new(() =>
    {
        var random = new Random(1);
        double[][] runs = [.. Enumerable.Range(0, 50).Select(_ => Names.Select(_ => random.NextDouble()).ToArray())];
        IDataView data = Lab.View(runs.Select(x => new Curve { Features = x, Label = Truth(x) }), Names, Lab.Grid);
        return Lab.ML.Regression.Trainers.Krfd().Fit(data);
    });

    [Fact]
    public void The_noise_of_an_exact_simulators_measurements_is_estimated_and_the_answer_is_that_of_least_squares()
    {
        var random = new Random(2);
        Curve[] curves = [.. Enumerable.Range(0, 6).Select(_ => Measure(0.5, random, 0))];
        CurveInference found = Infer(curves, new());
        Assert.Empty(found.Warnings);
        Assert.Equal(Noise, found.Fits.All<double>("Noise").Average(), 0.002);
        Assert.All(curves.Zip(found.Estimates.All<double>("Estimate").Chunk(2)), own =>
        {
            double[] least = Fit.LinearCombination(Lab.Grid, own.First.Label, t => Shape(0, 0.5, t), t => Shape(1, 0.5, t));
            Assert.Equal(least.Select(value => value - 1), own.Second, (a, b) => Math.Abs(a - b) < 0.004);
        });
    }

    [Fact]
    public void Shared_features_have_one_row_and_their_intervals_survive_a_discrepancy_only_if_it_is_learned()
    {
        (int Inside, double Width, double Discrepancy) Try(double flaw, bool learns)
        {
            var random = new Random(3);
            IEnumerable<Curve> Group(int group) => Doses.Select(dose => Measure(dose, random, flaw) with { Id = $"g{group}" });
            Curve[] curves = [.. Enumerable.Range(0, 8).SelectMany(Group)];
            var options = new InferenceOptions
            {
                StandardDeviation = Noise,
                SharedFeatures = ["a", "B"],
                GroupColumnName = "Id",
                LearnDiscrepancy = learns ? null : false,
            };
            CurveInference found = Infer(curves, options);
            Assert.Equal(["g0", "g0", "g1"], found.Estimates.All<string>("Id")[..3]);
            (double Low, double High)[] ends = [.. found.Estimates.All<double>("Lower").Zip(found.Estimates.All<double>("Upper"))];
            double discrepancy = Math.Sqrt(found.Fits.All<double[]>("Discrepancy").SelectMany(own => own).Average(own => own * own));
            return (ends.Count(own => own.Low <= 0.5 && 0.5 <= own.High), ends.Average(own => own.High - own.Low), discrepancy);
        }

        (int inside, _, double size) = Try(3 * Noise, learns: true);
        Assert.InRange(inside, 14, 16);
        Assert.InRange(size, 2 * Noise, 4 * Noise);
        Assert.InRange(Try(3 * Noise, learns: false).Inside, 0, 12);
        Assert.InRange(Try(0, learns: true).Width / Try(0, learns: false).Width, 0.95, 1.5);
    }

    [Fact]
    public void Each_experiment_keeps_its_own_unknown_features()
    {
        var random = new Random(4);
        Curve[] curves = [.. Doses.Select(dose => Measure(dose, random, 0).Unknown() with { Id = $"{dose}" })];
        IDataView found = Infer(curves, new() { StandardDeviation = Noise, SharedFeatures = ["a", "b"] }).Estimates;
        Assert.Equal(["all", "all", .. curves.Select(curve => curve.Id)], found.All<string>("Id"));
        Assert.Equal([0.5, 0.5, .. Doses], found.All<double>("Estimate"), (a, b) => Math.Abs(a - b) < 0.04);
    }

    [Fact]
    public void Options_that_cannot_be_followed_are_refused()
    {
        Curve[] curves = [Measure(0.5, new Random(5), 0)];
        Lab.Fails("gives 'dose', but shared", () => Infer(curves, new() { SharedFeatures = ["dose"] }));
        Lab.Fails("no feature 'k'", () => Infer(curves, new() { SharedFeatures = ["k"] }));
        Lab.Fails("0 or more", () => Infer(curves, new() { StandardDeviation = -1 }));
        Lab.Fails("3 standard deviations", () => Infer(curves, new() { StandardDeviationColumnName = "Features" }));
        Lab.Fails("group column 'Batch'", () => Infer(curves, new() { SharedFeatures = ["a"], GroupColumnName = "Batch" }));
    }

    private static double Shape(int term, double dose, double t) => term == 0 ? Math.Exp(-(1 + (2 * dose)) * t) : t * t;

    private static double[] Truth(double[] x) =>
        Array.ConvertAll(Lab.Grid, t => ((1 + x[0]) * Shape(0, x[2], t)) + ((1 + x[1]) * Shape(1, x[2], t)));

    private static Curve Measure(double dose, Random random, double flaw)
    {
        double phase = 7 * random.NextDouble();
        double Measured(double value, double t) => Normal.Sample(random, value + (flaw * Math.Sqrt(2) * Math.Sin((5 * t) + phase)), Noise);
        return new() { Id = "m", Features = [double.NaN, double.NaN, dose], Label = [.. Truth([0.5, 0.5, dose]).Zip(Lab.Grid, Measured)] };
    }

    private static CurveInference Infer(Curve[] curves, InferenceOptions options) =>
        Lab.ML.Regression.InferFeatures(Simulator.Value, Lab.View(curves, Names, Lab.Grid), options);
}
