using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data.Views;

/// <summary>Copies of one column's values for a block of rows.</summary>
internal abstract class ColumnBuffer
{
    /// <summary>Other types, such as images, may be reused or disposed by their source once it moves on.</summary>
    public static bool CanHold(DataViewSchema.Column column) => column.ItemType() is PrimitiveDataViewType { RawType.IsValueType: true };

    public static ColumnBuffer Create(DataViewRow source, DataViewSchema.Column column, int capacity)
    {
        Type kind = column.Type is VectorDataViewType ? typeof(Vectors<>) : typeof(Scalars<>);
        return (ColumnBuffer)Activator.CreateInstance(kind.MakeGenericType(column.ItemType().RawType), source, column, capacity)!;
    }

    /// <summary>Copies the source's current value, and returns how many items it has.</summary>
    public abstract int Store(int slot);

    public abstract Delegate CreateGetter(Func<int> slot);

    private sealed class Scalars<T>(DataViewRow source, DataViewSchema.Column column, int capacity) : ColumnBuffer
    {
        private readonly ValueGetter<T> _getter = source.GetGetter<T>(column);
        private readonly T[] _values = new T[capacity];

        public override int Store(int slot)
        {
            _getter(ref _values[slot]);
            return 1;
        }

        public override Delegate CreateGetter(Func<int> slot) => new ValueGetter<T>((ref T value) => value = _values[slot()]);
    }

    private sealed class Vectors<T>(DataViewRow source, DataViewSchema.Column column, int capacity) : ColumnBuffer
    {
        private readonly ValueGetter<VBuffer<T>> _getter = source.GetGetter<VBuffer<T>>(column);
        private readonly VBuffer<T>[] _values = new VBuffer<T>[capacity];
        private VBuffer<T> _current;

        public override int Store(int slot)
        {
            // Not straight into the slot: some sources, DataFrame among them, hand out their own arrays.
            _getter(ref _current);
            _current.CopyTo(ref _values[slot]);
            return _current.GetValues().Length;
        }

        public override Delegate CreateGetter(Func<int> slot) =>
            new ValueGetter<VBuffer<T>>((ref VBuffer<T> value) => _values[slot()].CopyTo(ref value));
    }
}
