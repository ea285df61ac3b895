using System.Globalization;
using System.Numerics;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>Reads a column of any numeric type, scalar or vector, dense or sparse, into a new array.</summary>
internal static class ColumnReader
{
    public static Func<double[]> Numbers(DataViewRow row, DataViewSchema.Column? wanted)
    {
        if (wanted is not { } column)
            return () => [];

        Type item = ((column.Type as VectorDataViewType)?.ItemType ?? column.Type).RawType;
        return Type.GetTypeCode(item) switch
        {
            TypeCode.Double => Numbers<double>(row, column),
            TypeCode.Single => Numbers<float>(row, column),
            TypeCode.Int64 => Numbers<long>(row, column),
            TypeCode.Int32 => Numbers<int>(row, column),
            TypeCode.Int16 => Numbers<short>(row, column),
            TypeCode.SByte => Numbers<sbyte>(row, column),
            TypeCode.UInt64 => Numbers<ulong>(row, column),
            TypeCode.UInt32 => Numbers<uint>(row, column),
            TypeCode.UInt16 => Numbers<ushort>(row, column),
            TypeCode.Byte => Numbers<byte>(row, column),
            _ => throw new ArgumentException($"Column '{column.Name}' must hold numbers, but its type is {column.Type}."),
        };
    }

    public static Func<string> Text(DataViewRow row, DataViewSchema.Column column)
    {
        Func<DataViewRow, DataViewSchema.Column, Func<string>> typed = Text<object>;
        return (Func<string>)typed.Method.GetGenericMethodDefinition().MakeGenericMethod(column.Type.RawType).Invoke(null, [row, column])!;
    }

    public static string[]? SlotNames(DataViewSchema.Column? wanted)
    {
        if (wanted is not { } column || !column.HasSlotNames())
            return null;

        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    private static Func<string> Text<T>(DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<T?> getter = row.GetGetter<T?>(column);
        return () =>
        {
            T? value = default;
            getter(ref value);
            return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        };
    }

    private static Func<double[]> Numbers<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumber<T>
    {
        if (column.Type is not VectorDataViewType)
        {
            ValueGetter<T> scalar = row.GetGetter<T>(column);
            return () =>
            {
                T value = default;
                scalar(ref value);
                return [double.CreateTruncating(value)];
            };
        }

        ValueGetter<VBuffer<T>> vector = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> buffer = default;
        return () =>
        {
            vector(ref buffer);
            double[] dense = new double[buffer.Length];
            ReadOnlySpan<T> values = buffer.GetValues();
            ReadOnlySpan<int> indices = buffer.GetIndices();
            for (int i = 0; i < values.Length; i++)
                dense[buffer.IsDense ? i : indices[i]] = double.CreateTruncating(values[i]);
            return dense;
        };
    }
}
