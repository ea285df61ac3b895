using Microsoft.ML;
using Microsoft.ML.Data;

namespace Service;

/// <summary>Works out from a saved model which of its training columns a prediction really needs.</summary>
internal sealed class ModelInputs
{
    private const string PointsName = "Points";

    public ModelInputs(ITransformer model, DataViewSchema savedSchema)
    {
        List<DataViewSchema.DetachedColumn> columns =
        [
            .. savedSchema
                .Where(column => !column.IsHidden && column.Name != PointsName)
                .Select(column => new DataViewSchema.DetachedColumn(column)),
            new(PointsName, new VectorDataViewType(NumberDataViewType.Double)),
        ];

        // Curves that only training reads, such as the label, are left out, or ResampleCurves would move the points.
        foreach (DataViewSchema.DetachedColumn vector in columns[..^1].Where(column => column.Type is VectorDataViewType))
        {
            if (Accepts(model, ToSchema(columns.Where(column => column.Name != vector.Name))))
                columns.RemoveAll(column => column.Name == vector.Name);
        }

        Schema = ToSchema(columns);
        IRowToRowMapper mapper = model.GetRowToRowMapper(Schema);
        DataViewSchema.Column score = mapper.OutputSchema["Score"];
        Required = [.. mapper.GetDependencies([score]).Where(column => column.Name != PointsName).DistinctBy(column => column.Index)];
        TakesPoints = score.Type is VectorDataViewType { IsKnownSize: false };
        if (TakesPoints && mapper.GetDependencies([score]).All(column => column.Name != PointsName))
            throw new InvalidDataException($"Its points column must be named '{PointsName}'.");
        if (Required.Where(column => !RequestAdapter.CanSupply(column.Type)).ToArray() is [var other, ..])
            throw new InvalidDataException(
                $"Its input '{other.Name}' is {other.Type}; inputs must be text, or Single, Double or Int32 numbers."
            );
    }

    /// <summary>What the model is given. The points column comes last.</summary>
    public DataViewSchema Schema { get; }

    /// <summary>The columns that a request must fill.</summary>
    public IReadOnlyList<DataViewSchema.Column> Required { get; }

    /// <summary>False for a model that was fixed to one grid with <c>At</c>.</summary>
    public bool TakesPoints { get; }

    private static DataViewSchema ToSchema(IEnumerable<DataViewSchema.DetachedColumn> columns)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(columns);
        return builder.ToSchema();
    }

    private static bool Accepts(ITransformer model, DataViewSchema schema)
    {
        try
        {
            model.GetRowToRowMapper(schema);
            return true;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }
}
