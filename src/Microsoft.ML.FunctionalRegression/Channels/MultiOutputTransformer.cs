using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

[assembly: SavedTransformer<MultiOutputTransformer>]

namespace Microsoft.ML.FunctionalRegression;

/// <summary>What a <see cref="MultiOutputTrainer"/> fits. It is immutable, and may be used from many threads.</summary>
/// <remarks>
/// Each output gets the columns of a <see cref="CurveTransformer"/> under its own name, such as <c>Drag.Score</c>. A scalar's hold one
/// number a row. The samples are joint: the k-th of every output belongs to one imagined run.
/// </remarks>
public sealed class MultiOutputTransformer : ColumnAddingTransformer, ISavedTransformer<MultiOutputTransformer>
{
    internal MultiOutputTransformer(IEnumerable<CurveChannel> channels) => Channels = [.. channels];

    /// <summary>The outputs, in the order in which they were named.</summary>
    public IReadOnlyList<CurveChannel> Channels { get; }

    static string ISavedTransformer<MultiOutputTransformer>.Signature => "FuncRegMultiOutput";

    static string ISavedTransformer<MultiOutputTransformer>.Description => "model of several outputs";

    /// <summary>The output of this name.</summary>
    /// <param name="name">Its name.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is none.</exception>
    public CurveChannel this[string name] =>
        Channels.FirstOrDefault(channel => channel.Name == name)
        ?? throw ColumnChecks.Error(
            $"The model has no output '{name}'. It has {ColumnChecks.List(Channels.Select(channel => channel.Name))}.",
            nameof(name)
        );

    /// <summary>The same model, with one output on another grid.</summary>
    /// <param name="name">The output.</param>
    /// <param name="points">Its points, one after another.</param>
    /// <exception cref="ArgumentException">The output is a scalar, or the points are none, too many, not finite, or not whole.</exception>
    public MultiOutputTransformer At(string name, params double[] points)
    {
        CurveChannel moved = this[name];
        return moved.IsScalar
            ? throw new ArgumentException($"The output '{name}' is a scalar, so it has no points.", nameof(name))
            : new(Channels.Select(channel => channel == moved ? channel.With(channel.Transformer.At(points)) : channel));
    }

    /// <inheritdoc cref="CurveTransformer.WithSampleCount"/>
    public MultiOutputTransformer WithSampleCount(int sampleCount) => Each(one => one.WithSampleCount(sampleCount));

    /// <summary>The same model, with a column for each output's novelty, such as <c>Drag.Novelty</c>.</summary>
    /// <param name="columnName">What follows the output's name. With <see langword="null"/> there are no such columns.</param>
    public MultiOutputTransformer WithNoveltyColumn(string? columnName) => Each(one => one.WithNoveltyColumn(columnName));

    /// <inheritdoc cref="CurveTransformer.WithoutSlotNames"/>
    public MultiOutputTransformer WithoutSlotNames() => Each(one => one.WithoutSlotNames());

    /// <summary>Draws whole runs. The same features always give the same ones, which are those of the samples' columns.</summary>
    /// <param name="features">The row's features.</param>
    /// <param name="count">How many runs to draw.</param>
    /// <returns>For each output, <paramref name="count"/> rows of its model's <see cref="CurveModel.PointCount"/> values.</returns>
    public double[][] Sample(ReadOnlySpan<double> features, int count)
    {
        var samples = new double[Channels.Count][];
        foreach ((int index, CurveChannel channel) in WithSampleCount(count).Channels.Index())
        {
            var block = new ScoringBlock(channel.Model, 1, channel.Model.Threads);
            block.Add(features);
            channel.Sample(block, 0, features, count, samples[index] = new double[count * channel.Model.PointCount]);
        }

        return samples;
    }

    static MultiOutputTransformer ISavedTransformer<MultiOutputTransformer>.Read(ModelReader reader)
    {
        CurveChannel[] channels = reader.ReadList(() => CurveChannel.Read(reader));
        reader.Require(channels.DistinctBy(channel => channel.Name).Count() == channels.Length, "two outputs have one name");
        reader.Require(
            channels.DistinctBy(channel => (channel.Transformer.Columns.Features, channel.Model.FeatureCount)).Count() == 1,
            "its outputs do not have the same features"
        );
        return new(channels);
    }

    MultiOutputTransformer ISavedTransformer<MultiOutputTransformer>.WarningThrough(Action<string> warn) => WarningThrough(warn);

    /// <summary>A message about one output.</summary>
    internal static string About(string name, string message) => $"Output '{name}': {message}";

    internal MultiOutputTransformer WarningThrough(Action<string> warn) =>
        new(Channels.Select(channel => channel.With(channel.Transformer.WarningThrough(message => warn(About(channel.Name, message))))));

    private protected override ColumnMap Bind(DataViewSchema schema) =>
        ColumnMap.Join([.. BoundTo(schema).Select(one => ScoringMap.Create(one.Model, one.Columns, schema))]);

    private protected override ColumnGraph ToGraph(DataViewSchema schema) => ScoringGraph.Create(BoundTo(schema), schema);

    private protected override void Save(ModelSaveContext context) =>
        ModelFile<MultiOutputTransformer>.Save(context, writer => writer.WriteList(Channels, channel => channel.Write(writer)));

    private (CurveModel Model, ScoringColumns Columns)[] BoundTo(DataViewSchema schema) =>
        [.. Channels.Select(channel => (channel.Model, channel.ColumnsFor(schema)))];

    private MultiOutputTransformer Each(Func<CurveTransformer, CurveTransformer> change) =>
        new(Channels.Select(channel => channel.With(change(channel.Transformer))));
}
