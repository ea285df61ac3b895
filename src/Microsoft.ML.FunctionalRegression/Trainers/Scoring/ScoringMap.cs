using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Trainers.Scoring;

/// <summary>Binds a model to one input schema: checks what it reads, and gives its outputs their types and annotations.</summary>
internal static class ScoringMap
{
    // Lets a block's point bases take eight times the room of its buffered columns.
    private const int BasisValuesPerValue = 8;

    public static ColumnMap Create(CurveModel model, ScoringColumns columns, DataViewSchema schema)
    {
        var features = new FeatureLayout(schema.RequireNumbers(columns.Features, "feature"), columns.FeatureNames, model.FeatureCount);
        DataViewSchema.Column? points = schema.FindNumbers(columns.Points, "points");
        int pointCount = points is null ? model.PointCount : DeclaredPointCount(points.Value, model.PointDimension);
        columns.CheckSize(pointCount);

        bool isScalar = columns.IsScalar;
        DataViewType curveType = isScalar ? columns.ItemType : new VectorDataViewType(columns.ItemType, pointCount);
        int[] sampleSizes = isScalar ? [columns.SampleCount] : [columns.SampleCount, pointCount];
        DataViewSchema.Annotations? grid = points is null && !columns.OmitsSlotNames && !isScalar ? GridAnnotations(model, columns) : null;
        if (columns.Channel is { } channel)
            grid = ChannelColumns.Annotate(channel, grid);
        DataViewSchema.Annotations band = ColumnAnnotations.OfBand(grid, model.ConfidenceLevel);
        IEnumerable<DataViewSchema.DetachedColumn> outputs = columns.CurveOutputs.Select(name =>
            name == columns.Samples
                ? new DataViewSchema.DetachedColumn(name, new VectorDataViewType(columns.ItemType, sampleSizes))
                : new DataViewSchema.DetachedColumn(name, curveType, name == columns.LowerBound || name == columns.UpperBound ? band : grid)
        );
        if (columns.Novelty is { } novelty)
            outputs = outputs.Append(new DataViewSchema.DetachedColumn(novelty, columns.ItemType));

        return new ColumnMap(schema, points is null ? [features.Column] : [features.Column, points.Value], outputs, row =>
            new RowScorer(model, columns, features, points, row).CreateGetters()
        )
        {
            BlockSize = Math.Clamp(BlockCursor.MostValues / Math.Max(pointCount, 1), 1, ScoringBlock.PreferredCapacity),

            // Each of a row's own points needs a row of the point basis, which is about as long as the model's grid.
            ValueCost = column => column.Index == points?.Index ? 1 + (model.PointCount / BasisValuesPerValue) : 1,
        };
    }

    /// <summary>Zero, which is how ML.NET writes an unknown size, when rows may differ.</summary>
    private static int DeclaredPointCount(DataViewSchema.Column points, int dimension)
    {
        int size = points.Size() ?? 0;
        int declared = points.Annotation<int>(ColumnAnnotations.PointDimension) ?? dimension;
        return declared == dimension && size % dimension == 0
            ? size / dimension
            : throw ColumnChecks.Error(
                $"Points column '{points.Name}' does not hold points of dimension {dimension}, which the model was trained on."
            );
    }

    private static DataViewSchema.Annotations GridAnnotations(CurveModel model, ScoringColumns columns)
    {
        DataViewSchema.Annotations.Builder builder = new Grid(model.Points, model.PointDimension).ToSlotNames();
        if (columns.PairsByPosition)
            builder.AddPrimitiveValue(ColumnAnnotations.PairsByPosition, BooleanDataViewType.Instance, true);
        return builder.ToAnnotations();
    }
}
