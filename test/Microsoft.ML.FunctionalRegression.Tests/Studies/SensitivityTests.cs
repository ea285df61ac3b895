using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class SensitivityTests
{
    private static readonly FeatureRange[] UnitRanges = [new("height", 0, 1), new("shift", 0, 1), new("mirror", 0, 1)];
    private static readonly Lazy<CurveSensitivity> Found = new(() => Analyze(UnitRanges));

    [Fact]
    public void Indices_match_those_of_the_true_function_on_a_full_grid()
    {
        double[] levels = Generate.LinearSpaced(16, 1 / 32.0, 31 / 32.0);
        (double[] Run, double[] Curve)[] cells =
        [
            .. from a in levels
            from b in levels
            from c in levels
            from site in new double[] { 0, 1 }
            select (new[] { a, b, c, site }, Lab.Truth([a, b, c, 1 - site, site])),
        ];
        double[] VarianceGiven(Func<double[], object> key)
        {
            double[][][] groups = [.. cells.GroupBy(cell => key(cell.Run), cell => cell.Curve).Select(group => group.ToArray())];
            return [.. Lab.Grid.Select((_, t) => groups.Select(group => group.Average(curve => curve[t])).PopulationVariance())];
        }

        IDataView indices = Found.Value.Indices;
        Assert.Equal(["height", "shift", "mirror", "site"], indices.All<string>("Feature"));
        double[] whole = VarianceGiven(run => run);
        for (int feature = 0; feature < 4; feature++)
        {
            double[] own = VarianceGiven(run => run[feature]);
            double[] others = VarianceGiven(run => string.Join(' ', run.Where((_, i) => i != feature)));
            Assert.Equal(own.Sum() / whole.Sum(), indices.All<double>("First")[feature], 0.02);
            Assert.Equal(1 - (others.Sum() / whole.Sum()), indices.All<double>("Total")[feature], 0.02);
            for (int t = 0; t < whole.Length; t++)
            {
                Assert.Equal(own[t] / whole[t], indices.All<double[]>("FirstAlong")[feature][t], 0.05);
                Assert.Equal(1 - (others[t] / whole[t]), indices.All<double[]>("TotalAlong")[feature][t], 0.05);
            }
        }

        Assert.Empty(Found.Value.Warnings);
    }

    [Fact]
    public void A_categorys_main_effect_is_its_lift()
    {
        IDataView effects = Found.Value.MainEffects;
        Dictionary<string, double[]> sites = effects
            .All<string>("Category")
            .Zip(effects.All<double[]>("Mean"))
            .Where(row => row.First.Length > 0)
            .ToDictionary();
        Assert.All(sites["South"].Zip(sites["North"]), pair => Assert.Equal(0.3, pair.First - pair.Second, 0.02));
    }

    [Fact]
    public void The_one_feature_left_free_explains_everything()
    {
        IDataView indices = Analyze([new("HEIGHT", 0.5, 0.5), new("mirror", 0.2, 0.2), new("site", "North")]).Indices;
        Assert.Equal(["shift"], indices.All<string>("Feature"));
        Assert.Equal(1, indices.All<double>("First")[0], 1e-9);
    }

    [Fact]
    public void Correlated_features_are_named()
    {
        Curve[] curves = [.. SampleCurves.OnGrid(30).Select(row => row with { Features = [.. row.Features, 2 * row.Features[0]] })];
        CurveTransformer model = Lab.ML.Regression.Trainers.FunctionalLinear().Fit(curves.NamedView(["salt", "heat", "water"]));
        string warning = Assert.Single(Lab.ML.Regression.AnalyzeSensitivity(model).Warnings);
        Assert.StartsWith("The features 'salt', 'water' are correlated", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void The_features_vary_as_the_training_data_show()
    {
        var random = new Random(1);
        Curve Draw(int row)
        {
            (double rate, double salt) = (Math.Pow(10, (4.0 * row / 39) - 3), random.NextDouble());
            double value = (Math.Log10(rate) / 4) + (0.5 * salt) + (0.2 * (row % 2));
            return new() { Features = [rate, salt, 1 - salt, row % 2], Label = [value, 2 * value] };
        }

        IDataView data = Lab.View(Enumerable.Range(0, 40).Select(Draw), ["rate", "salt", "water", "stirred"], [0, 1]);
        CurveTransformer model = Lab.ML.Regression.Trainers.Krfd().Fit(data);
        CurveSensitivity found = Lab.ML.Regression.AnalyzeSensitivity(model);
        Assert.EndsWith("'rate' is logarithmic from 0.001 to 10; 'stirred' is 0 or 1; salt+water=1.", found.Distribution);
        Assert.Empty(found.Warnings);

        // The variances are 1/12, 1/48 and 1/100. Either part of the mixture tells all of it.
        Assert.Equal([0.73, 0.18, 0.18, 0.088], found.Indices.All<double>("First"), (a, b) => Math.Abs(a - b) < 0.03);
        CurveSensitivity beyond = Lab.ML.Regression.AnalyzeSensitivity(model, new() { Ranges = [new("rate", 1, 1000)] });
        Assert.Contains(beyond.Warnings, warning => warning.EndsWith("'rate' was trained on 0.001 to 10.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_chain_is_studied_in_its_own_inputs()
    {
        IDataView data = Lab.ML.Data.LoadFromEnumerable(
            SampleCurves.OnGrid(30).Select((row, i) => new Batch((float)(500 + (100 * row.Features[0])), i % 2 == 0 ? "a" : "b", row.Label))
        );
        var chain = Lab
            .ML.Transforms.Categorical.OneHotEncoding("Code", nameof(Batch.Oven))
            .Append(Lab.ML.Transforms.Concatenate("Features", nameof(Batch.Kelvin), "Code"))
            .Append(Lab.ML.Transforms.NormalizeMeanVariance("Features"))
            .Append(Lab.ML.Regression.Trainers.FunctionalLinear())
            .Fit(data);

        Lab.Fails("TrainingData", () => Lab.ML.Regression.AnalyzeSensitivity(chain));
        var options = new SuggestionOptions
        {
            TrainingData = data,
            Ranges = [new("Kelvin", 520, 580)],
            Count = 2,
        };
        IDataView indices = Lab.ML.Regression.AnalyzeSensitivity(chain, options).Indices;
        Assert.Equal(["Kelvin", "Oven"], indices.All<string>("Feature"));
        Assert.True(indices.All<double>("Total")[0] > 0.8);

        IDataView runs = Lab.ML.Regression.SuggestToMaximize(chain, curve => curve.Max(), options);
        Assert.InRange(runs.All<float>("Kelvin")[0], 570, 580);
        Assert.Equal(2, chain.Transform(runs).All<double[]>("Score").Length);
    }

    [Fact]
    public void Bad_ranges_are_refused_with_their_cause()
    {
        Lab.Fails("no feature 'width'", () => Analyze([new("width", 0, 1)]));
        Lab.Fails("above its high end", () => new FeatureRange("height", 2, 1));
        Lab.Fails("two ranges", () => Analyze([new("height", 0, 1), new("height", 2, 3)]));
        Lab.Fails("no category 'East'", () => Analyze([new("site", "East")]));
        Lab.Fails("allow none", () => Analyze([new("site=North", 1, 1), new("site=South", 1, 1)]));
        Lab.Fails("is a number", () => Analyze([new("height", "tall")]));
        Lab.Fails("Every feature is fixed", () =>
            Analyze([new("height", 0, 0), new("shift", 0, 0), new("mirror", 0, 0), new("site", "North")])
        );
    }

    [Fact]
    public void Every_study_reports_progress_and_can_be_cancelled()
    {
        IDataView curve = Lab.View([Lab.Draw(1, seed: 2)[0].Unknown()]);
        Func<SuggestionOptions, object>[] studies =
        [
            options => Lab.ML.Regression.AnalyzeSensitivity(Lab.Model, options),
            options => Lab.ML.Regression.InferFeatures(Lab.Model, curve, options),
            options => Lab.ML.Regression.SuggestForTarget(Lab.Model, curve, options),
            options => Lab.ML.Regression.SuggestToImprove(Lab.Model, options),
            options => Lab.ML.Regression.SuggestFirstRuns(options),
            options => Lab.ML.Regression.SummarizeCurves(Lab.Model, curve, options),
        ];
        Assert.All(studies, study =>
        {
            using var stop = new CancellationTokenSource();
            var options = new SuggestionOptions
            {
                Ranges = UnitRanges,
                Progress = new Canceller(stop),
                CancellationToken = stop.Token,
            };
            Assert.ThrowsAny<OperationCanceledException>(() => study(options));
        });
    }

    private static CurveSensitivity Analyze(FeatureRange[] ranges) =>
        Lab.ML.Regression.AnalyzeSensitivity(Lab.Model, new StudyOptions { Ranges = ranges });

    private sealed record Batch(float Kelvin, string Oven, double[] Label);

    private sealed class Canceller(CancellationTokenSource source) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => source.Cancel();
    }
}
