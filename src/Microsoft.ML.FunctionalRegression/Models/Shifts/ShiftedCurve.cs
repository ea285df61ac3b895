using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A curve whose landmarks are uncertain too. Its samples are sharp curves in different places.</summary>
/// <param name="aligned">Its distribution, were the landmarks right.</param>
/// <param name="errors">Those of the landmarks.</param>
/// <param name="shifted">Its mean.</param>
internal sealed class ShiftedCurve(CurveDistribution aligned, LandmarkErrors errors, ShiftedMean shifted)
    : CurveDistribution(aligned.Factor)
{
    // The scores along an axis that measurements are compared at.
    private static readonly double[] Scores = Generate.LinearSpaced(101, -5, 5);

    public override double ValueAt(int point, double shared, double? own) => aligned.ValueAt(point, shared, own);

    public override void Displace(Random random, Span<double> sample)
    {
        var shift = new double[errors.Axes[0].Length];
        foreach (double[] axis in errors.Axes)
            TensorPrimitives.MultiplyAdd(axis, Normal.Sample(random, 0, 1), shift, shift);
        TensorPrimitives.Add(sample, shifted.Change(shift), sample);
        shifted.Range.Clamp(sample);
    }

    public override void Covariance(bool includeNoise, Span<double> destination)
    {
        aligned.Covariance(includeNoise, destination);
        foreach (double[] axis in errors.Axes)
        {
            foreach ((double score, double weight) in LandmarkErrors.Nodes)
            {
                double[] change = shifted.Change(axis, score);
                for (int i = 0; i < Count; i++)
                {
                    Span<double> row = destination.Slice(i * Count, Count);
                    TensorPrimitives.MultiplyAdd(change, weight * change[i], row, row);
                }
            }
        }
    }

    /// <summary>The measurements first say where the landmarks lie, one axis after another, and then what is left of them counts.</summary>
    public override void Condition(double[] measured, double[]? stated, bool includeNoise, Span<double> mean, Span<double> variance)
    {
        int wanted = mean.Length;
        (double[] centers, double[] variances) = (new double[Count], new double[Count]);
        aligned.Condition([], stated: null, includeNoise: true, centers, variances);
        for (int i = 0; i < stated?.Length; i++)
            variances[wanted + i] += stated[i];

        var shift = new double[errors.Axes[0].Length];
        double[] Along(double[] axis, double score) => shifted.Change([.. shift.Zip(axis, (known, step) => known + score * step)]);
        double Misfit(double[] change) =>
            measured
                .Select((value, i) => Math.Pow(value - centers[wanted + i] - change[wanted + i], 2) / variances[wanted + i])
                .Where(double.IsFinite)
                .Sum();

        var spreads = new double[errors.Axes.Length];
        foreach ((int k, double[] axis) in errors.Axes.Index())
        {
            double[] weights = Array.ConvertAll(Scores, score => -(score * score + Misfit(Along(axis, score))) / 2);
            TensorPrimitives.Subtract(weights, weights.Max(), weights);
            TensorPrimitives.SoftMax(weights, weights);
            double best = TensorPrimitives.Dot<double>(weights, Scores);
            spreads[k] = Math.Sqrt(weights.Zip(Scores, (weight, score) => weight * (score - best) * (score - best)).Sum());
            TensorPrimitives.MultiplyAdd(axis, best, shift, shift);
        }

        double[] found = [.. shifted.Change(shift)];
        aligned.Condition([.. measured.Select((value, i) => value - found[wanted + i])], stated, includeNoise, mean, variance);
        TensorPrimitives.Add(mean, found.AsSpan(0, wanted), mean);
        shifted.Range.Clamp(mean);
        foreach ((double[] axis, double spread) in errors.Axes.Zip(spreads))
        {
            foreach ((double score, double weight) in LandmarkErrors.Nodes)
            {
                double[] change = Along(axis, score * spread);
                for (int i = 0; i < wanted; i++)
                    variance[i] += weight * Math.Pow(change[i] - found[i], 2);
            }
        }
    }
}
