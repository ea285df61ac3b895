using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Files;

namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>The columns that show one output of several as if it were the only one.</summary>
internal sealed class ChannelSelection
{
    private static readonly string[] OfPoints = [ColumnNames.Points, ColumnNames.Positions];

    public ChannelSelection(DataViewSchema schema, string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        string prefix = ChannelColumns.Of(name, "");
        string[] outputs = [.. ChannelColumns.NamesIn(schema).Append(name).Distinct()];
        DataViewSchema.Column[] visible = [.. schema.Where(column => !column.IsHidden)];
        bool BelongsTo(string output, string column) =>
            column == output || column.StartsWith(ChannelColumns.Of(output, ""), StringComparison.Ordinal);

        // The longest name wins, so that an output A.B is not taken for a column of A.
        ILookup<string?, DataViewSchema.Column> byOutput = visible.ToLookup(column =>
            outputs.Where(output => BelongsTo(output, column.Name)).MaxBy(output => output.Length)
        );
        Dictionary<string, DataViewSchema.Column> own = byOutput[name]
            .ToDictionary(column => column.Name == name ? ColumnNames.Label : column.Name[prefix.Length..]);

        // The common points are not those of a scalar, or of a curve that names its grid.
        bool hasPoints = own.ContainsKey(ColumnNames.Points) || HasFixedPoints(own, ColumnNames.Label);
        bool IsReplaced(string column) =>
            own.ContainsKey(column) || column == ColumnNames.Label || (OfPoints.Contains(column) && (hasPoints || IsScalar(own)));

        (string Name, DataViewSchema.Column Origin)[] columns =
        [
            .. byOutput[null].Where(column => !IsReplaced(column.Name)).Select(column => (column.Name, column)),
            .. own.OrderBy(entry => entry.Value.Index).Select(entry => (entry.Key, entry.Value)),
        ];
        var builder = new DataViewSchema.Builder();
        foreach ((string column, DataViewSchema.Column origin) in columns)
            builder.AddColumn(column, origin.Type, AnnotationsOf(origin, name));
        Schema = builder.ToSchema();
        Origins = Array.ConvertAll(columns, column => column.Origin);
    }

    public DataViewSchema Schema { get; }

    public DataViewSchema.Column[] Origins { get; }

    private static bool HasFixedPoints(Dictionary<string, DataViewSchema.Column> own, string name) =>
        own.TryGetValue(name, out DataViewSchema.Column column) && (column.HasSlotNames() || column.Type is not VectorDataViewType);

    private static bool IsScalar(Dictionary<string, DataViewSchema.Column> own) =>
        own.TryGetValue(ColumnNames.Score, out DataViewSchema.Column score) && score.Type is not VectorDataViewType;

    /// <summary>Without the marks of several outputs, and with the file's axes those of this one.</summary>
    private static DataViewSchema.Annotations AnnotationsOf(DataViewSchema.Column column, string output)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(
            column.Annotations,
            name => name is not (ColumnAnnotations.Channel or ColumnAnnotations.ChannelLabel or ColumnAnnotations.CurveFile)
        );
        if (FileMemory.Parse(column.Text(ColumnAnnotations.CurveFile)) is { } memory)
            builder.AddPrimitiveValue(ColumnAnnotations.CurveFile, TextDataViewType.Instance, memory.For(output).ToJson().AsMemory());
        return builder.ToAnnotations();
    }
}
