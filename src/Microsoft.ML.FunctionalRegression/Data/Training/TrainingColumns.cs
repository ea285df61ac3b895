namespace Microsoft.ML.FunctionalRegression.Data.Training;

/// <summary>The columns that a fit reads.</summary>
internal sealed record TrainingColumns(
    DataViewSchema.Column Features,
    DataViewSchema.Column Label,
    DataViewSchema.Column? Points,
    DataViewSchema.Column? Weight,
    DataViewSchema.Column? Group,
    DataViewSchema.Column? Deviation
)
{
    public DataViewRowCursor OpenCursor(IDataView data) =>
        data.GetRowCursor(
            new[] { Features, Label, Points, Weight, Group, Deviation, data.Schema.IdColumn() }
                .OfType<DataViewSchema.Column>()
                .DistinctBy(column => column.Index)
        );
}
