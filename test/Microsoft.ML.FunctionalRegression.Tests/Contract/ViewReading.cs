using System.Globalization;
using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Contract;

/// <summary>Reads views through ML.NET's public interfaces only, as text that is equal only for identical values.</summary>
internal static class ViewReading
{
    public static DataViewSchema.Column[] Visible(this DataViewSchema schema) => [.. schema.Where(column => !column.IsHidden)];

    public static Func<string> RowText(this DataViewRow row, IEnumerable<DataViewSchema.Column> columns)
    {
        Func<string>[] cells =
        [
            .. columns.Select(column =>
                (Func<string>)
                    typeof(ViewReading)
                        .GetMethod(
                            column.Type is VectorDataViewType ? nameof(VectorText) : nameof(ScalarText),
                            BindingFlags.NonPublic | BindingFlags.Static
                        )
                        .MakeGenericMethod(((column.Type as VectorDataViewType)?.ItemType ?? column.Type).RawType)
                        .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [row, column], null)
            ),
        ];
        return () => string.Join(" | ", cells.Select(cell => cell()));
    }

    /// <summary>Reads a cursor to its end and disposes it, checking its positions on the way.</summary>
    public static List<(DataViewRowId Id, long Batch, string Text)> Drain(
        this DataViewRowCursor cursor,
        IEnumerable<DataViewSchema.Column> columns
    )
    {
        using (cursor)
        {
            Func<string> text = cursor.RowText(columns);
            ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
            List<(DataViewRowId, long, string)> rows = [];
            while (cursor.MoveNext())
            {
                Assert.Equal(rows.Count, cursor.Position);
                DataViewRowId id = default;
                getId(ref id);
                rows.Add((id, cursor.Batch, text()));
            }

            return rows;
        }
    }

    /// <summary>The named columns of every row, or all visible columns when none is named.</summary>
    public static string[] Rows(this IDataView view, params string[] names)
    {
        DataViewSchema.Column[] columns = names.Length == 0 ? view.Schema.Visible() : [.. names.Select(name => view.Schema[name])];
        return [.. view.GetRowCursor(columns).Drain(columns).Select(row => row.Text)];
    }

    public static double[][] Curves(this IDataView view, string name) => [.. view.GetColumn<double[]>(name)];

    public static string[] Slots(this DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    public static byte[] ToZip(this ITransformer model, DataViewSchema schema = null)
    {
        using var stream = new MemoryStream();
        new MLContext().Model.Save(model, schema, stream);
        return stream.ToArray();
    }

    public static ITransformer FromZip(byte[] zip) => new MLContext().Model.Load(new MemoryStream(zip), out _);

    private static Func<string> ScalarText<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        T value = default;
        return () =>
        {
            getter(ref value);
            return Convert.ToString(value, CultureInfo.InvariantCulture);
        };
    }

    private static Func<string> VectorText<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<VBuffer<T>> getter = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> value = default;
        return () =>
        {
            getter(ref value);
            if (column.Type is VectorDataViewType { IsKnownSize: true } type)
                Assert.Equal(type.Size, value.Length);
            return string.Join(' ', value.DenseValues().Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)));
        };
    }
}
