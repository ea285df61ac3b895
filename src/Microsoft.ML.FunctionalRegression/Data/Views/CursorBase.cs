using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data.Views;

/// <summary>The part of ML.NET's cursor contract that every cursor shares: positions, the end, and checked getters.</summary>
internal abstract class CursorBase(DataViewSchema schema, ActiveColumns active) : DataViewRowCursor
{
    private long _position = -1;
    private bool _ended;

    public sealed override DataViewSchema Schema => schema;

    public sealed override long Position => _position;

    public sealed override bool MoveNext()
    {
        _ended = _ended || !Advance();
        _position = _ended ? -1 : _position + 1;
        return !_ended;
    }

    public sealed override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column);

    public sealed override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        active.CheckReadable<TValue>(column);
        return OnlyOnARow((ValueGetter<TValue>)CreateGetter<TValue>(schema[column.Index]));
    }

    public sealed override ValueGetter<DataViewRowId> GetIdGetter() => OnlyOnARow(CreateIdGetter());

    /// <summary>Moves to the next row. It is not called again once it has returned false.</summary>
    protected abstract bool Advance();

    /// <summary>A <see cref="ValueGetter{TValue}"/> for a column that is known to be active and of that type.</summary>
    protected abstract Delegate CreateGetter<TValue>(DataViewSchema.Column column);

    protected abstract ValueGetter<DataViewRowId> CreateIdGetter();

    protected override void Dispose(bool disposing)
    {
        _ended = true;
        _position = -1;
        base.Dispose(disposing);
    }

    private ValueGetter<TValue> OnlyOnARow<TValue>(ValueGetter<TValue> getter) =>
        (ref TValue value) =>
        {
            if (_position < 0)
                throw new InvalidOperationException("Values cannot be fetched before the first MoveNext, or after the last row.");
            getter(ref value);
        };
}
