using System.Buffers;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Models of the same features, whose curves are laid end to end. It keeps only what is made of each row's.</summary>
internal sealed class ModelStack
{
    private const int RowsPerTask = 48;

    private readonly Workers _workers;
    private readonly int[] _starts;

    public ModelStack(IEnumerable<CurveModel> models, Workers workers)
    {
        Models = [.. models];
        _workers = workers;
        _starts = [.. Enumerable.Range(0, Models.Length + 1).Select(count => Models.Take(count).Sum(model => model.PointCount))];
    }

    public delegate T Reduce<out T>(ReadOnlySpan<double> mean, ReadOnlySpan<double> variance);

    public CurveModel[] Models { get; }

    public int Length => _starts[^1];

    public Range PlaceOf(int model) => _starts[model].._starts[model + 1];

    public double[][] Means(double[][] rows) => Map(rows, withVariance: false, (mean, _) => mean.ToArray());

    public T[] Map<T>(double[][] rows, bool withVariance, Reduce<T> reduce)
    {
        var results = new T[rows.Length];
        int width = Models[0].FeatureCount;
        void Predict(int task)
        {
            int start = task * RowsPerTask;
            int count = Math.Min(RowsPerTask, rows.Length - start);
            double[] buffer = ArrayPool<double>.Shared.Rent(count * (width + (2 * Length)));
            Span<double> features = buffer.AsSpan(0, count * width);
            Span<double> means = buffer.AsSpan(features.Length, count * Length);
            Span<double> variances = withVariance ? buffer.AsSpan(features.Length + means.Length, means.Length) : [];
            for (int i = 0; i < count; i++)
                rows[start + i].CopyTo(features[(i * width)..]);
            for (int model = 0; model < Models.Length; model++)
            {
                Range own = (count * _starts[model])..(count * _starts[model + 1]);
                Models[model].PredictRows(features, means[own], withVariance ? variances[own] : []);
            }

            for (int i = 0; i < count; i++)
                results[start + i] = reduce(Row(means, i, count), withVariance ? Row(variances, i, count) : []);
            ArrayPool<double>.Shared.Return(buffer);
        }

        _workers.For((rows.Length + RowsPerTask - 1) / RowsPerTask, double.MaxValue, Predict);
        return results;
    }

    // The values lie model by model, and within each row by row.
    private ReadOnlySpan<double> Row(ReadOnlySpan<double> values, int row, int count)
    {
        if (Models.Length == 1)
            return values.Slice(row * Length, Length);
        var joined = new double[Length];
        foreach ((int model, CurveModel own) in Models.Index())
            values.Slice((count * _starts[model]) + (row * own.PointCount), own.PointCount).CopyTo(joined.AsSpan(PlaceOf(model)));
        return joined;
    }
}
