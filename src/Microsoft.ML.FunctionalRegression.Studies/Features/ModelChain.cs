using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Studies.Tables;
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
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer);
        Transformer = last >= 0 ? (CurveTransformer)steps[last] : throw new ArgumentException("The model does not predict curves.");
        _labelSteps = [.. steps[..last].OfType<ResampleCurvesTransformer>()];
        _featureSteps = [.. steps[..last].Except(_labelSteps)];
    }

    public CurveTransformer Transformer { get; }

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
