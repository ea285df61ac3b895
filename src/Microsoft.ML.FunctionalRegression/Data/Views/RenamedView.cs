using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data.Views;

/// <summary>Some of a view's columns, under other names.</summary>
/// <param name="source">The view.</param>
/// <param name="schema">The new columns.</param>
/// <param name="origins">The source's column for each of them.</param>
internal sealed class RenamedView(IDataView source, DataViewSchema schema, DataViewSchema.Column[] origins) : DerivedView(source, schema)
{
    private readonly IDataView _source = source;

    public override long? GetRowCount() => _source.GetRowCount();

    protected override DataViewSchema.Column[] SourceColumns(ActiveColumns active) =>
        [.. Schema.Where(active.Contains).Select(column => origins[column.Index])];

    protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, ActiveColumns active) =>
        new Cursor(cursor, Schema, active, origins);

    private sealed class Cursor(DataViewRowCursor input, DataViewSchema schema, ActiveColumns active, DataViewSchema.Column[] origins)
        : CursorBase(schema, active)
    {
        public override long Batch => input.Batch;

        protected override bool Advance() => input.MoveNext();

        protected override Delegate CreateGetter<TValue>(DataViewSchema.Column column) => input.GetGetter<TValue>(origins[column.Index]);

        protected override ValueGetter<DataViewRowId> CreateIdGetter() => input.GetIdGetter();

        protected override void Dispose(bool disposing)
        {
            input.Dispose();
            base.Dispose(disposing);
        }
    }
}
