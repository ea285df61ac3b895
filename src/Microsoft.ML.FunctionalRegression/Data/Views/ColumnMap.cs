using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Data.Views;

/// <summary>
/// Columns that are computed row by row and appended to one input schema. It serves data views and PredictionEngine alike.
/// </summary>
internal sealed class ColumnMap : IRowToRowMapper
{
    private readonly DataViewSchema.Column[] _inputs;
    private readonly Func<DataViewRow, Delegate[]> _createGetters;

    /// <param name="inputSchema">The schema that the columns are appended to.</param>
    /// <param name="inputs">The columns that the outputs are computed from.</param>
    /// <param name="outputs">The new columns. Each hides any earlier one of its name.</param>
    /// <param name="createGetters">
    /// Makes one <see cref="ValueGetter{TValue}"/> for each output, reading from the given row. It is called at most once
    /// for each cursor, so its getters may share buffers.
    /// </param>
    public ColumnMap(
        DataViewSchema inputSchema,
        IEnumerable<DataViewSchema.Column> inputs,
        IEnumerable<DataViewSchema.DetachedColumn> outputs,
        Func<DataViewRow, Delegate[]> createGetters
    )
    {
        InputSchema = inputSchema;
        OutputSchema = Append(inputSchema, outputs);
        _inputs = [.. inputs];
        _createGetters = createGetters;
    }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    /// <summary>Above 1, a view's getters read from a <see cref="BlockCursor"/> of up to this many rows where they can.</summary>
    public int BlockSize { get; init; } = 1;

    /// <summary>How much of a block's room each value of an input column takes.</summary>
    public Func<DataViewSchema.Column, long> ValueCost { get; init; } = _ => 1;

    private IEnumerable<DataViewSchema.Column> Outputs => OutputSchema.Skip(InputSchema.Count);

    public static DataViewSchema Append(DataViewSchema schema, IEnumerable<DataViewSchema.DetachedColumn> columns)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(schema);
        builder.AddColumns(columns);
        return builder.ToSchema();
    }

    /// <summary>The columns of several maps of one schema, computed from one pass and one block.</summary>
    public static ColumnMap Join(IReadOnlyList<ColumnMap> maps) =>
        new(
            maps[0].InputSchema,
            maps.SelectMany(map => map._inputs).DistinctBy(column => column.Index),
            maps.SelectMany(map => map.Outputs).Select(column => new DataViewSchema.DetachedColumn(column)),
            row => [.. maps.SelectMany(map => map._createGetters(row).Take(map.Outputs.Count()))]
        )
        {
            BlockSize = maps.Min(map => map.BlockSize),
            ValueCost = column => maps.Max(map => map.ValueCost(column)),
        };

    public IDataView Apply(IDataView source) => new View(this, source);

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        Dependencies(new ActiveColumns(OutputSchema, dependingColumns));

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns)
    {
        ArgumentNullException.ThrowIfNull(input);
        if (input.Schema != InputSchema)
            throw new ArgumentException("The row's schema is not the one that this mapper was made for.", nameof(input));
        return new Row(this, input, new ActiveColumns(OutputSchema, activeColumns));
    }

    private DataViewSchema.Column[] Dependencies(ActiveColumns active) =>
        [.. InputSchema.Where(active.Contains).Concat(active.AnyAfter(InputSchema) ? _inputs : []).DistinctBy(column => column.Index)];

    private sealed class Row(ColumnMap map, DataViewRow input, ActiveColumns active) : DataViewRow
    {
        private Delegate[]? _getters;

        public override DataViewSchema Schema => map.OutputSchema;

        public override long Position => input.Position;

        public override long Batch => input.Batch;

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column);

        public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            active.CheckReadable<TValue>(column);
            int output = column.Index - map.InputSchema.Count;
            return output < 0
                ? input.GetGetter<TValue>(input.Schema[column.Index])
                : (ValueGetter<TValue>)(_getters ??= map._createGetters(input))[output];
        }

        protected override void Dispose(bool disposing)
        {
            input.Dispose();
            base.Dispose(disposing);
        }
    }

    private sealed class Cursor(ColumnMap map, DataViewRowCursor input, ActiveColumns active) : CursorBase(map.OutputSchema, active)
    {
        private readonly Row _row = new(map, input, active);

        public override long Batch => input.Batch;

        protected override bool Advance() => input.MoveNext();

        protected override Delegate CreateGetter<TValue>(DataViewSchema.Column column) => _row.GetGetter<TValue>(column);

        protected override ValueGetter<DataViewRowId> CreateIdGetter() => input.GetIdGetter();

        protected override void Dispose(bool disposing)
        {
            _row.Dispose();
            base.Dispose(disposing);
        }
    }

    private sealed class View(ColumnMap map, IDataView source) : DerivedView(source, map.OutputSchema)
    {
        private readonly IDataView _source = source;

        public override long? GetRowCount() => _source.GetRowCount();

        protected override DataViewSchema.Column[] SourceColumns(ActiveColumns active) => map.Dependencies(active);

        protected override DataViewRowCursor Wrap(DataViewRowCursor cursor, ActiveColumns active)
        {
            int blockSize = (int)Math.Min(map.BlockSize, GetRowCount() ?? long.MaxValue);
            DataViewSchema.Column[] columns = SourceColumns(active);
            bool inBlocks = blockSize > 1 && active.AnyAfter(map.InputSchema) && columns.All(ColumnBuffer.CanHold);
            return new Cursor(map, inBlocks ? new BlockCursor(cursor, columns, blockSize, map.ValueCost) : cursor, active);
        }
    }
}
