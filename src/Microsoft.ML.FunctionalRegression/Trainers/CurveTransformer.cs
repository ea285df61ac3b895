using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

[assembly: SavedTransformer<CurveTransformer>]

namespace Microsoft.ML.FunctionalRegression;

/// <summary>What any <see cref="CurveTrainer"/> fits. It is immutable, and may be used from many threads.</summary>
/// <remarks>
/// It predicts at each row's own points where the data has the points column, and else at <see cref="CurveModel.Points"/>,
/// which the outputs' slot names then carry. A row with a NaN or infinite feature gets NaN. The label is never read.
/// It warns in <see cref="MLContext.Log"/>, once each, of points beyond the training range and of an automatic limit that cuts a
/// prediction.
/// </remarks>
public sealed class CurveTransformer : ColumnAddingTransformer, ISavedTransformer<CurveTransformer>
{
    internal CurveTransformer(CurveModel model, ScoringColumns columns)
    {
        columns.CheckSize(model.PointCount);
        Model = model;
        Columns = columns;
    }

    /// <summary>The fitted model: what it learned, and prediction without an <see cref="IDataView"/>.</summary>
    public CurveModel Model { get; }

    /// <summary>
    /// The training features' slot names, or none if they had none. Where scored data has names too, its features
    /// are matched by name; otherwise by position.
    /// </summary>
    public IReadOnlyList<string> FeatureNames => Columns.FeatureNames;

    /// <summary>
    /// Whether the model's points are a training grid or were chosen by the caller, rather than a default over the training
    /// range.
    /// </summary>
    public bool HasFixedGrid => Columns.HasFixedGrid;

    internal ScoringColumns Columns { get; }

    static string ISavedTransformer<CurveTransformer>.Signature => "FuncRegCurveModel";

    static string ISavedTransformer<CurveTransformer>.Description => "curve model";

    /// <summary>The same model on another grid. It ignores any points column.</summary>
    /// <param name="points">The points, one after another, <see cref="CurveModel.PointDimension"/> numbers each.</param>
    /// <exception cref="ArgumentException">The points are none, too many, not finite, or not whole.</exception>
    public CurveTransformer At(params double[] points)
    {
        ArgumentNullException.ThrowIfNull(points);
        return new(Model.At(points), Columns with { Points = null, HasFixedGrid = true, PairsByPosition = false });
    }

    /// <summary>The same model, drawing another number of curves for each row.</summary>
    /// <param name="sampleCount">How many. With 0 there is no samples column.</param>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative or past the limits.</exception>
    public CurveTransformer WithSampleCount(int sampleCount) =>
        new(Model, Columns with { SampleCount = OptionChecks.Between(sampleCount, 0, Limits.Samples)!.Value });

    /// <summary>The same model, with a column for each row's <see cref="CurveModel.Novelty"/>.</summary>
    /// <param name="columnName">Its name. With <see langword="null"/> there is no such column.</param>
    /// <exception cref="ArgumentException">The name is blank, or that of another output.</exception>
    public CurveTransformer WithNoveltyColumn(string? columnName) => new(Model, Columns.WithNovelty(columnName, nameof(columnName)));

    /// <summary>
    /// The same model, whose outputs do not name their points. ML.NET's ONNX exporter adds an output for each column with slot names,
    /// which ONNX's full checker refuses. The choice is not saved.
    /// </summary>
    public CurveTransformer WithoutSlotNames() => new(Model, Columns with { OmitsSlotNames = true });

    static CurveTransformer ISavedTransformer<CurveTransformer>.Read(ModelReader reader)
    {
        CurveModel model = CurveModel.Read(reader);
        return new(model, ScoringColumns.Read(reader, model));
    }

    CurveTransformer ISavedTransformer<CurveTransformer>.WarningThrough(Action<string> warn) => WarningThrough(warn);

    internal CurveTransformer WarningThrough(Action<string> warn)
    {
        // The default points of irregular curves span the training range exactly, which their nodes may not.
        var range = new TrainingRange(Model.Predictor, isGrid: Columns.TrainingGrid is not null, HasFixedGrid ? [] : Model.Points);
        return new(Model.WatchedBy(new PredictionWatch(Model, range, warn)), Columns);
    }

    private protected override ColumnMap Bind(DataViewSchema schema) => ScoringMap.Create(Model, Columns, schema);

    private protected override ColumnGraph ToGraph(DataViewSchema schema) => ScoringGraph.Create([(Model, Columns)], schema);

    private protected override void Save(ModelSaveContext context) => ModelFile<CurveTransformer>.Save(context, writer =>
        {
            Model.Write(writer);
            Columns.Write(writer);
        });
}
