using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Errors that name a row by its position and, where it can be read, its id.</summary>
internal static class RowErrors
{
    /// <summary>The text column that names rows, to keep active for the sake of errors.</summary>
    public static DataViewSchema.Column? IdColumn(this DataViewSchema schema) =>
        schema.GetColumnOrNull(ColumnNames.Id) is { Type: TextDataViewType } id ? id : null;

    /// <param name="row">The row at fault.</param>
    /// <param name="problem">The rest of a sentence whose subject is the row.</param>
    public static InvalidOperationException Error(this DataViewRow row, string problem)
    {
        ReadOnlyMemory<char> id = default;
        if (row.Schema.IdColumn() is { } column && row.IsColumnActive(column))
            row.GetGetter<ReadOnlyMemory<char>>(column)(ref id);
        string named = id.IsEmpty ? "" : $"; id '{id}'";
        return new InvalidOperationException($"In the data, row {row.Position} (counted from 0{named}) {problem}");
    }
}
