using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Reads a numeric column of any type, scalar or vector, dense or sparse, as dense doubles.</summary>
internal abstract class NumericReader
{
    /// <summary>A sparse vector can claim any length, and making it dense must not exhaust memory.</summary>
    public const int LongestVector = 100_000_000;

    public static NumericReader Open(DataViewRow row, DataViewSchema.Column column) =>
        Type.GetTypeCode(column.ItemType().RawType) switch
        {
            TypeCode.Double => new Typed<double, double>(row, column),
            TypeCode.Single => new Typed<float, float>(row, column),
            TypeCode.SByte => new Typed<sbyte, sbyte>(row, column),
            TypeCode.Int16 => new Typed<short, short>(row, column),
            TypeCode.Int32 => new Typed<int, int>(row, column),
            TypeCode.Int64 => new Typed<long, long>(row, column),
            TypeCode.Byte => new Typed<byte, byte>(row, column),
            TypeCode.UInt16 => new Typed<ushort, ushort>(row, column),
            TypeCode.UInt32 => new Typed<uint, uint>(row, column),
            TypeCode.UInt64 => new Typed<ulong, ulong>(row, column),
            TypeCode.Boolean => new Typed<bool, byte>(row, column),
            _ => throw ColumnChecks.Error($"Column '{column.Name}' is not numeric."),
        };

    /// <summary>The current row's values. They are the reader's own copy, which the caller may change until the next read.</summary>
    public abstract Span<double> Read();

    private sealed class Typed<TStored, TNumber>(DataViewRow row, DataViewSchema.Column column) : NumericReader
        where TStored : struct
        where TNumber : struct, INumberBase<TNumber>
    {
        private readonly ValueGetter<VBuffer<TStored>> _getter = row.GetVectorGetter<TStored>(column);
        private VBuffer<TStored> _stored;
        private double[] _dense = [];

        public override Span<double> Read()
        {
            _getter(ref _stored);
            if (_stored.Length > LongestVector)
                throw new InvalidOperationException(
                    $"Column '{column.Name}' has a vector of {_stored.Length} values, and the limit is {LongestVector}."
                );
            if (_dense.Length < _stored.Length)
                _dense = new double[_stored.Length];

            Span<double> dense = _dense.AsSpan(0, _stored.Length);
            ReadOnlySpan<TNumber> values = MemoryMarshal.Cast<TStored, TNumber>(_stored.GetValues());
            if (_stored.IsDense)
            {
                for (int i = 0; i < values.Length; i++)
                    dense[i] = double.CreateTruncating(values[i]);
                return dense;
            }

            dense.Clear();
            ReadOnlySpan<int> indices = _stored.GetIndices();
            for (int i = 0; i < values.Length; i++)
                dense[indices[i]] = double.CreateTruncating(values[i]);
            return dense;
        }
    }
}
