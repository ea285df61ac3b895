using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Studies.Quantities;

/// <summary>One row's predicted curve, and curves drawn about it, which may also follow the row's own measurements.</summary>
internal sealed class CurveDraws
{
    // Following measurements takes the covariance of this many points and as many measurements at a time.
    private const int PointsAtOnce = 400;
    private const int ScalingDraws = 500;
    private const double LeastNoiseShare = 1e-6;

    private readonly CurveModel _model;
    private readonly double[] _features;
    private readonly MeasuredCurve? _measured;

    public CurveDraws(CurveModel model, double[] features, MeasuredCurve? measured = null)
    {
        (_model, _features, _measured) = (model, features, measured is { Values.Length: > 0 } ? measured : null);
        Mean = new double[model.PointCount];
        if (_measured is null)
            model.Predict(features, Mean);
        else
            Fill(_measured, Mean, includeNoise: false);
    }

    public double[] Mean { get; }

    /// <summary>The curves are drawn a few at a time, so that long curves take little memory.</summary>
    public IEnumerable<double[]> Draw(int count)
    {
        if (_measured is null)
            return Errors(_model, count, _model.IncludeNoise).Select(errors => Around(errors));

        // Matheron's rule: from each drawn error goes what its own measurements would have shown of it.
        MeasuredCurve known = _measured.Select(Runs.Thin([.. Enumerable.Range(0, _measured.Values.Length)], PointsAtOnce));
        CurveModel both = _model.At([.. _model.Points, .. known.FlatPoints]);
        CurveDistribution there = Distribution(_model.At(known.FlatPoints));
        (double[] all, double[] own) = (Diagonal(there, includeNoise: true), Diagonal(there, includeNoise: false));
        double Noise(int i) => known.Deviations is { } bars ? bars[i] * bars[i] : all[i] - own[i];
        double[] noise = [.. all.Select((variance, i) => Math.Max(Noise(i), LeastNoiseShare * variance))];
        Matrix gains = Gains(known, noise);
        var random = new Random(_model.Seed);
        double[] Unexplained(double[] errors)
        {
            double[] seen = [.. noise.Select((variance, i) => errors[Mean.Length + i] + Normal.Sample(random, 0, Math.Sqrt(variance)))];
            TensorPrimitives.Subtract(errors.AsSpan(0, Mean.Length), Product.Apply(gains, seen), errors.AsSpan());
            return errors;
        }

        // A first pass finds the scale that gives what is left the filled-in variance.
        IEnumerable<double[]> Left(int draws) => Errors(both, draws, includeNoise: false).Select(Unexplained);
        var squares = new double[both.PointCount];
        foreach (double[] errors in Left(ScalingDraws))
            TensorPrimitives.MultiplyAdd<double>(errors, errors, squares, squares);
        double[] underlying = Fill(_measured, new double[Mean.Length], includeNoise: false);
        double[] whole = Fill(_measured, new double[Mean.Length], _model.IncludeNoise);
        double[] scales = [.. underlying.Zip(squares, (variance, square) => square > 0 ? Math.Sqrt(variance * ScalingDraws / square) : 0)];
        double Measuring(int i) => Normal.Sample(random, 0, Math.Sqrt(Math.Max(0, whole[i] - underlying[i])));
        return Left(count).Select(errors => Around([.. scales.Select((scale, i) => (scale * errors[i]) + Measuring(i))]));
    }

    /// <summary>Returns the variance.</summary>
    private double[] Fill(MeasuredCurve measured, double[] mean, bool includeNoise)
    {
        var variance = new double[mean.Length];
        CurveModel model = _model.IncludeNoise == includeNoise ? _model : _model.WithNoise(includeNoise);
        model.FillIn(_features, measured.FlatPoints, measured.Values, measured.Deviations, mean, variance);
        return variance;
    }

    private static double[] Diagonal(CurveDistribution distribution, bool includeNoise)
    {
        int count = distribution.Factor.Rows;
        var covariance = new double[count * count];
        distribution.Covariance(includeNoise, covariance);
        return [.. Enumerable.Range(0, count).Select(i => covariance[i * (count + 1)])];
    }

    private double[] Around(double[] errors) => [.. Mean.Select((mean, i) => _model.Predictor.Mean.Range.Clamp(mean + errors[i]))];

    private CurveDistribution Distribution(CurveModel model)
    {
        var block = new ScoringBlock(model, 1, threads: 1);
        block.Add(_features);
        model.NewInspector()?.Check(block);
        return block.Distribution(0);
    }

    private IEnumerable<double[]> Errors(CurveModel model, int count, bool includeNoise)
    {
        const int ValuesAtOnce = 1 << 20;
        int length = model.PointCount;
        var mean = new double[length];
        model.Predict(_features, mean);
        CurveDistribution distribution = Distribution(model);
        foreach (Interval part in Interval.Chunks(count, Math.Max(1, ValuesAtOnce / length)))
        {
            var values = new double[part.Length * length];
            distribution.Sample(VectorComparer.Hash(_features, (ulong)(model.Seed + part.Start)), part.Length, includeNoise, values);
            foreach (double[] curve in values.Chunk(length))
            {
                TensorPrimitives.Subtract(curve, mean, curve.AsSpan());
                yield return curve;
            }
        }
    }

    /// <summary>For each point, the weights of the measurements' errors.</summary>
    private Matrix Gains(MeasuredCurve known, double[] noise)
    {
        List<double[]> gains = [];
        foreach (double[] points in _model.Points.Chunk(PointsAtOnce * _model.PointDimension))
        {
            (int wanted, int size) = (points.Length / _model.PointDimension, noise.Length + (points.Length / _model.PointDimension));
            var covariance = new double[size * size];
            Distribution(_model.At([.. known.FlatPoints, .. points])).Covariance(includeNoise: false, covariance);
            Cholesky factor = Factors.Of(noise.Length, (i, j) => covariance[(i * size) + j] + (i == j ? noise[i] + double.Epsilon : 0));
            for (int i = size - wanted; i < size; i++)
                gains.Add(factor.Solve(covariance.AsSpan(i * size, noise.Length)));
        }

        return Matrix.FromRows(gains);
    }
}
