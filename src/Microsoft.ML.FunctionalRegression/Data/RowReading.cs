using System.Globalization;
using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Reads the current row's cells, whatever their type, as values that the caller keeps.</summary>
internal static class RowReading
{
    /// <summary>Opens a cursor on those of the named columns that the data has.</summary>
    public static DataViewRowCursor Open(this IDataView data, params IEnumerable<string> names) =>
        data.GetRowCursor([.. names.Distinct().Select(data.Schema.GetColumnOrNull).OfType<DataViewSchema.Column>()]);

    public static Func<double[]> Numbers(this DataViewRow row, DataViewSchema.Column column)
    {
        var reader = NumericReader.Open(row, column);
        return () => reader.Read().ToArray();
    }

    /// <summary>Text as it is, and anything else as it would be written.</summary>
    public static Func<string> Text(this DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
            return Written<ReadOnlyMemory<char>>(row, column);
        Func<DataViewRow, DataViewSchema.Column, Func<string>> typed = Written<object>;
        MethodInfo ofItems = typed.Method.GetGenericMethodDefinition().MakeGenericMethod(column.ItemType().RawType);
        return (Func<string>)ofItems.Invoke(null, [row, column])!;
    }

    private static Func<string> Written<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<VBuffer<T>> getter = row.GetVectorGetter<T>(column);
        VBuffer<T> cells = default;
        return () =>
        {
            getter(ref cells);
            return string.Join(' ', cells.DenseValues().Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)));
        };
    }
}
