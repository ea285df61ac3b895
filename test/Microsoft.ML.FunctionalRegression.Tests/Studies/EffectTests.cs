using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Tests.Contract;

namespace Microsoft.ML.FunctionalRegression.Tests.Studies;

public class EffectTests
{
    [Fact]
    public void A_weak_effect_that_the_model_shrinks_away_is_that_of_a_two_sample_test()
    {
        var random = new Random(1);
        Curve Subject(int row)
        {
            double level = Normal.Sample(random, 0.2 * (row % 2), 0.5);
            return new() { Features = [row % 2], Label = [.. Enumerable.Range(0, 6).Select(t => Normal.Sample(random, level + t, 0.1))] };
        }

        Curve[] curves = [.. Enumerable.Range(0, 60).Select(Subject)];
        var shrinking = new FunctionalLinearTrainer.Options { Ridge = 1e4 };
        ITransformer model = ViewReading.FromZip(Lab.ML.Regression.Trainers.FunctionalLinear(shrinking).Fit(curves.View()).ToZip());
        IDataView effect = Lab.ML.Regression.EstimateEffect(model, new("Features.0", 0, 1));

        double[][] arms = [.. curves.GroupBy(own => own.Features[0], own => own.Label[3]).Select(arm => arm.ToArray())];
        double reach = StudentT.InvCDF(0, 1, 58, 0.975) * Math.Sqrt(arms.Sum(arm => arm.Variance()) / 30);
        Assert.Equal(arms[1].Average() - arms[0].Average(), effect.All<double[]>("Estimate")[0][3], 1e-9);
        Assert.Equal(1, (effect.All<double[]>("Upper")[0][3] - effect.All<double[]>("Lower")[0][3]) / (2 * reach), 0.1);
    }

    [Fact]
    public void A_categorys_effect_is_its_lift_in_a_narrow_band()
    {
        IDataView effect = Lab.ML.Regression.EstimateEffect(Lab.Model, new("site", "North", "south"));
        (double Low, double High)[] band = [.. effect.All<double[]>("Lower")[0].Zip(effect.All<double[]>("Upper")[0])];
        Assert.InRange(band.Count(own => own.Low <= 0.3 && 0.3 <= own.High), 18, 21);
        Assert.InRange(band.Average(own => own.High - own.Low), 0.005, 0.03);
        Lab.Fails("no category 'East'", () => Lab.ML.Regression.EstimateEffect(Lab.Model, new("site", "North", "East")));
        Lab.Fails("cannot be 'tall'", () => Lab.ML.Regression.EstimateEffect(Lab.Model, new("height", "0", "tall")));
    }

    [Fact]
    public void A_model_of_an_older_format_gives_a_wide_band_and_says_so()
    {
        var ml = new MLContext();
        List<string> messages = [];
        ml.Log += (_, entry) => messages.Add(entry.RawMessage);
        var model = (CurveTransformer)ml.Model.Load(TestPaths.Fixture("saved-models/v2/Krfd-Calibrated.zip"), out _);
        string feature = model.FeatureNames.ElementAtOrDefault(0) ?? "Features.0";
        IDataView effect = ml.Regression.EstimateEffect(model, new(feature, 0.3, 0.6));
        Assert.All(effect.All<double[]>("Lower")[0].Zip(effect.All<double[]>("Upper")[0]), own => Assert.True(own.First < own.Second));
        Assert.Contains(messages, message => message.Contains("no record of its residuals"));
    }
}
