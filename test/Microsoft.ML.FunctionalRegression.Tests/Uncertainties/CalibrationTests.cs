using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Tests.Numerics;
using static Microsoft.ML.FunctionalRegression.Tests.Uncertainties.Families;

namespace Microsoft.ML.FunctionalRegression.Tests.Uncertainties;

public class CalibrationTests
{
    [Theory]
    [InlineData("proportional", 0, GridSize)]
    [InlineData("feature", 2, GridSize)]
    [InlineData("feature, smooth", 2, GridSize)]
    [InlineData("feature", 2, null)]
    public void Each_fifth_of_the_rows_is_covered_when_the_noise_differs_between_them(string family, int feature, int? gridSize)
    {
        // If errors are smooth, chance alone moves a fifth's coverage by over a point, through its hundred training curves and its six
        // hundred test curves alike. So both are drawn afresh for each fit.
        double[] CoverageOfFifths(int seed)
        {
            CurveModel model = Draw(family, 500, seed, gridSize).FitLinear();
            IEnumerable<Row> test = Draw(family, 3000, 100 + seed, gridSize).Rows.OrderBy(row => row.Features[feature]);
            return [.. test.Chunk(600).Select(fifth => new Scores(model, fifth).Coverage)];
        }

        double[][] draws = [.. Enumerable.Range(1, 10).Select(CoverageOfFifths)];
        Assert.All(Enumerable.Range(0, 5), fifth => Assert.InRange(draws.Average(draw => draw[fifth]), 0.93, 0.97));
    }

    [Theory]
    [InlineData(30, GridSize)]
    [InlineData(300, GridSize)]
    [InlineData(100, null)]
    public void With_even_noise_the_band_is_as_good_as_one_that_knows_the_errors(int count, int? gridSize)
    {
        // The interval score of a normal error's own 95% band, in deviations.
        const double Best = 4.675;
        Scores[] draws = [.. Enumerable.Range(0, 4).Select(seed => Score("even", count, seed, gridSize))];
        Assert.InRange(draws.Average(scores => scores.IntervalScore / scores.Rmse / Best), 0.99, 1.02);
    }

    [Theory]
    [InlineData("heavy")]
    [InlineData("skewed")]
    public void Every_level_is_right_and_misses_as_often_above_as_below(string family)
    {
        GeneratedCurves train = Draw(family, 500, 1);
        GeneratedCurves test = Draw(family, 2000, 2);
        foreach (double level in (double[])[0.5, 0.8, 0.95, 0.99])
        {
            CurveModel model = train.FitLinear(new() { ConfidenceLevel = level });
            (double Lower, double Value, double Upper)[] all = [.. test.Score(model).Bands(BandKind.Pointwise).SelectMany(curve => curve)];
            double tail = (1 - level) / 2;
            double tolerance = 0.08 * Math.Sqrt(tail);
            Assert.Equal(tail, all.Average(at => at.Value < at.Lower ? 1.0 : 0), tolerance);
            Assert.Equal(tail, all.Average(at => at.Value > at.Upper ? 1.0 : 0), tolerance);
        }
    }

    [Fact]
    public void Values_over_many_decades_get_bands_of_their_own_size()
    {
        CurveModel model = Draw("decades", 100, 1, 11).Fit();
        var bands = Draw("decades", 1000, 2, 11).Score(model).Bands(BandKind.Pointwise).SelectMany(curve => curve);

        // The true band is 0.9 of the value wide.
        Assert.All(bands.OrderBy(at => at.Upper).Chunk(2200), fifth =>
        {
            Assert.InRange(fifth.Average(at => at.Lower <= at.Value && at.Value <= at.Upper ? 1.0 : 0), 0.91, 0.985);
            Assert.InRange(fifth.Average(at => (at.Upper - at.Lower) / at.Value), 0.7, 1.25);
        });
    }

