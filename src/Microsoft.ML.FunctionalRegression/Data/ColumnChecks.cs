using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Finds input columns, and fails as ML.NET does, with the column's name, when one is missing or of the wrong type.</summary>
/// <remarks>A role is what the column is for, such as "feature" or "label".</remarks>
internal static class ColumnChecks
{
    private const int MostNamesListed = 12;

    public static SchemaShape.Column Require(this SchemaShape shape, string name, string role) =>
        shape.Find(name)
        ?? throw Error($"Could not find {role} column '{name}'. The data has: {List(shape.Select(column => column.Name))}.");

    public static DataViewSchema.Column Require(this DataViewSchema schema, string name, string role) =>
        schema[Shapes.Of(schema).Require(name, role).Name];

    /// <summary>Requires a scalar or vector that <see cref="NumericReader"/> can read.</summary>
    public static SchemaShape.Column RequireNumbers(this SchemaShape shape, string name, string role)
    {
        SchemaShape.Column column = shape.Require(name, role);
        return column is { IsKey: false, ItemType: NumberDataViewType or BooleanDataViewType }
            ? column
            : throw Mismatch(column, role, "a vector or scalar of Single, Double or integers");
    }

    public static DataViewSchema.Column RequireNumbers(this DataViewSchema schema, string name, string role) =>
        schema[Shapes.Of(schema).RequireNumbers(name, role).Name];

    /// <summary>Like <see cref="RequireNumbers(DataViewSchema, string, string)"/>, but the column may be absent.</summary>
    public static DataViewSchema.Column? FindNumbers(this DataViewSchema schema, string? name, string role) =>
        name is null || schema.GetColumnOrNull(name) is null ? null : schema.RequireNumbers(name, role);

    public static ArgumentOutOfRangeException Mismatch(SchemaShape.Column column, string role, string expected)
    {
        string item = column.IsKey ? $"Key<{column.ItemType}>" : $"{column.ItemType}";
        string actual = column.Kind == VectorKind.Scalar ? item : $"Vector<{item}>";
        return Error($"Schema mismatch for {role} column '{column.Name}': expected {expected}, got {actual}.");
    }

    /// <summary>The exception that ML.NET throws for a schema that does not fit.</summary>
    public static ArgumentOutOfRangeException Error(string message, string parameterName = "inputSchema") => new(parameterName, message);

    /// <summary>How many values each row has: 1 for a scalar, and null for a vector that declares no size.</summary>
    public static int? Size(this DataViewSchema.Column column) =>
        column.Type is VectorDataViewType vector ? (vector.IsKnownSize ? vector.Size : null) : 1;

    public static DataViewType ItemType(this DataViewSchema.Column column) =>
        column.Type is VectorDataViewType vector ? vector.ItemType : column.Type;

    /// <summary>The first few names, quoted, for a message.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string listed = string.Join(", ", all.Take(MostNamesListed).Select(name => $"'{name}'"));
        return all.Length > MostNamesListed ? $"{listed} and {all.Length - MostNamesListed} more" : listed;
    }
}
