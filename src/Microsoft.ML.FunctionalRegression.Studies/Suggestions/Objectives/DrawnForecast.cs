using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>
/// Scores curves drawn from the model. Every run uses the same draws, scaled to its own variance, so that the belief is a smooth function
/// of the features.
/// </summary>
internal sealed class DrawnForecast : Forecast
{
    private const int DrawPairs = 16;

    private readonly ModelStack _models;
    private readonly Func<double[], double> _score;
    private readonly double _exploration;
    private readonly double[][] _shapes;

    /// <param name="models">Of the underlying curves.</param>
    /// <param name="score">The number, from their curves. NaN if they have none.</param>
    /// <param name="rows">The training rows.</param>
    /// <param name="exploration">The share of the model's standard deviation that counts.</param>
    public DrawnForecast(ModelStack models, Func<double[], double> score, double[][] rows, double exploration = 1)
    {
        (_models, _score, _exploration) = (models, score, exploration);
        double[] scores = models.Map(rows, withVariance: false, (mean, _) => score(mean.ToArray()));
        HasScores = scores.Any(double.IsFinite);
        double[] best = rows[HasScores ? Array.IndexOf(scores, scores.Where(double.IsFinite).Max()) : 0];
        double[][][] draws = [.. models.Models.Select(model => StandardDraws(model, best))];

        // With each draw's mirror image they average to the mean exactly.
        double[][] shapes = [.. Enumerable.Range(0, DrawPairs).Select(draw => draws.SelectMany(own => own[draw]).ToArray())];
        _shapes = [.. shapes, .. shapes.Select(shape => Array.ConvertAll(shape, value => -value))];
    }

    /// <summary>Whether any training run's curve has the number.</summary>
    public bool HasScores { get; }

    public override Belief[] At(double[][] rows) => _models.Map(rows, withVariance: true, Believe);

    private static double[][] StandardDraws(CurveModel model, double[] row)
    {
        int length = model.PointCount;
        double[] mean = new double[length];
        double[] variance = new double[length];
        double[] draws = new double[DrawPairs * length];
        model.Predict(row, mean, variance);
        model.Sample(row, DrawPairs, draws);
        double Standard(double value, int i) => variance[i % length] > 0 ? (value - mean[i % length]) / Math.Sqrt(variance[i % length]) : 0;
        return [.. draws.Select(Standard).Chunk(length)];
    }

    private Belief Believe(ReadOnlySpan<double> mean, ReadOnlySpan<double> variance)
    {
        double[] deviation = new double[mean.Length];
        double[] curve = new double[mean.Length];
        TensorPrimitives.Sqrt(variance, deviation.AsSpan());
        TensorPrimitives.Multiply(deviation, _exploration, deviation.AsSpan());
        var scores = new RunningStatistics();
        foreach (double[] shape in _shapes)
        {
            TensorPrimitives.MultiplyAdd<double>(shape, deviation, mean, curve);
            if (_score(curve) is var score && double.IsFinite(score))
                scores.Push(score);
        }

        return scores.Count > 1
            ? new(scores.Mean, scores.StandardDeviation, Math.Log((double)scores.Count / _shapes.Length))
            : new(double.NaN, 0, double.NegativeInfinity);
    }
}
