using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Tests.Numerics;
using Microsoft.ML.FunctionalRegression.Validation;
using static Microsoft.ML.FunctionalRegression.Tests.Uncertainties.Families;

namespace Microsoft.ML.FunctionalRegression.Tests.Uncertainties;

/// <summary>Each step of calibration, on errors that are given and need no fit.</summary>
public class CalibrationPartTests
{
    [Fact]
    public void Folds_never_split_a_group_and_the_sample_skips_holes()
    {
        HeldOutErrors heldOut = ErrorsOf(Draw("even", 900, 1, 101).Weighted().WithHoles(0.3));
        Assert.All(Enumerable.Range(0, heldOut.Count).GroupBy(i => heldOut.Curves[i].Curve.Group), group =>
        {
            Assert.Single(group.Select(heldOut.FoldOf).Distinct());
            Assert.Equal(group, heldOut.GroupOf(group.First()).ToArray());
        });
        Assert.InRange(heldOut.SampleSize, HeldOutErrors.SampledValues, HeldOutErrors.SampledValues + heldOut.Count);
        Assert.All(heldOut.Sample(curve => heldOut.Errors[curve]), error => Assert.True(double.IsFinite(error)));
        Assert.Equal(101, heldOut.Sampled.SelectMany(points => points).Distinct().Count());
    }

    [Fact]
    public void The_regression_finds_a_true_trend_and_drops_a_false_one()
    {
        HeldOutErrors heldOut = ErrorsOf(Draw("feature", 400, 1));
        var truth = new Covariate(curve => [Math.Log(0.05 + 0.5 * heldOut.Curves[curve].Curve.Features[2])]);
        var other = new Covariate(curve => [heldOut.Curves[curve].Curve.Features[0]]) { Pieces = 4 };
        ScaleRegression regression = Regress(heldOut, truth, other);

        // The mean size of a normal error is √(2 / π) deviations.
        foreach (double deviation in (double[])[0.07, 0.5])
        {
            double size = Math.Exp(regression.Constant + regression.TrendOf(truth).At(Math.Log(deviation)));
            Assert.Equal(Math.Sqrt(2 / Math.PI), size / deviation, 0.03);
        }

        Assert.All(regression.TrendOf(other).Values, value => Assert.InRange(value, -0.03, 0.03));
    }

