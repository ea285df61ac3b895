using System.Buffers;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Predicts many rows on all cores, keeping only what is made of each curve.</summary>
internal static class Predictions
{
    private const int RowsPerTask = 48;

    public delegate T Reduce<out T>(ReadOnlySpan<double> mean, ReadOnlySpan<double> variance);

    public static T[] Map<T>(CurveModel model, double[][] rows, bool withVariance, Reduce<T> reduce, CancellationToken cancellation)
    {
        var results = new T[rows.Length];
        int width = model.FeatureCount;
        int length = model.PointCount;
        void Predict(int task)
        {
            int start = task * RowsPerTask;
            int count = Math.Min(RowsPerTask, rows.Length - start);
            double[] buffer = ArrayPool<double>.Shared.Rent(count * (width + (2 * length)));
            Span<double> features = buffer.AsSpan(0, count * width);
            Span<double> means = buffer.AsSpan(features.Length, count * length);
            Span<double> variances = withVariance ? buffer.AsSpan(features.Length + means.Length, means.Length) : [];
            for (int i = 0; i < count; i++)
                rows[start + i].CopyTo(features[(i * width)..]);
            model.PredictRows(features, means, variances);
            for (int i = 0; i < count; i++)
                results[start + i] = reduce(means.Slice(i * length, length), withVariance ? variances.Slice(i * length, length) : []);
            ArrayPool<double>.Shared.Return(buffer);
        }

        new Workers(cancellation: cancellation).For((rows.Length + RowsPerTask - 1) / RowsPerTask, double.MaxValue, Predict);
        return results;
    }
}
