using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class RegionTests
{
    private static readonly Feature[] Features = [new("a", []), new("a-b", []), new("2theta", []), new("kind", ["x", "y"])];

    [Fact]
    public void On_random_whole_number_problems_a_run_is_found_exactly_when_trying_all_of_them_finds_one()
    {
        var random = new Random(1);
        int solvable = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            FeatureLimits Limits(int i) => new(Features[i], 0, 6, []);
            FeatureLimits[] limits = [Limits(0).InSteps(1), Limits(1).InSteps(2), Limits(2).Among([1, 2, 5])];
            LinearConstraint Any(int k) =>
                new("", [0, 1, 2], [.. limits.Select(_ => random.Next(1, 4) * (random.Next(3) > 0 ? 1.0 : -1))], random.Next(12), k == 0);
            LinearConstraint[] all = [.. Enumerable.Range(random.Next(2), 3).Select(Any)];
            bool Holds(double[] run) => all.All(own => own.IsEquality ? own.Excess(run) == 0 : own.Excess(run) <= 0);
            var every = from a in Enumerable.Range(0, 7) from b in Enumerable.Range(0, 4) select (double[])[a, 2 * b];
            double[][] allowed = [.. every.SelectMany(two => limits[2].Levels.Select(c => (double[])[.. two, c])).Where(Holds)];
            Assert.Equal(allowed.Length > 0, Region.AnyRun(limits, all) is not null);
            if (allowed.Length == 0)
                continue;
            solvable++;
            double[] found = new Region(limits, all).RunAt([random.NextDouble(), random.NextDouble(), random.NextDouble()]);
            Assert.Contains(allowed, run => run.SequenceEqual(found));
        }

        Assert.InRange(solvable, 50, 250);
    }

    [Fact]
    public void A_first_design_keeps_steps_levels_scales_inequalities_and_overlapping_sums()
    {
        FeatureRange[] ranges =
        [
            new("rate", 0.001, 10) { IsLogarithmic = true },
            new("layers", 1, 5) { Step = 1 },
            new("blades", 2, 16) { Levels = [2, 4, 8, 16] },
            new("a", 0, 1),
            new("b", 0, 1),
            new("c", 0, 1) { Step = 0.05 },
            new("d", 0, 1),
        ];
        var options = new SuggestionOptions
        {
            Count = 20,
            Ranges = ranges,
            Sums = [new(1, "a", "b", "c"), new(0.7, "c", "d")],
            Constraints = ["layers + blades/2 <= 7", "a>=2*b"],
        };
        double[][] runs = Lab.ML.Regression.SuggestFirstRuns(options).All<double[]>("Features");
        Assert.Equal([-3, -2, -1, 0], runs.Select(run => Math.Floor(Math.Log10(run[0]))).Distinct().Order());
        Assert.All(runs, run =>
        {
            Assert.True(double.IsInteger(run[1]) && run[2] is 2 or 4 or 8 && run[1] + (run[2] / 2) <= 7 && run[3] >= (2 * run[4]) - 1e-12);
            Assert.Equal((1, 0.7), (Math.Round(run[3] + run[4] + run[5], 12), Math.Round(run[5] + run[6], 12)));
            Assert.Equal((Math.Round(run[5] * 20) / 20, Math.Round(run[3], 4)), (run[5], run[3]));
        });
    }

    [Fact]
    public void A_small_design_of_levels_repeats_no_run()
    {
        FeatureRange[] ranges = [new("a", 0, 2) { Step = 1 }, new("b", 0, 1) { Step = 1 }];
        double[][] runs = Lab.ML.Regression.SuggestFirstRuns(new() { Ranges = ranges }).All<double[]>("Features");
        Assert.Equal(["0 0", "0 1", "1 0", "1 1", "2 0", "2 1"], runs.Select(run => string.Join(' ', run)).Order());
        Lab.Fails("hold only 6", () => Lab.ML.Regression.SuggestFirstRuns(new() { Ranges = ranges, Count = 7 }));
    }

    [Fact]
    public void A_contradiction_names_just_the_constraints_that_make_it()
    {
        var options = new SuggestionOptions
        {
            Ranges = [new("a", 0, 1), new("b", 0, 1), new("c", 0, 1)],
            Constraints = ["a+b<=0.5", "c<=0.9", "a+c>=1.6"],
        };
        Lab.Fails("No run can keep 'a+b<=0.5', 'a+c>=1.6' together", () => Lab.ML.Regression.SuggestFirstRuns(options));
    }

    [Theory]
    [InlineData("a + 2*a-b <= 6", "1 2 0 <= 6")]
    [InlineData("-A/2+1e1 >= 2theta*3", "0.5 0 3 <= 10")]
    [InlineData("1<=a+2theta=3", "-1 0 -1 <= -1; 1 0 1 = 3")]
    public void Constraints_are_read_with_any_names(string text, string expected)
    {
        static double Of(LinearConstraint own, int part) => own.Weights.ElementAtOrDefault(Array.IndexOf(own.Parts, part));
        static string Show(LinearConstraint own) =>
            FormattableString.Invariant($"{Of(own, 0)} {Of(own, 1)} {Of(own, 2)} {(own.IsEquality ? "=" : "<=")} {own.Bound}");
        Assert.Equal(expected, string.Join("; ", LinearConstraint.Of(Features, [], [text]).Select(Show)));
    }

    [Theory]
    [InlineData("a*a<=1", "must be linear")]
    [InlineData("a<1", "needs <=, >= or = at '<1'")]
    [InlineData("a+q<=1", "a feature or a number at 'q<=1'")]
    [InlineData("a<=", "at its end")]
    [InlineData("a/0<=1", "finite")]
    [InlineData("kind<=1", "is a category")]
    public void Other_text_is_refused(string text, string cause) => Lab.Fails(cause, () => LinearConstraint.Of(Features, [], [text]));
}
