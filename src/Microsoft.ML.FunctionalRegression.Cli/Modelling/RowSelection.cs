using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>
/// The rows of some views with one schema, one view after another, that a test of their position keeps. It streams,
/// which makes both a fold of a large file and the folds' pooled predictions cost no memory.
/// </summary>
internal sealed class RowSelection(IReadOnlyList<IDataView> parts, Func<long, bool> keep) : IDataView
{
    public bool CanShuffle => false;

    public DataViewSchema Schema => parts[0].Schema;

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(parts, keep, [.. columnsNeeded.Select(column => column.Index)]);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(IReadOnlyList<IDataView> parts, Func<long, bool> keep, int[] active) : DataViewRowCursor
    {
        private DataViewRowCursor _inner = Open(parts[0], active);
        private int _part;
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => parts[0].Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            ValueGetter<TValue> Bind() => _inner.GetGetter<TValue>(_inner.Schema[column.Index]);
            (int part, ValueGetter<TValue> getter) = (_part, Bind());
            return (ref TValue value) =>
            {
                if (part != _part)
                    (part, getter) = (_part, Bind());
                getter(ref value);
            };
        }

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override bool MoveNext()
        {
            while (true)
            {
                while (_inner.MoveNext())
                {
                    if (!keep(_inner.Position))
                        continue;
                    _position++;
                    return true;
                }

                if (_part + 1 == parts.Count)
                {
                    _position = -1;
                    return false;
                }

                _inner.Dispose();
                _inner = Open(parts[++_part], active);
            }
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                _inner.Dispose();
            base.Dispose(disposing);
        }

        private static DataViewRowCursor Open(IDataView view, int[] columns) =>
            view.GetRowCursor([.. columns.Select(index => view.Schema[index])]);
    }
}