    [Fact]
    public void Errors_that_go_together_count_as_few()
    {
        // Each curve has one error, repeated. Were its 101 points taken for independent, every chance trend would be kept whole.
        double[] effects =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(seed =>
                {
                    GeneratedCurves curves = GeneratedCurves.Draw(40, 3, seed, 101, (x, random) =>
                    {
                        double own = Gauss(random);
                        return t => Trend(x, t) + own;
                    });
                    HeldOutErrors heldOut = ErrorsOf(curves);
                    var covariate = new Covariate(curve => [3 * heldOut.Curves[curve].Curve.Features[2]]);
                    return Regress(heldOut, covariate).TrendOf(covariate).Values.Max(Math.Abs);
                }),
        ];
        Assert.InRange(effects.Count(effect => effect == 0), 20, 30);
    }

    [Fact]
    public void A_profile_is_pooled_where_errors_change_slowly_and_not_where_they_jump()
    {
        double[] ProfileOf(Func<double, double> deviation)
        {
            GeneratedCurves curves = GeneratedCurves.Draw(30, 3, 1, 201, (x, random) => t => Trend(x, t) + Gauss(random, deviation(t)));
            HeldOutErrors heldOut = ErrorsOf(curves);
            return NodeProfiles.OfRatios(heldOut, [.. heldOut.Errors.Select(own => Array.ConvertAll(own, Math.Abs))], Workers.Serial).All;
        }

        // One node's own thirty errors would be off by 0.14.
        double[] slow = ProfileOf(t => Math.Exp(t / 2));
        Assert.InRange(Math.Sqrt(slow.Select((value, i) => Math.Pow(value - (i - 100) / 200.0, 2)).Average()), 0, 0.05);
        double[] jumping = ProfileOf(t => Math.Round(100 * t) % 2 == 0 ? 1 : 10);
        Assert.Equal(Math.Log(10), jumping.Select((value, i) => i % 2 == 0 ? -value : value).Sum() / 100, 0.1);
    }

    [Fact]
    public void The_screen_finds_the_one_feature_of_many_even_if_both_its_ends_are_noisy()
    {
        GeneratedCurves curves = GeneratedCurves.Draw(200, 60, 1, 5, (x, random) =>
            t => Trend(x, t) + Gauss(random, 0.1 + Math.Abs(x[41] - 0.5))
        );
        HeldOutErrors heldOut = ErrorsOf(curves);
        Assert.Equal([41], FeatureScreen.Choose(heldOut, [.. heldOut.Errors.Select(own => Array.ConvertAll(own, Math.Abs))], Workers.All));
    }

    [Theory]
    [InlineData("even", 0.95, 0.99)]
    [InlineData("own", 0.32, 0.40)]
    [InlineData("feature, smooth", 0, 0.001)]
    public void The_share_of_noise_is_measured_on_a_grid_and_on_irregular_curves(string family, double low, double high)
    {
        HeldOutErrors onGrid = ErrorsOf(Draw(family, 400, 1));
        Assert.InRange(NoiseShares.Of(onGrid.Errors, onGrid.Nodes.Lines).Average(), low, high);

        HeldOutErrors irregular = ErrorsOf(Draw(family, 400, 1, null));
        (Matrix, double[])[] curves = [.. irregular.Curves.Select(held => Matrix.FromRows(held.Curve.Points, 1)).Zip(irregular.Errors)];
        Assert.InRange(StationaryCorrelation.Of(curves, irregular.Nodes, Workers.Serial).NoiseShares[0], low - 0.03, high + 0.03);
    }

    [Fact]
    public void Similar_curves_give_the_weighted_mean_of_their_ratios()
    {
        var random = new Random(1);
        Matrix Uniform(int rows, int columns) => Matrix.Create(rows, columns, (_, _) => random.NextDouble());
        var similar = new SimilarCurves(new Nodes(Uniform(5, 1)), Uniform(2, 5), Uniform(70, 2), Uniform(5, 70), SquaredWidth: 0.1);
        double[] scores = [0.1, 0.3, -0.2, 0.4, 0.2];
        double[] key = Product.Apply(similar.Directions, scores);
        double WeightOf(double[] other) => Math.Pow(Math.Pow(key[0] - other[0], 2) + Math.Pow(key[1] - other[1], 2) + 0.1, -4);
        double[] weights = [.. similar.Keys.ToRows().Select((other, i) => i is >= 10 and < 30 ? 0 : WeightOf(other))];
        double prior = SimilarCurves.PriorCurves * weights.Max();

        Matrix values = Matrix.Vector(scores);
        similar.Estimate(values, new Workspace(Workers.Serial), ignored: new Interval(10, 30));
        double[] expected = [.. Product.Apply(similar.Ratios, weights).Select(sum => (sum + prior) / (weights.Sum() + prior))];
        Assert.Equal(expected, values.Values.ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(3, 0.03)]
    [InlineData(10, 0.002)]
    [InlineData(1000, 1e-5)]
    public void The_closed_form_follows_Students_quantiles(double degrees, double tolerance) =>
        Assert.All((double[])[-1.96, 0.67, 2.58], score =>
            Assert.Equal(1, QuantileFit.Student(score, degrees) / StudentT.InvCDF(0, 1, degrees, Normal.CDF(0, 1, score)), tolerance)
        );

    [Fact]
    public void A_table_has_an_inverse_and_the_moments_of_its_distribution()
    {
        var table = new QuantileTable(QuantileTable.Scores, Array.ConvertAll(QuantileTable.Scores, score => 3 * score), Share: 0.5);
        Assert.All((double[])[-9, -1.96, 0, 0.3, 5], score => Assert.Equal(score, table.ScoreOf(table.At(score)), 1e-12));
        Assert.Equal(36, table.MeanSquare(3, double.NegativeInfinity, double.PositiveInfinity), 0.05);
        Assert.Equal(18, table.MeanSquare(3, 0, double.PositiveInfinity), 0.05);
    }

    [Fact]
    public void The_largest_errors_quantile_holds_a_new_one_as_often_as_it_should()
    {
        var random = new Random(1);
        double Held(int count, double level)
        {
            double Once()
            {
                double[] largest = [.. Enumerable.Range(0, count).Select(_ => Exponential.Sample(random, 1))];
                return Exponential.CDF(1, QuantileFit.OfLargest(largest, count, level).Value);
            }

            return Enumerable.Range(0, 4000).Average(_ => Once());
        }

        Assert.Equal(0.95, Held(39, 0.95), 0.003);
        Assert.InRange(Held(10, 0.99), 0.975, 0.995);
    }

    [Fact]
    public void A_piecewise_linear_function_is_the_same_one_place_at_a_time_and_many()
    {
        var function = new PiecewiseLinear([-1, 0, 2], [3, 1, 2]);
        double[] places = MathNet.Numerics.Generate.LinearSpaced(21, -2, 3);
        var sums = new double[places.Length];
        function.AddTo(places, sums);
        Assert.Equal(places.Select(function.At), sums, (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal([3, 2, 1.5, 2], Array.ConvertAll<double, double>([-5, -0.5, 1, 9], function.At));
    }

    private static ScaleRegression Regress(HeldOutErrors heldOut, params Covariate[] covariates)
    {
        var regression = new ScaleRegression(heldOut, Workers.Serial);
        Array.ForEach(covariates, covariate => regression.Add(covariate));
        regression.Fit();
        return regression;
    }

    /// <summary>The errors of the true trend, with features and points in their own units.</summary>
    private static HeldOutErrors ErrorsOf(GeneratedCurves curves)
    {
        TrainingData data = curves.Data(standardize: false);
        HeldOutCurve Predict(Curve curve) => new(curve, Array.ConvertAll(curves.Grid ?? curve.Points, t => Trend(curve.Features, t)));
        return new HeldOutErrors([.. data.Sample.Select(Predict)], data.Nodes, Workers.All);
    }
}
