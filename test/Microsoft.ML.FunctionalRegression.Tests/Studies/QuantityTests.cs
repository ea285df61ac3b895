using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class QuantityTests
{
    private static Channel[] Channels => [new("", false, Lab.Model)];

    [Theory]
    [InlineData("peak", 3)]
    [InlineData("peakAt", 4.03)]
    [InlineData("trough", 1)]
    [InlineData("width", 1.665109)]
    [InlineData("area", 13.544908)]
    [InlineData("at(5.03)", 1.735759)]
    [InlineData("slope(5.03)", -1.471518)]
    [InlineData("CROSS( 2 )", 3.197445)]
    [InlineData("halfLife", 1.177410)]
    [InlineData("cross(4)", double.NaN)]
    [InlineData("at(10.5)", double.NaN)]
    public void A_bell_on_uneven_points_has_the_quantities_of_its_formula(string name, double expected)
    {
        double[] line = [.. Generate.LinearSpaced(120, 0, 1).Select(share => 10 * Math.Pow(share, 1.3))];
        double[] bell = Array.ConvertAll(line, t => 1 + (2 * Math.Exp(-Math.Pow(t - 4.03, 2))));
        Assert.Equal(expected, new CurveShape([.. line.Chunk(1)]).Measure(Quantity.Parse(name, Channels), bell), 3e-3);
    }

    [Fact]
    public void Smoothing_keeps_a_parabola_and_leaves_a_noiseless_curve_alone()
    {
        var random = new Random(1);
        double[] line = [.. Enumerable.Range(0, 80).Select(_ => random.NextDouble()).Order()];
        double[] parabola = Array.ConvertAll(line, t => 2 - Math.Pow(3 * t - 1, 2));
        Assert.All(LocalParabolas.On(line), own => Assert.Equal(parabola, own.Apply(parabola), (a, b) => Math.Abs(a - b) < 1e-8));
        Assert.Null(LocalParabolas.Best(LocalParabolas.On(line), Array.ConvertAll(line, t => Math.Sin(9 * t))));
        Assert.NotNull(LocalParabolas.Best(LocalParabolas.On(line), Array.ConvertAll(parabola, y => Normal.Sample(random, y, 0.1))));
    }

    [Fact]
    public void Intervals_hold_the_underlying_curves_quantities_and_are_narrower_than_a_measurements()
    {
        string[] names = ["peak", "peakAt", "area", "at(0.5)", "slope(0.3)"];
        Curve[] curves = Lab.Draw(40, seed: 4);
        IDataView found = Lab.ML.Regression.PredictQuantities(Lab.Model, Lab.View(curves), names);
        var shape = new CurveShape([.. Lab.Grid.Chunk(1)]);
        double Truth(Curve curve, string name) => shape.Measure(Quantity.Parse(name, Channels), Lab.Truth(curve.Features));
        IEnumerable<double> truths = curves.SelectMany(own => names.Select(name => Truth(own, name)));
        var rows = truths.Zip(found.All<double>("Lower"), found.All<double>("Upper"));
        Assert.InRange(rows.Count(row => row.Second <= row.First && row.First <= row.Third), 180, 199);

        IDataView scored = Lab.Model.Transform(Lab.View(curves));
        double Edge(string column) => scored.All<double[]>(column).Average(curve => curve[10]);
        double band = Edge("UpperBound") - Edge("LowerBound");
        Assert.InRange(rows.Where((_, i) => i % 5 == 3).Average(row => row.Third - row.Second), 0, 0.9 * band);
    }

    [Fact]
    public void Filled_in_draws_have_the_filled_in_mean_and_variance()
    {
        // The model does not know the site, so a curve's own measurements tell much.
        static Curve Blind(Curve curve) => curve with { Features = curve.Features[..3] };
        IDataView data = Lab.Draw(60, seed: 1).Select(Blind).View();
        CurveModel model = Lab.ML.Regression.Trainers.FunctionalLinear().Fit(data).Model.WithNoise(false);
        Curve row = Blind(Lab.Draw(1, seed: 9)[0]);
        double[] points = [.. model.Points.Take(8)];
        (double[] mean, double[] variance, double[] before) = (new double[21], new double[21], new double[21]);
        model.Predict(row.Features, mean, before);
        model.FillIn(row.Features, points, row.Label.AsSpan(0, 8), mean, variance);

        double[][] draws = [.. new CurveDraws(model, row.Features, new("", [.. points.Chunk(1)], row.Label[..8])).Draw(2000)];
        Assert.True(variance[9] < before[9] / 3);
        Assert.All([9, 14], i => Assert.Equal(1, draws.Average(draw => Math.Pow(draw[i] - mean[i], 2)) / variance[i], 0.2));
    }

    [Theory]
    [InlineData("height", "no quantity 'height'")]
    [InlineData("value", "no quantity 'value'")]
    [InlineData("peakAt2", "no quantity 'peakAt2'")]
    [InlineData("at", "in brackets")]
    [InlineData("peak(1)", "in brackets")]
    [InlineData("drag.peak", "one output")]
    public void Unknown_quantities_are_refused(string name, string cause) => Lab.Fails(cause, () => Quantity.Parse(name, Channels));

    [Fact]
    public void Sensitivity_of_a_quantity_is_that_of_the_curve_where_they_agree()
    {
        var options = new SensitivityOptions { Quantities = ["at(0.5)", "peakAt"] };
        CurveSensitivity found = Lab.ML.Regression.AnalyzeSensitivity(Lab.Model, options);
        double[] totals = found.QuantityIndices.All<double>("Total");
        Assert.Equal(found.Indices.All<double[]>("TotalAlong").Select(along => along[10]), totals[..4], (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.InRange(totals[5], 0.95, 1);
    }
}
