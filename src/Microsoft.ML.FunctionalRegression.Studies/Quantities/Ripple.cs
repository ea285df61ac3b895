using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>
/// The training curves' noise leaves a ripple in a predicted curve. It is too small to matter to a band, which counts it as smooth error,
/// but it is most of the error of a slope or of a peak's place. It is drawn as that noise, averaged over the runs and then smoothed as far
/// as the curve's own shape allows, and takes the place of as much smooth error.
/// </summary>
internal sealed class Ripple
{
    // A prediction is a mean curve and a few components, each estimated from all the runs.
    private const double Components = 6;
    private const double FineShare = 0.7;
    private const double MostShare = 0.6;
    private const int MostPoints = 5000;

    private readonly CurveModel _underlying;
    private readonly CurveModel _measured;
    private readonly LocalParabolas[] _smoothers;
    private readonly double _share;

    private Ripple(CurveModel underlying, int gridCount)
    {
        (_underlying, _measured) = (underlying, underlying.WithNoise(true));
        _smoothers = [.. LocalParabolas.On([.. underlying.Points])];
        _share = Math.Min(1, Components / underlying.Domain.RowCount) * underlying.PointCount / gridCount;
    }

    /// <summary>Null for irregular curves, whose errors show their ripple, and for surfaces.</summary>
    public static Ripple? Of(Channel channel, CurveModel underlying) =>
        channel.Transformer.Columns.TrainingGrid is { } grid && underlying is { PointDimension: 1, PointCount: > 1 and <= MostPoints }
            ? new Ripple(underlying, grid.Count)
            : null;

    public IEnumerable<double[]> AddTo(IEnumerable<double[]> draws, double[] mean, double[] features)
    {
        (double[] plain, double[] smooth, double[] whole) = (new double[mean.Length], new double[mean.Length], new double[mean.Length]);
        _underlying.Predict(features, plain, smooth);
        _measured.Predict(features, plain, whole);
        double[] deviations = [.. whole.Zip(smooth, (all, own) => Math.Sqrt(_share * Math.Max(0, all - own)))];
        var random = new Random((int)VectorComparer.Hash(features, (ulong)_underlying.Seed));
        double[] Noise() => Array.ConvertAll(deviations, deviation => deviation * Normal.Sample(random, 0, 1));

        LocalParabolas? smoother = LocalParabolas.Best(_smoothers, [.. plain.Zip(Noise(), (value, noise) => value + noise)]);
        double Taken(int i) => smooth[i] > 0 ? deviations[i] * deviations[i] * (smoother?.NoiseLeft(i) ?? 1) / smooth[i] : 0;
        double[] kept = [.. mean.Select((_, i) => Math.Sqrt(1 - Math.Min(MostShare, Taken(i))))];

        // What the prediction itself has that is finer than that may be signal or ripple.
        double[] fine = [.. plain.Zip(smoother?.Apply(plain) ?? plain, (value, smoothed) => value - smoothed)];
        foreach (double[] draw in draws)
        {
            double[] ripple = smoother?.Apply(Noise()) ?? Noise();
            TensorPrimitives.MultiplyAdd<double>(fine, Normal.Sample(random, 0, FineShare), ripple, ripple);
            for (int i = 0; i < draw.Length; i++)
                draw[i] = _underlying.Predictor.Mean.Range.Clamp(mean[i] + (kept[i] * (draw[i] - mean[i])) + ripple[i]);
            yield return draw;
        }
    }
}
