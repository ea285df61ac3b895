using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>Builds the <see cref="SchemaShape"/> that an estimator declares.</summary>
internal static class Shapes
{
    public const string SlotNames = "SlotNames";

    public static SchemaShape Of(DataViewSchema schema) => SchemaShape.Create(schema);

    public static SchemaShape.Column Column(string name, VectorKind kind, DataViewType itemType, bool hasSlotNames = false) =>
        new(name, kind, itemType, false, hasSlotNames ? new([Column(SlotNames, VectorKind.Vector, TextDataViewType.Instance)]) : null);

    public static SchemaShape.Column? Find(this SchemaShape shape, string? name) =>
        shape.Cast<SchemaShape.Column?>().LastOrDefault(column => column?.Name == name);

    /// <summary>The shape with these columns at its end, in place of any that have their names.</summary>
    public static SchemaShape With(this SchemaShape shape, params IReadOnlyList<SchemaShape.Column> added) =>
        new([.. shape.Where(column => added.All(other => other.Name != column.Name)), .. added]);
}
