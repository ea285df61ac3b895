using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// Held-out runs of a designed experiment lie on its levels, and show nothing of what lies between them or of interactions that were
/// never run. Nor does a kernel that was tuned on them. So a design gets at least the variance of an untuned Gaussian process:
/// a Matérn 5/2 kernel, as large as the labels' variance, and shortest along the features that matter most.
/// </summary>
internal static class DesignVarianceFit
{
    // In its ranges, the scale of a feature that has all of the effect. A curve can then change altogether across it.
    private const double Scale = 0.4;

    // A feature that showed no effect may have one that the design hid, so this much of the effects is spread evenly.
    private const double EvenShare = 0.1;

    // The ridge is the held-out error's share of the labels' variance. Errors above this are no noise, but the model's own.
    private const double MostRidge = 0.01;

    // A design of more features than this is no response surface, and their effects would take long to measure.
    private const int MostFeatures = 64;

    // Enough mixed rows for a median.
    private const int MixedRows = 256;

    // Enough rows and points to rank the features.
    private const int EffectRows = 32;
    private const int EffectPoints = 64;

    /// <param name="rows">Training rows.</param>
    /// <param name="mean">The model's mean.</param>
    /// <param name="errorShare">The held-out mean squared error, over the labels' variance.</param>
    /// <param name="workers">The threads.</param>
    /// <returns>Null if no feature moves the curves.</returns>
    public static DesignVariance? Of(Matrix rows, Blend mean, double errorShare, Workers workers)
    {
        if (rows.Columns > MostFeatures)
            return null;

        PointSet points = mean.At(mean.Main.Nodes.Thinned(EffectPoints).Points);
        Matrix some = rows.SelectRows([.. CurveSet.EvenOrder(rows.Rows).Take(EffectRows)]);
        Matrix CurvesAt(int feature, double value)
        {
            Matrix moved = some.Clone();
            moved.SetColumn(feature, MatrixArithmetic.Repeat(value, some.Rows));
            return mean.Predict(moved, points, workers);
        }

        // How far the curves move from the middle of a feature's range to its ends.
        double EffectOf((double Low, double High) range, int feature)
        {
            Matrix middle = CurvesAt(feature, (range.Low + range.High) / 2);
            return ((double[])[range.Low, range.High]).Select(end => CurvesAt(feature, end).Add(middle, -1)).Sum(move => move.Dot(move));
        }

        (double Low, double High)[] ranges = [.. rows.Transpose().ToRows().Select(values => (values.Min(), values.Max()))];
        double[] effects = [.. ranges.Select(EffectOf)];
        double total = effects.Sum();
        if (!(total > 0 && double.IsFinite(total)))
            return null;

        int varied = ranges.Count(range => range.High > range.Low);
        double ScaleOf((double Low, double High) range, double effect) =>
            range.High > range.Low
                ? Scale * (range.High - range.Low) / Math.Sqrt(double.Lerp(effect / total, 1.0 / varied, EvenShare))
                : 1;

        var kernel = new DistanceKernel(KernelKind.Matern52, [.. ranges.Zip(effects, ScaleOf)]);
        Novelty process = NoveltyScale.ProcessOn(rows, kernel, double.MinNumber(errorShare, MostRidge), workers);

        // Without noise the errors can be below even the process's variance at its own runs.
        double expected = Math.Max(errorShare, process.Evaluate(rows, workers).Max());
        return new DesignVariance(process, double.MinNumber(1, expected / process.Evaluate(Mixed(rows), workers).Median()));
    }

    // Rows that take each feature from another run are like held-out ones, so there the process may expect no more than their error.
    // That lowers it for runs scattered over many levels. A factorial's mixed rows are its own runs.
    private static Matrix Mixed(Matrix rows)
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        return Matrix.Create(MixedRows, rows.Columns, (_, feature) => rows[random.Next(rows.Rows), feature]);
    }
}
