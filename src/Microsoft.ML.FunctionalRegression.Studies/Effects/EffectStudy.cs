using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Studies.Effects;

/// <summary>
/// The difference that changing one feature makes, averaged over the training runs. It is the model's own difference plus that of the
/// residuals' trend, so its band is as wide as least squares would give, with the held-out errors for noise.
/// </summary>
internal static class EffectStudy
{
    private const int MostRuns = 1000;

    public static IDataView Run(StudiedModel study, FeatureChange change)
    {
        if (study.Options.Ranges.Count > 0)
            throw new ArgumentException("An effect is averaged over the training runs, so it takes no ranges.");
        int feature = RangeRules.Locate([.. study.Features.Select(own => own.Name)], change.Feature);
        double[][] runs = Runs.Thin(study.TrainingRuns, MostRuns);
        double[][] RowsAt(string text) =>
            study.Encode(Array.ConvertAll(runs, run => Runs.With(run, feature, ValueOf(text, study, feature))));
        (double[][] before, double[][] after) = (RowsAt(change.From), RowsAt(change.To));
        Warn(study, feature, change);

        Effect[] effects = [.. study.Chain.Channels.Select(channel => Of(channel, before, after, study))];
        study.Options.Report("Done", 1);
        return new Table<Effect>(effects)
            .Channel(study.Chain.HasNamedChannels, effect => effect.Channel.Name)
            .Vector("Points", effect => [.. effect.Channel.Model.Points])
            .Vector("Estimate", effect => effect.Estimate)
            .Vector("Lower", effect => [.. effect.Estimate.Zip(effect.Reach, (estimate, reach) => estimate - reach)])
            .Vector("Upper", effect => [.. effect.Estimate.Zip(effect.Reach, (estimate, reach) => estimate + reach)])
            .View;
    }

    private static double ValueOf(string text, StudiedModel study, int index) =>
        study.Features[index] is { IsCategory: true } feature
            ? RangeRules.IndexOf(feature, text)
            : Wording.Parse(text) ?? throw new ArgumentException($"'{study.Features[index].Name}' is a number, so it cannot be '{text}'.");

    private static void Warn(StudiedModel study, int feature, FeatureChange change)
    {
        FeatureLimits trained = study.TrainingLimits[feature];
        string name = trained.Feature.Name;
        if (!trained.Varies)
            throw new ArgumentException($"'{name}' never changed in the training data, so the model knows nothing of its effect.");
        FeatureLimits near = trained.Widened(2.0 / study.TrainingRuns.Length);
        bool IsBeyond(string text) => ValueOf(text, study, feature) is var value && (value < near.Low || value > near.High);
        if (!trained.Feature.IsCategory && (IsBeyond(change.From) || IsBeyond(change.To)))
            study.Log.Warn($"In the training data '{name}' is {trained.Spread}. Beyond that the model only extrapolates.");
        if (new TrainingShape(study).RelatedFeatures.ToArray() is var related && related.Contains(name))
            study.Log.Warn($"{Wording.List(related)} vary together in the training data, which says little of changing '{name}' alone.");
    }

    private static Effect Of(Channel channel, double[][] before, double[][] after, StudiedModel study)
    {
        CurveModel model = channel.Model;
        Predictor predictor = model.Predictor;
        double[] estimate = Average(after, model, study, (mean, _) => mean.ToArray());
        TensorPrimitives.Subtract(estimate, Average(before, model, study, (mean, _) => mean.ToArray()), estimate.AsSpan());

        // A band for whole curves allows for every point being a chance to leave it.
        double tail = (1 - Math.Pow(model.ConfidenceLevel, model.Band == BandKind.Simultaneous ? 1.0 / model.PointCount : 1)) / 2;
        if (predictor.Trends is not { } trends)
        {
            study.Log.Warn(
                $"The model{channel.Of} has no record of its residuals, as it is of an older format or held out too few curves for its "
                    + "features. A weak effect may be shrunk, and the band is that of two separate predictions, which is far too wide."
            );
            double[] variances = Average([.. before, .. after], model.WithNoise(false), study, (_, variance) => variance.ToArray());
            return new(channel, estimate, Array.ConvertAll(variances, variance => -Normal.InvCDF(0, 1, tail) * Math.Sqrt(2 * variance)));
        }

        double[] MeanTerms(double[][] rows) =>
            Matrix.FromRows([.. rows.Select(row => ResidualTrends.Terms(predictor.Units.Features.Apply(row), trends.Squared))]).MeanRow();
        double[] contrast = [.. MeanTerms(after).Zip(MeanTerms(before), (one, other) => one - other)];
        Stencil stencil = new Nodes(trends.Nodes).StencilAt(predictor.Units.Points.ToMatrix([.. model.Points]));
        TensorPrimitives.Add(estimate, stencil.Apply(Product.Apply(trends.Slopes.Transpose(), contrast)), estimate.AsSpan());
        double share = Math.Sqrt(Math.Max(0, TensorPrimitives.Dot<double>(contrast, Product.Apply(trends.Covariance, contrast))));
        double multiple = -StudentT.InvCDF(0, 1, trends.Freedom, tail) * share;
        return new(channel, estimate, Array.ConvertAll(stencil.Apply(trends.Deviations), deviation => multiple * deviation));
    }

    private static double[] Average(double[][] rows, CurveModel model, StudiedModel study, ModelStack.Reduce<double[]> take)
    {
        const int ValuesAtOnce = 1 << 21;
        var sum = new double[model.PointCount];
        foreach (double[][] some in rows.Chunk(1 + (ValuesAtOnce / sum.Length)))
        {
            study.Options.Report("Averaging", 0);
            foreach (double[] curve in new ModelStack([model], study.Workers).Map(some, model.Predictor.Trends is null, take))
                TensorPrimitives.MultiplyAdd<double>(curve, 1.0 / rows.Length, sum, sum);
        }

        return sum;
    }

    private sealed record Effect(Channel Channel, double[] Estimate, double[] Reach);
}
