using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>Hashes a column of any standard type to 64 bits (FNV-1a), alike in every process and for dense and sparse vectors.</summary>
internal abstract class KeyHasher
{
    private const ulong Basis = 14695981039346656037;
    private const ulong Prime = 1099511628211;

    public static KeyHasher Open(DataViewRow row, DataViewSchema.Column column) =>
        ColumnBuffer.CanHold(column)
            ? (KeyHasher)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(column.ItemType().RawType), row, column)!
            : throw ColumnChecks.Error(
                $"Column '{column.Name}' is of type {column.Type}, which cannot serve as a key. Use text, numbers or dates."
            );

    public static ulong Of(DataViewRowId id) => Add(Basis, id);

    /// <summary>The hash of the current row's value.</summary>
    public abstract ulong Read();

    private static ulong Add<T>(ulong hash, T item)
        where T : struct =>
        item switch
        {
            ReadOnlyMemory<char> text => AddBytes(Add(hash, text.Length), MemoryMarshal.AsBytes(text.Span)),
            DateTime time => Add(hash, time.Ticks),
            DateTimeOffset time => Add(hash, time.UtcTicks),
            _ => AddBytes(hash, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in item))),
        };

    private static ulong AddBytes(ulong hash, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
            hash = (hash ^ value) * Prime;
        return hash;
    }

    private sealed class Typed<T>(DataViewRow row, DataViewSchema.Column column) : KeyHasher
        where T : struct
    {
        private readonly ValueGetter<VBuffer<T>> _getter = row.GetVectorGetter<T>(column);
        private VBuffer<T> _value;

        public override ulong Read()
        {
            _getter(ref _value);
            ReadOnlySpan<T> items = _value.GetValues();
            ulong hash = Add(Basis, _value.Length);
            for (int i = 0; i < items.Length; i++)
            {
                bool isDefault = items[i] is ReadOnlyMemory<char> text
                    ? text.IsEmpty
                    : EqualityComparer<T>.Default.Equals(items[i], default);
                if (!isDefault)
                    hash = Add(Add(hash, _value.IsDense ? i : _value.GetIndices()[i]), items[i]);
            }

            return hash;
        }
    }
}
