using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Studies.Tables;

/// <summary>Describes a list of results, column by column.</summary>
internal sealed class Table<TRow>(IReadOnlyList<TRow> rows)
{
    private readonly List<MemoryColumn> _columns = [];

    public IReadOnlyList<MemoryColumn> All => _columns;

    public IDataView View => new MemoryView(rows.Count, _columns);

    public Table<TRow> Text(string name, Func<TRow, string> read) => Add(new(name, TextDataViewType.Instance), row => read(row).AsMemory());

    public Table<TRow> Number(string name, Func<TRow, double> read) => Add(new(name, NumberDataViewType.Double), read);

    public Table<TRow> Whole(string name, Func<TRow, int> read) => Add(new(name, NumberDataViewType.Int32), read);

    public Table<TRow> Flag(string name, Func<TRow, bool> read) => Add(new(name, BooleanDataViewType.Instance), read);

    // A reader owns the buffer that it gets and may write to it, so it gets a copy.
    public Table<TRow> Vector(string name, string[] slotNames, Func<TRow, double[]> read) =>
        Add(Columns.Vector(name, slotNames.Length, slotNames), row => new VBuffer<double>(slotNames.Length, [.. read(row)]));

    /// <summary>A vector whose length differs from row to row.</summary>
    public Table<TRow> Vector(string name, Func<TRow, double[]> read) =>
        Add(new(name, new VectorDataViewType(NumberDataViewType.Double)), row => new VBuffer<double>(read(row).Length, [.. read(row)]));

    /// <summary>The <c>Channel</c> column, which only the results of several outputs have.</summary>
    public Table<TRow> Channel(bool isWanted, Func<TRow, string> read) => isWanted ? Text("Channel", read) : this;

    public Table<TRow> With(IEnumerable<MemoryColumn> columns)
    {
        _columns.AddRange(columns);
        return this;
    }

    private Table<TRow> Add<T>(DataViewSchema.DetachedColumn column, Func<TRow, T> read) =>
        With([new MemoryColumn(column, new Func<int, T>(row => read(rows[row])))]);
}
