using System.Numerics.Tensors;
using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class SuggestionTests
{
    private static readonly double[] Wanted = Lab.Truth([0.7, 0.3, 0.2, 1, 0]);
    private static readonly IDataView Target = Lab.View([
        new Curve
        {
            Id = "target",
            Features = new double[5],
            Label = Wanted,
        },
    ]);

    private static RegressionCatalog Catalog => Lab.ML.Regression;

    [Fact]
    public void A_batch_comes_closer_to_the_target_than_any_training_run()
    {
        IDataView runs = Catalog.SuggestForTarget(Lab.Model, Target, new SuggestionOptions { Count = 3 });
        double[][] features = runs.All<double[]>("Features");
        Assert.Equal(3, features.DistinctBy(run => string.Join(' ', run)).Count());
        Assert.True(features.Min(Distance) < Lab.Draw(70, seed: 1).Min(curve => Distance(curve.Features)) / 3);
        Assert.Equal(3, Lab.Model.Transform(runs).All<double[]>("Score").Length);
    }

    [Fact]
    public void The_best_value_is_sought_within_ranges_and_sums()
    {
        var options = new SuggestionOptions
        {
            Count = 2,
            Ranges = [new("height", 0, 0.8)],
            Sums = [new(1, "height", "shift")],
        };
        IDataView runs = Catalog.SuggestToMaximize(Lab.Model, curve => curve[8], options);
        Assert.Equal(0.8, runs.All<double>("height")[0], 0.02);
        Assert.Equal("South", runs.All<string>("site")[0]);
        Assert.All(runs.All<double[]>("Features"), run => Assert.Equal(1, run[0] + run[1], 1e-9));
    }

    [Fact]
    public void The_best_of_more_candidates_than_are_kept_is_found_with_its_own_columns()
    {
        Curve[] candidates = Lab.Draw(3000, seed: 3);
        candidates[0] = candidates[0].Unknown();
        IDataView runs = Catalog.SuggestForTarget(
            Lab.Model,
            Target,
            new SuggestionOptions { Count = 2, Candidates = Lab.View(candidates) }
        );
        Curve first = candidates.Single(curve => curve.Id == runs.All<string>("Id")[0]);
        Assert.Contains(first, candidates[1..].OrderBy(curve => Distance(curve.Features)).Take(3));
        Assert.Equal(first.Label, runs.All<double[]>("Label")[0]);
    }

    [Fact]
    public void Runs_to_improve_the_model_go_where_it_has_none()
    {
        Curve[] curves = SampleCurves.OnGrid(80);
        CurveTransformer model = Catalog.Trainers.Krfd().Fit(curves.Where(curve => curve.Features[0] < 0.4).View());
        IDataView runs = Catalog.SuggestToImprove(model, new SuggestionOptions { Count = 2, Candidates = curves.View() });
        Assert.All(runs.All<double[]>("Features"), run => Assert.True(run[0] > 0.6));
    }

    [Fact]
    public void A_first_design_has_a_run_in_every_slice_of_each_range_and_keeps_them_apart()
    {
        FeatureRange[] ranges = [new("a", 0, 12), new("b", 0, 12), new("fixed", 3, 3), new("kind", "x", "y", "z")];
        IDataView runs = Catalog.SuggestFirstRuns(new SuggestionOptions { Count = 12, Ranges = ranges });
        Assert.All(["a", "b"], name => Assert.Equal(Enumerable.Range(0, 12), runs.All<double>(name).Select(value => (int)value).Order()));
        Assert.Equal([4, 4, 4], runs.All<string>("kind").CountBy(kind => kind).Select(pair => pair.Value));
        Assert.Equal([3], runs.All<double>("fixed").Distinct());

        double[][] plane = Catalog.SuggestFirstRuns(new SuggestionOptions { Count = 12, Ranges = ranges[..2] }).All<double[]>("Features");
        Assert.True(plane.SelectMany((run, i) => plane[..i].Select(other => TensorPrimitives.Distance<double>(run, other))).Min() > 2.5);
    }

    [Fact]
    public void Any_mixture_keeps_its_sum_and_its_ranges() =>
        Gen.Select(Gen.Select(Gen.Double[0, 5], Gen.Double[0, 3], Gen.Double[0, 1]).Array[2, 6], Gen.Double[0, 1])
            .Sample(
                (parts, share) =>
                {
                    FeatureLimits[] limits =
                    [
                        .. parts.Select((part, i) => new FeatureLimits(new($"f{i}", []), part.Item1, part.Item1 + part.Item2, [])),
                    ];
                    double total = limits.Sum(limit => limit.At(share));
                    Feature[] features = [.. limits.Select(own => own.Feature)];
                    var region = new Region(limits, [LinearConstraint.Sum([.. parts.Select((_, i) => i)], total, features)]);
                    double[] run = region.RunAt([.. region.Axes.Select(i => parts[i].Item3)]);
                    Assert.Equal(total, run.Sum(), 1e-8);
                    Assert.All(limits.Zip(run), pair => Assert.InRange(pair.Second, pair.First.Low, pair.First.High));
                },
                seed: "0000000000ab",
                iter: 300,
                threads: 1
            );

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(-2, 1)]
    [InlineData(-14, 1)]
    [InlineData(-40, 2)]
    public void Expected_improvement_is_its_integral(double mean, double deviation)
    {
        double sum = Generate.LinearSpaced(100_001, 0, 10).Sum(gain => gain * Normal.PDF(mean, deviation, gain)) * 1e-4;
        Assert.Equal(Math.Log(sum), Chances.LogImprovement(mean, deviation), 1e-3);
    }

    [Fact]
    public void Impossible_requests_are_refused_with_their_cause()
    {
        IDataView beyond = new Curve[]
        {
            new()
            {
                Features = [],
                Label = [1, 1],
                Points = [0.5, 1.5],
            },
        }.View(withPoints: true);
        IDataView two = Lab.View(Lab.Draw(2, seed: 2));
        Lab.Fails("outside the model's range, 0 to 1: '1.5'", () => Catalog.SuggestForTarget(Lab.Model, beyond));
        Lab.Fails("several curves", () => Catalog.SuggestForTarget(Lab.Model, two));
        Lab.Fails("cannot add up to 3", () => Catalog.SuggestToImprove(Lab.Model, new() { Sums = [new(3, "height", "shift")] }));
        Lab.Fails("is a category", () => Catalog.SuggestToImprove(Lab.Model, new() { Sums = [new(1, "height", "site")] }));
        Lab.Fails("only 2 candidates", () => Catalog.SuggestToImprove(Lab.Model, new() { Count = 3, Candidates = two }));
        Lab.Fails("cannot be combined", () =>
            Catalog.SuggestToImprove(Lab.Model, new() { Candidates = two, Ranges = [new("shift", 0, 1)] })
        );
        Lab.Fails("not a finite number", () => Catalog.SuggestToMaximize(Lab.Model, _ => double.NaN));
        Lab.Fails("a range is needed", () => Catalog.SuggestFirstRuns(new()));
    }

    private static double Distance(double[] features) => TensorPrimitives.Distance<double>(Lab.Truth(features), Wanted);
}
