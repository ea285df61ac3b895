using System.Numerics;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Studies.Tables;

/// <summary>Reads ids, and makes columns of any numeric type, scalar or vector, from arrays of doubles.</summary>
internal static class Columns
{
    public static DataViewSchema.Column Needed(this DataViewSchema schema, string name, string role) =>
        schema.GetColumnOrNull(name)
        ?? throw new ArgumentException(
            $"Could not find the {role} column '{name}'. The data has {Wording.List(schema.Select(column => column.Name).Distinct())}."
        );

    public static DataViewSchema.DetachedColumn Vector(string name, int size, IReadOnlyList<string> slotNames) =>
        new(
            name,
            new VectorDataViewType(NumberDataViewType.Double, size),
            slotNames.Count > 0 ? ColumnAnnotations.WithSlotNames(size, slot => slotNames[slot]).ToAnnotations() : null
        );

    public static MemoryColumn OfNumbers(DataViewSchema.DetachedColumn column, Func<int, double[]> valuesAt)
    {
        MemoryColumn Of<T>(Func<double, double> round)
            where T : struct, INumberBase<T>
        {
            T[] Convert(int row) => Array.ConvertAll(valuesAt(row), value => T.CreateSaturating(round(value)));
            VBuffer<T> AsBuffer(T[] values) => new(values.Length, values);
            return column.Type is VectorDataViewType
                ? new(column, new Func<int, VBuffer<T>>(row => AsBuffer(Convert(row))))
                : new(column, new Func<int, T>(row => Convert(row)[0]));
        }

        return Type.GetTypeCode((column.Type is VectorDataViewType vector ? vector.ItemType : column.Type).RawType) switch
        {
            TypeCode.Double => Of<double>(value => value),
            TypeCode.Single => Of<float>(value => value),
            TypeCode.Int16 => Of<short>(Math.Round),
            TypeCode.Int32 => Of<int>(Math.Round),
            TypeCode.Int64 => Of<long>(Math.Round),
            _ => throw new ArgumentException(
                $"Column '{column.Name}' holds {column.Type}. Convert it to Single, Double or a signed integer."
            ),
        };
    }

    public static Func<string> Ids(this DataViewRow row, string column) =>
        row.Schema.GetColumnOrNull(column) is { } ids ? row.Text(ids) : () => $"{row.Position + 1}";

    public static IEnumerable<string> ReadIds(this IDataView data, string column)
    {
        using DataViewRowCursor cursor = data.Open(column);
        Func<string> read = cursor.Ids(column);
        while (cursor.MoveNext())
            yield return read();
    }
}
