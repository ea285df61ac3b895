using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The distribution of one curve at some points, in the label's units.</summary>
/// <param name="factor">One row a point. Times independent normal numbers, it gives what the points have in common.</param>
internal abstract class CurveDistribution(Matrix factor)
{
    private const int SamplesAtOnce = 240;

    public Matrix Factor => factor;

    protected int Count => factor.Rows;

    /// <summary>The first samples are the same however many follow.</summary>
    public void Sample(ulong seed, int count, bool includeNoise, Span<double> destination)
    {
        var shapes = new Xoshiro256StarStar((int)seed, threadSafe: false);
        var noise = new Xoshiro256StarStar((int)(seed >> 32), threadSafe: false);
        var shifts = new Xoshiro256StarStar((int)(seed >> 16), threadSafe: false);
        foreach (Interval part in Interval.Chunks(count, SamplesAtOnce))
        {
            Matrix weights = Matrix.Create(part.Length, factor.Columns, (_, _) => Normal.Sample(shapes, 0, 1));
            Matrix shared = Product.TimesTransposed(weights, factor, Workers.Serial);
            for (int sample = 0; sample < part.Length; sample++)
            {
                Span<double> values = destination.Slice((part.Start + sample) * Count, Count);
                for (int i = 0; i < values.Length; i++)
                    values[i] = ValueAt(i, shared[sample, i], includeNoise ? Normal.Sample(noise, 0, 1) : null);
                Displace(shifts, values);
            }
        }
    }

    /// <summary>Finishes a sample with what is not drawn point by point: a move along the axis.</summary>
    public virtual void Displace(Random random, Span<double> sample) { }

    public abstract void Covariance(bool includeNoise, Span<double> destination);

    /// <summary>The first points' mean and variance, given measurements at the remaining ones. NaN is "not measured".</summary>
    /// <remarks>The measurements have the variances that are stated, or else the model's own noise.</remarks>
    public abstract void Condition(double[] measured, double[]? stated, bool includeNoise, Span<double> mean, Span<double> variance);

    /// <summary>A sample's value, from its shared part and, for a measurement, a standard normal number of the point's own.</summary>
    public abstract double ValueAt(int point, double shared, double? own);
}
