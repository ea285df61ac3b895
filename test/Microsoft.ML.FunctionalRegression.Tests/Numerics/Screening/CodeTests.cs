using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>Numbers that stand for "failed" or "not known".</summary>
public class CodeTests
{
    private static readonly Dictionary<string, Func<Random, double>> SoundFeatures = new()
    {
        ["log-normal"] = random => LogNormal.Sample(random, 3, 3),
        ["Cauchy"] = random => Cauchy.Sample(random, 0, 100),
        ["Pareto"] = random => Pareto.Sample(random, 10, 0.7),
        ["log-spaced"] = random => Math.Pow(10, random.Next(7)),
        ["rare level"] = random => random.Next(20) == 0 ? 1000 : 0,
        ["mostly absent"] = random => random.Next(5) == 0 ? LogNormal.Sample(random, 5, 2) : 0,
    };

    public static TheoryData<string> SoundNames => [.. SoundFeatures.Keys];

    [Theory]
    [InlineData(-999, -999)]
    [InlineData(-10, -10)]
    [InlineData(1e6, 999)]
    public void Failed_runs_are_found_beside_a_constant_output_which_is_kept(double constant, double code)
    {
        static bool Fails(int row) => row % 5 == 2;
        GeneratedCurves curves = Smooth(60, 1)
            .Map((row, i) => row with { Values = Fails(i) ? [.. row.Values.Select(_ => code)] : [constant, .. row.Values[1..]] });
        Screened screened = Screened.Of(curves);
        Assert.Equal(Enumerable.Range(0, 60).Where(Fails), screened.Rows);
        Assert.Equal(48 * 12, screened.Data.Sample.ObservationCount);
    }

    [Fact]
    public void One_code_does_not_hide_another()
    {
        GeneratedCurves curves = Smooth(40, 1)
            .Map((row, i) => row with { Values = [.. row.Values.Select((y, j) => j == i ? -999 - i % 2 * 9000 : y)] });
        Assert.Equal(12, Screened.Of(curves).Outliers.Length);
    }

    [Theory]
    [InlineData(-999, 1000)]
    [InlineData(-999, 20)]
    [InlineData(9999, 1000)]
    [InlineData(-500, 1000)]
    [InlineData(1e30, 1000)]
    public void A_curve_with_a_code_in_a_feature_is_left_out(double code, int capacity)
    {
        Screened screened = Screened.Of(WithCell(Smooth(80, 1), code), capacity);
        Assert.Equal([7], screened.Rows);
        Assert.Contains(
            FormattableString.Invariant($"has {code:G7} for the feature number 1 "),
            Assert.Single(screened.Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_fit_without_that_curve_is_as_good_as_the_clean_one()
    {
        (GeneratedCurves clean, GeneratedCurves test) = (Smooth(40, 1), Smooth(40, 2));
        double Error(GeneratedCurves curves) => test.Score(curves.Fit(settings => settings with { Effort = Effort.Quick })).Rmse;
        Assert.InRange(Error(WithCell(clean, -999)), 0, 1.1 * Error(clean));
    }

    [Fact]
    public void Codes_that_would_take_most_of_the_curves_are_only_named()
    {
        Screened screened = Screened.Of(
            Smooth(60, 1).Map((row, i) => row with { Features = [.. row.Features.Select((x, j) => i % 5 == j ? -999 : x)] })
        );
        Assert.DoesNotContain(screened.Outliers, outlier => outlier.Row % 5 < 3);
        Assert.Contains(screened.Warnings, warning => warning.Contains("has -999 for the feature", StringComparison.Ordinal));
    }

    [Fact]
    public void A_rare_count_is_no_code()
    {
        GeneratedCurves counts = GeneratedCurves.Draw(40, 3, 1, 30, (_, random) => _ => random.Next(100) == 0 ? 9 : random.Next(3));
        Assert.Empty(Screened.Of(counts).Outliers);
    }

    [Fact]
    public void Another_far_value_of_a_feature_is_kept_and_named()
    {
        Screened screened = Screened.Of(WithCell(Smooth(80, 1), 65535));
        Assert.Empty(screened.Outliers);
        Assert.Contains("row 7 (counted from 0) has 65535 for", Assert.Single(screened.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(SoundNames))]
    public void A_skewed_feature_has_no_code(string name)
    {
        var random = new Random(1);
        for (int count = 10; count < 200; count += 10)
        {
            GeneratedCurves curves = Smooth(count, 1)
                .Map((row, _) => row with { Features = [.. Enumerable.Range(0, 30).Select(_ => SoundFeatures[name](random))] });
            Assert.Empty(Fitting.FeatureCode.Find(curves.Data()));
        }
    }

    private static GeneratedCurves Smooth(int count, int seed) =>
        GeneratedCurves.Draw(count, 3, seed, 12, (x, random) => t => CleanCase.Smooth(x, t / 2) + Normal.Sample(random, 0, 0.01));

    private static GeneratedCurves WithCell(GeneratedCurves curves, double value) =>
        curves.Map((row, i) => i == 7 ? row with { Features = [row.Features[0], value, row.Features[2]] } : row);
}