    [Fact]
    public void Labels_that_rest_on_zero_are_covered_there_and_above_it()
    {
        CurveModel model = Draw("zeros", 150, 1, 11).Fit(settings => settings with { Effort = Effort.Quick });
        var bands = Draw("zeros", 1000, 2, 11).Score(model).Bands(BandKind.Pointwise).SelectMany(curve => curve).ToArray();
        Assert.Equal(0, bands.Min(at => at.Lower));
        Assert.InRange(bands.Where(at => at.Value == 0).Average(at => at.Lower == 0 ? 1.0 : 0), 0.95, 1);
        Assert.InRange(bands.Where(at => at.Value > 0).Average(at => at.Lower <= at.Value && at.Value <= at.Upper ? 1.0 : 0), 0.91, 0.98);
    }

    [Fact]
    public void Twenty_five_curves_give_a_simultaneous_band_that_holds()
    {
        Scores[] draws = [.. Enumerable.Range(0, 40).Select(seed => Score("own", 25, seed, GridSize))];
        Assert.InRange(draws.Average(scores => scores.CurveCoverage), 0.93, 0.985);
        Assert.InRange(draws.Average(scores => scores.Coverage), 0.935, 0.975);
    }

    [Theory]
    [InlineData("own", 12)]
    [InlineData("skewed", 30)]
    public void Few_irregular_curves_are_covered(string family, int count) =>
        Assert.InRange(Enumerable.Range(0, 12).Average(seed => Score(family, count, seed, null).Coverage), 0.925, 0.98);

