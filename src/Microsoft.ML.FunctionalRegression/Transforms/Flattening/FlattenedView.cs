using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Transforms.Flattening;

/// <summary>One row for each point of each curve.</summary>
/// <param name="source">The scored curves.</param>
/// <param name="curves">The columns that become scalars. The first decides which points there are.</param>
/// <param name="onlyMeasured">Whether the first is a label, whose NaNs give no row.</param>
internal sealed class FlattenedView(IDataView source, DataViewSchema.Column[] curves, bool onlyMeasured)
    : DerivedView(source, OutputSchema(source.Schema, curves))
{
    private readonly DataViewSchema _sourceSchema = source.Schema;
    private readonly DataViewSchema.Column[] _curves = curves;
    private readonly bool _onlyMeasured = onlyMeasured;

    public static DataViewSchema OutputSchema(DataViewSchema input, DataViewSchema.Column[] curves) =>
        ColumnMap.Append(
            input,
            [
                .. curves.Select(column => new DataViewSchema.DetachedColumn(column.Name, NumberDataViewType.Single)),
                new(ColumnNames.PointIndex, NumberDataViewType.Int32),
            ]
        );

    public override long? GetRowCount() => null;

    protected override DataViewSchema.Column[] SourceColumns(ActiveColumns active) =>
        [.. _sourceSchema.Where(active.Contains).Concat(Flattened(active)).DistinctBy(column => column.Index)];

    protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, ActiveColumns active) => new Cursor(this, cursor, active);

    private DataViewSchema.Column[] Flattened(ActiveColumns active) =>
        [.. _curves.Where((_, i) => i == 0 || active.Contains(Schema[_sourceSchema.Count + i]))];

    private sealed class Cursor : CursorBase
    {
        private readonly FlattenedView _view;
        private readonly DataViewRowCursor _source;
        private readonly DataViewSchema.Column[] _columns;
        private readonly ScoredCurveReader _reader;

        // For each column, the current curve's values; empty until somebody reads them.
        private readonly List<double>[] _values;
        private int _point;

        public Cursor(FlattenedView view, DataViewRowCursor source, ActiveColumns active)
            : base(view.Schema, active)
        {
            _view = view;
            _source = source;
            _columns = view.Flattened(active);
            _reader = new ScoredCurveReader(source, _columns);
            _values = [.. _columns.Select(_ => new List<double>())];
        }

        public override long Batch => _source.Batch;

        protected override bool Advance()
        {
            List<double> first = _values[0];
            while (true)
            {
                while (++_point < first.Count)
                {
                    if (!_view._onlyMeasured || !double.IsNaN(first[_point]))
                        return true;
                }

                if (!_source.MoveNext())
                    return false;
                foreach (List<double> values in _values)
                    values.Clear();
                first.AddRange(_reader.ReadFirst());
                _point = -1;
            }
        }

        protected override Delegate CreateGetter<TValue>(DataViewSchema.Column column)
        {
            int added = column.Index - _source.Schema.Count;
            if (added < 0)
                return _source.GetGetter<TValue>(_source.Schema[column.Index]);
            if (added == _view._curves.Length)
                return new ValueGetter<int>((ref int index) => index = _point);

            int slot = Array.FindIndex(_columns, candidate => candidate.Index == _view._curves[added].Index);
            return new ValueGetter<float>(
                (ref float value) =>
                {
                    if (_values[slot].Count == 0)
                        _values[slot].AddRange(_reader.Read(slot, _values[0].Count));
                    value = (float)_values[slot][_point];
                }
            );
        }

        protected override ValueGetter<DataViewRowId> CreateIdGetter()
        {
            ValueGetter<DataViewRowId> curveId = _source.GetIdGetter();
            return (ref DataViewRowId id) =>
            {
                curveId(ref id);
                id = id.Combine(new DataViewRowId((ulong)_point, 0));
            };
        }

        protected override void Dispose(bool disposing)
        {
            _source.Dispose();
            base.Dispose(disposing);
        }
    }
}
