using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>A curve model and the steps that prepare its data.</summary>
internal sealed class ModelChain
{
    private readonly ITransformer[] _featureSteps;
    private readonly ITransformer[] _labelSteps;

    public ModelChain(ITransformer model)
    {
        ArgumentNullException.ThrowIfNull(model);
        ITransformer[] steps = model.Steps();
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer or MultiOutputTransformer);
        Channels = last >= 0 ? ChannelsOf(steps[last]) : throw new ArgumentException("The model does not predict curves.");
        Transformer = (Channels is [var only] ? only : Channels.MaxBy(own => own.Model.GetTrainingFeatures().Length)!).Transformer;
        _labelSteps = [.. steps[..last].OfType<ResampleCurvesTransformer>()];
        _featureSteps = [.. steps[..last].Except(_labelSteps)];
    }

    public Channel[] Channels { get; }

    public bool HasNamedChannels => Channels[0].Name.Length > 0;

    /// <summary>That of the output with the most runs. All outputs have the same features.</summary>
    public CurveTransformer Transformer { get; }

    /// <summary>Averaged over the outputs.</summary>
    public double[] FeatureRelevance =>
        [.. Enumerable.Range(0, Model.FeatureCount).Select(slot => Channels.Average(channel => channel.Model.FeatureRelevance[slot]))];

    public CurveModel Model => Transformer.Model;

    public string FeatureColumn => Transformer.GetFeatureColumnName();

    public bool HasFeatureSteps => _featureSteps.Length > 0;

    /// <summary>Whether the model's features differ in value from the chain's inputs, rather than just gather them.</summary>
    public bool ChangesFeatures =>
        !_featureSteps.All(step => step is ColumnConcatenatingTransformer or ColumnCopyingTransformer or ColumnSelectingTransformer);

    /// <summary>The columns of this schema that the model's features are made from.</summary>
    public DataViewSchema.Column[] Inputs(DataViewSchema schema)
    {
        if (!HasFeatureSteps)
            return [schema.Needed(FeatureColumn, "feature")];
        IRowToRowMapper mapper = ((ITransformer)new TransformerChain<ITransformer>(_featureSteps)).GetRowToRowMapper(schema);
        return [.. mapper.GetDependencies([mapper.OutputSchema.Needed(FeatureColumn, "feature")]).OrderBy(column => column.Index)];
    }

    /// <summary>Resamples measured curves as the training curves were.</summary>
    public IDataView PrepareLabels(IDataView data) => _labelSteps.Transform(data);

    /// <summary>The threads that the model was allowed.</summary>
    public Workers WorkersFor(StudyOptions options) => new(Model.Threads, options.CancellationToken);

    /// <summary>Each row's curve of each output. An output that the data lacks has no values.</summary>
    public IEnumerable<MeasuredCurve[]> ReadCurves(IDataView data, StudyOptions options)
    {
        data = PrepareLabels(data);
        if (!HasNamedChannels)
            return MeasuredCurve.Read(data, Model, options).Select(curve => new[] { curve });
        if (!HasCurves(data, options))
            throw new ArgumentException($"The data has none of the model's outputs, {Wording.List(Channels.Select(own => own.Name))}.");

        IEnumerable<MeasuredCurve> Of(Channel channel) =>
            data.Schema.GetColumnOrNull(channel.Name) is null
                ? data.ReadIds(options.IdColumnName).Select(id => new MeasuredCurve(id, [], []))
                : MeasuredCurve.Read(data.SelectChannel(channel.Name), channel.Model, options);
        IEnumerable<MeasuredCurve[]> rows = Enumerable.Repeat<MeasuredCurve[]>([], int.MaxValue);
        return Channels.Aggregate(rows, (before, channel) => before.Zip(Of(channel), (own, next) => (MeasuredCurve[])[.. own, next]));
    }

    public bool HasCurves(IDataView data, StudyOptions options) =>
        Channels.Any(own => data.Schema.GetColumnOrNull(HasNamedChannels ? own.Name : options.LabelColumnName) is not null);

    /// <summary>The model's features for each row of the chain's input.</summary>
    public IEnumerable<double[]> ReadFeatures(IDataView data)
    {
        IDataView prepared = _featureSteps.Transform(data);
        DataViewSchema.Column column = prepared.Schema.Needed(FeatureColumn, "feature");
        int[]? order = OrderOf(column);
        using DataViewRowCursor cursor = prepared.GetRowCursor([column]);
        Func<double[]> read = cursor.Numbers(column);
        while (cursor.MoveNext())
        {
            double[] values = read();
            if (order is null && values.Length != Model.FeatureCount)
                throw new ArgumentException($"Row {cursor.Position} has {values.Length} features, but the model has {Model.FeatureCount}.");
            yield return order is null ? values : Array.ConvertAll(order, slot => values[slot]);
        }
    }

    private static Channel[] ChannelsOf(ITransformer step) =>
        step is MultiOutputTransformer several
            ? [.. several.Channels.Select(own => new Channel(own.Name, own.IsScalar, own.Transformer))]
            : [new("", false, (CurveTransformer)step)];

    /// <summary>Where each of the model's features is in the column, or null if they are taken by position.</summary>
    private int[]? OrderOf(DataViewSchema.Column column)
    {
        IReadOnlyList<string> wanted = Transformer.FeatureNames;
        if (wanted.Count == 0 || column.SlotNames() is not { } names || names.SequenceEqual(wanted))
            return null;
        int[] order = [.. wanted.Select(name => Names.Find(names, name))];
        return order.Contains(-1)
            ? throw new ArgumentException($"The data lacks {Wording.List(wanted.Where((_, i) => order[i] < 0))}, which the model needs.")
            : order;
    }
}