    [Fact]
    public void A_narrow_peak_on_a_long_grid_keeps_its_coverage()
    {
        double Peak(double t) => Math.Exp(-Math.Pow((t - 1.003) / 0.003, 2));
        GeneratedCurves Peaks(int count, int seed, double noise) =>
            GeneratedCurves.Draw(count, 2, seed, 1201, (x, random) =>
            {
                double height = 1 + x[0] + Gauss(random, 0.2);
                return t => x[1] * t + height * Peak(t) + Gauss(random, noise);
            });

        GeneratedCurves train = Peaks(100, 1, noise: 0.01);
        Assert.InRange(Peaks(200, 2, noise: 0.01).Score(train.Fit(Quick)).CurveCoverage, 0.9, 0.995);

        // The peak's height is no noise, so the underlying curve's band must allow for it.
        CurveModel underlying = train.Fit(settings => Quick(settings) with { Uncertainty = new() { IncludeNoise = false } });
        Assert.InRange(Math.Sqrt(underlying.At([1.0033]).Moments([0.5, 0.5]).Variance[0]), 0.15, 0.25);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Holes_and_long_gaps_keep_the_band_honest(bool gaps)
    {
        GeneratedCurves whole = GeneratedCurves.Sines(200, 1, GridSize);
        GeneratedCurves train = gaps
            ? whole.Map((row, i) => row with { Values = [.. row.Values.Select((y, j) => j >= i % 13 && j < i % 13 + 9 ? double.NaN : y)] })
            : whole.WithHoles(0.5);
        Assert.InRange(GeneratedCurves.Sines(400, 2, GridSize).Score(train.Fit(Quick)).Coverage, 0.93, 0.97);
    }

    [Theory]
    [InlineData(CurveModelKind.Krfd, GridSize)]
    [InlineData(CurveModelKind.Krsfd, null)]
    [InlineData(CurveModelKind.FunctionalLinear, GridSize)]
    [InlineData(CurveModelKind.PointwiseKernelRidge, GridSize)]
    public void Variance_follows_the_noise_along_the_curve_and_grows_away_from_the_data(CurveModelKind kind, int? gridSize)
    {
        GeneratedCurves train = Draw("along", 150, 1, gridSize);
        CurveModel model = train.Fit(settings => Quick(settings) with { Kind = kind }).At([0.2, 1.8, 50]);
        double[] near = model.Moments(Middle).Variance;
        Assert.InRange(Math.Sqrt(near[0]), 0.12, 0.175);
        Assert.InRange(Math.Sqrt(near[1]), 0.39, 0.53);
        Assert.True(near[2] > 10 * near[1]);
        Assert.True(model.Moments([30, -30, 30]).Variance.Min() > train.Score(model).Variances.Max());
    }

    [Fact]
    public void Without_noise_the_band_is_narrow_and_holds_the_underlying_curve()
    {
        GeneratedCurves truth = GeneratedCurves.Draw(500, 3, 2, GridSize, (x, random) =>
        {
            double own = Gauss(random, 0.1);
            return t => Trend(x, t) + own;
        });
        var noise = new Random(3);
        GeneratedCurves train = truth.Map((row, _) => row with { Values = [.. row.Values.Select(value => value + Gauss(noise, 0.2))] });
        Scores scores = truth.Score(train.FitLinear(new() { IncludeNoise = false }));
        Assert.InRange(scores.Coverage, 0.93, 0.975);
        Assert.InRange(Math.Sqrt(scores.Variances.Average()), 0.09, 0.115);
    }

    [Fact]
    public void A_weighted_fit_describes_a_curve_of_average_weight()
    {
        // The weights average 1, and each divides its curve's noise variance.
        var random = new Random(1);
        GeneratedCurves train = GeneratedCurves
            .Draw(300, 3, 1, GridSize, (x, _) => t => Trend(x, t))
            .Map((row, i) => row with { Weight = i % 2 == 0 ? 0.1 : 1.9 })
            .Map((row, _) => row with { Values = [.. row.Values.Select(value => value + Gauss(random, 0.2 / Math.Sqrt(row.Weight)))] });
        Assert.InRange(Math.Sqrt(train.FitLinear().Moments(Middle).Variance.Average()), 0.19, 0.21);
    }

    [Fact]
    public void A_level_that_so_few_curves_cannot_support_widens_the_band_and_warns()
    {
        CurveModel At(double level) => Draw("own", 10, 1).FitLinear(new() { Band = BandKind.Simultaneous, ConfidenceLevel = level });
        CurveModel supported = At(0.9);
        CurveModel unsupported = At(0.99);
        Assert.DoesNotContain(supported.Warnings, warning => warning.Contains("too few", StringComparison.Ordinal));
        Assert.Contains(unsupported.Warnings, warning => warning.Contains("too few", StringComparison.Ordinal));
        Assert.True(Width(unsupported) > 1.3 * Width(supported));
    }

    [Theory]
    [InlineData(1, BandKind.Pointwise)]
    [InlineData(1, BandKind.Simultaneous)]
    [InlineData(2, BandKind.Pointwise)]
    [InlineData(3, BandKind.Simultaneous)]
    public void Hardly_any_curves_give_a_finite_band_that_widens_with_the_level(int count, BandKind band)
    {
        CurveModel At(double level) => Draw("own", count, 1).FitLinear(new() { Band = band, ConfidenceLevel = level });
        double[] widths = [Width(At(0.5)), Width(At(0.95)), Width(At(0.9995)), Width(At(1 - 1e-12))];
        Assert.True(widths[0] > 0 && double.IsFinite(widths[^1]));
        Assert.All(widths.Zip(widths.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Assert.Contains(At(0.9995).Warnings, warning => warning.Contains("too few", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e30)]
    public void The_labels_unit_and_the_rows_order_change_nothing(double unit)
    {
        GeneratedCurves train = Draw("proportional", 120, 1);
        GeneratedCurves reversed = train.Map((_, i) => train.Rows[^(i + 1)]);
        GeneratedCurves changed = reversed.Map((row, _) => row with { Values = [.. row.Values.Select(value => value * unit)] });
        double[] expected = train.FitLinear().BandOf(Middle).Upper;
        Assert.Equal(expected, changed.FitLinear().BandOf(Middle).Upper, (a, b) => Math.Abs(b / unit / a - 1) < 1e-6);
    }

    private static FitSettings Quick(FitSettings settings) => settings with { Effort = Effort.Quick };

    private static Scores Score(string family, int count, int seed, int? gridSize) =>
        Draw(family, 200, 1000 + seed, gridSize).Score(Draw(family, count, seed, gridSize).FitLinear());

    private static double Width(CurveModel model)
    {
        (double[] lower, double[] upper) = model.BandOf(Middle);
        return upper.Sum() - lower.Sum();
    }
}
