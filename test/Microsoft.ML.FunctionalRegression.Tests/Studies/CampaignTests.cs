using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Search;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class CampaignTests
{
    private static readonly string[] Names = ["a", "b", "c"];
    private static readonly double[] Grid = Generate.LinearSpaced(60, 0, 1);

    private readonly MLContext _ml = new(seed: 1);
    private readonly List<string> _warnings = [];

    public CampaignTests() =>
        _ml.Log += (_, entry) =>
        {
            if (entry.Kind == Runtime.ChannelMessageKind.Warning)
                _warnings.Add(entry.RawMessage);
        };

    [Fact]
    public void A_narrow_peak_is_found_in_its_window_short_of_the_runs_that_fail()
    {
        static bool Fails(double[] x) => x[1] + x[2] > 1.5;
        var random = new Random(1);
        List<double[]> runs = [.. Enumerable.Range(0, 12).Select(_ => Names.Select(_ => random.NextDouble()).ToArray()), [0.5, 0.9, 0.9]];
        IDataView batch = null;
        for (int round = 0; round < 4; round++)
        {
            IDataView data = View(runs.Select(x => Fails(x) ? Measure(x) with { Label = Generate.Repeat(60, double.NaN) } : Measure(x)));
            var options = new SuggestionOptions
            {
                Count = 3,
                Ranges = [.. Names.Select(name => new FeatureRange(name, 0, 1))],
                Minimize = "width",
                Requirements = ["peakAt>=0.49", "0.51>=peakAt"],
                TrainingData = data,
            };
            batch = _ml.Regression.SuggestForQuantities(Fit(data), options);
            Assert.Equal($"run{runs.Count + 1}", batch.All<string>("Id")[0]);
            runs.AddRange(batch.All<double[]>("Features"));
        }

        // The narrowest that can be made is at b = 1 and c = 0.5.
        double best = runs.Where(x => !Fails(x) && Math.Abs(Place(x) - 0.5) <= 0.011).Min(Width);
        Assert.InRange(best, 0.125, 0.145);
        double[] last = batch.All<double[]>("Features")[0];
        Assert.Equal([Place(last), Width(last)], batch.All<double[]>("Predicted")[0], (a, b) => Math.Abs(a - b) < 0.005);
        Assert.InRange(batch.All<double>("Chance")[0], 0.5, 1);
        Assert.Empty(_warnings.FindAll(warning => warning.Contains("likely to meet")));
    }

    [Fact]
    public void Runs_follow_the_training_datas_steps_and_sums_and_are_all_new()
    {
        double[] quarters = [0, 0.25, 0.5, 0.75, 1];
        double[][] all = [.. from a in quarters from b in quarters where a + b <= 1 select new[] { a, b, 1 - a - b }];
        double[][] left = [all[2], all[6], all[10], all[12]];
        CurveTransformer model = Fit(View(all.Except(left).Select(Measure)));
        var options = new SuggestionOptions
        {
            Count = 2,
            Failed = View([Measure(left[0]) with { Id = "run40" }]),
            Pending = View([Measure(left[1])]),
        };
        IDataView highest = _ml.Regression.SuggestToMaximize(model, curve => curve[30], options);
        foreach (IDataView batch in new[] { _ml.Regression.SuggestToImprove(model, options), highest })
        {
            Assert.Equal(left[2..], batch.All<double[]>("Features").OrderBy(run => run[0]));
            Assert.Equal(["run41", "run42"], batch.All<string>("Id"));
        }

        Assert.Equal(4, _ml.Regression.SuggestToImprove(model, new() { Count = 9 }).GetRowCount());
        Assert.Contains(_warnings, warning => warning.Contains("leave only 4 new runs"));
    }

    [Fact]
    public void What_nothing_can_achieve_is_said()
    {
        _ml.Regression.SuggestForQuantities(Lab.Model, new() { Maximize = "area", Requirements = ["peak>=9"] });
        Assert.StartsWith("No run is likely to meet 'peak>=9'", Assert.Single(_warnings));
        _ml.Regression.SuggestForTarget(Lab.Model, Lab.View([Lab.Draw(1, seed: 2)[0]]));
        Assert.Single(_warnings);
        _ml.Regression.SuggestForTarget(Lab.Model, Lab.View([Lab.Draw(1, seed: 2)[0] with { Label = Generate.Repeat(21, 5.0) }]));
        Assert.StartsWith("No run is expected to come near the target", _warnings[1]);

        Lab.Fails("leave no room", () => _ml.Regression.SuggestForQuantities(Lab.Model, new() { Requirements = ["peak>=2", "peak<=1"] }));
        Lab.Fails("must compare", () => _ml.Regression.SuggestForQuantities(Lab.Model, new() { Requirements = ["peak=2"] }));
        Lab.Fails("does not cross", () => _ml.Regression.SuggestForQuantities(Lab.Model, new() { Minimize = "cross(50)" }));
        Lab.Fails("Name a quantity", () => _ml.Regression.SuggestForQuantities(Lab.Model, new()));
    }

    [Fact]
    public void A_process_learns_which_feature_matters_and_forgets_what_it_was_only_told()
    {
        var random = new Random(2);
        double[][] places = [.. Enumerable.Range(0, 40).Select(_ => Names.Select(_ => random.NextDouble()).ToArray())];
        var context = new FitContext(new FitSettings { Kind = CurveModelKind.Krfd });
        var process = new ScalarProcess(places[..20], [.. places[..20].Select(x => Math.Sin(6 * x[0]))], context);
        Belief[] beliefs = process.At(places[20..]);
        Assert.InRange(places[20..].Zip(beliefs, (x, own) => Math.Abs(Math.Sin(6 * x[0]) - own.Mean)).Average(), 0, 0.02);

        double[] far = [1.3, 0.5, 0.5];
        Belief before = process.At([far])[0];
        process.Add(far, before.Mean);
        Assert.InRange(process.At([far])[0].Deviation, 0, before.Deviation / 5);
        process.RemoveAdded();
        Assert.Equal(before, process.At([far])[0]);
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(20, 21)]
    [InlineData(-31, -30)]
    public void A_chance_is_its_integral(double low, double high)
    {
        double sum = Generate.LinearSpaced(100_001, low, high).Sum(x => Normal.PDF(0, 1, x)) * (high - low) / 1e5;
        Assert.Equal(Math.Log(sum), Chances.LogBetween(new(0, 1), low, high), 1e-3);
    }

    private static double Place(double[] x) => 0.3 + (0.3 * x[0]) + (0.1 * x[1] * x[1]);

    private static double Width(double[] x) => 0.3 - (0.15 * x[1]) - (0.05 * x[2]);

    private static Curve Measure(double[] x) =>
        new() { Id = "", Features = x, Label = Array.ConvertAll(Grid, t => Math.Pow(16, -Math.Pow((t - Place(x)) / Width(x), 2))) };

    private static IDataView View(IEnumerable<Curve> curves) => Lab.View(curves, Names, Grid);

    private CurveTransformer Fit(IDataView data) => _ml.Regression.Trainers.FunctionalLinear().Fit(data);
}
