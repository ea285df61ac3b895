using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>What code that searches over a model's features needs: where it was trained, and many predictions at once.</summary>
public static class CurveModelAccess
{
    private const int RowsAtOnce = 96;

    private static readonly ConditionalWeakTable<CurveModel, Pool<Scorer>> Scorers = [];

    /// <summary>The name of the column that the features are read from.</summary>
    /// <param name="transformer">The transformer.</param>
    public static string GetFeatureColumnName(this CurveTransformer transformer)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        return transformer.Columns.Features;
    }

    /// <summary>
    /// The features of the training rows, in the data's units but for rounding, and in no particular order. An exact kernel
    /// model has them all, and any other a sample.
    /// </summary>
    /// <param name="model">The model.</param>
    public static double[][] GetTrainingFeatures(this CurveModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Predictor.HeldRows();
    }

    /// <summary>
    /// The leading principal components of the held-out errors, at <see cref="CurveModel.Points"/>. Their sizes are in proportion to
    /// their standard deviations. A model has none unless it was calibrated on a grid.
    /// </summary>
    /// <param name="model">The model.</param>
    public static double[][] GetErrorComponents(this CurveModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Predictor.Uncertainty is not CalibratedUncertainty { Components: { } components } calibrated)
            return [];
        Matrix points = model.Predictor.Units.Points.ToMatrix([.. model.Points]);
        return calibrated.Nodes.StencilAt(points).Apply(components).Transpose().ToRows();
    }

    /// <summary>Predicts many rows on the calling thread: the same numbers as one row at a time, several times as fast.</summary>
    /// <param name="model">The model.</param>
    /// <param name="features">The rows, one after another.</param>
    /// <param name="means">Receives <see cref="CurveModel.PointCount"/> values for each row.</param>
    /// <param name="variances">Receives as many, unless it is empty.</param>
    public static void PredictRows(this CurveModel model, ReadOnlySpan<double> features, Span<double> means, Span<double> variances)
    {
        ArgumentNullException.ThrowIfNull(model);
        (int width, int length) = (model.FeatureCount, model.PointCount);
        int count = features.Length / width;
        if (features.Length % width != 0)
            throw new ArgumentException($"{features.Length} numbers are not whole rows of {width} features.", nameof(features));
        if (means.Length != (long)count * length || (!variances.IsEmpty && variances.Length != means.Length))
            throw new ArgumentException($"The outputs must have {length} values for each of {count} rows.", nameof(means));

        Pool<Scorer> pool = Scorers.GetValue(model, own => new(() => new(new(own, RowsAtOnce, threads: 1), own.NewInspector())));
        Scorer scorer = pool.Take();
        ScoringBlock block = scorer.Block;
        for (int start = 0; start < count; start += RowsAtOnce)
        {
            block.Clear();
            for (int row = start; row < Math.Min(count, start + RowsAtOnce); row++)
                block.Add(features.Slice(row * width, width));
            scorer.Inspector?.Check(block);
            for (int row = 0; row < block.Count; row++)
            {
                block.Mean(row).CopyTo(means[((start + row) * length)..]);
                if (!variances.IsEmpty)
                    block.Variance(row).CopyTo(variances[((start + row) * length)..]);
            }
        }

        pool.Return(scorer);
    }

    private sealed record Scorer(ScoringBlock Block, PredictionWatch.Inspector? Inspector);
}
