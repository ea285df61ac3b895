namespace Microsoft.ML.FunctionalRegression.Data.Views;

/// <summary>The columns that a cursor or row was asked for.</summary>
internal sealed class ActiveColumns
{
    private readonly DataViewSchema _schema;
    private readonly bool[] _active;

    public ActiveColumns(DataViewSchema schema, IEnumerable<DataViewSchema.Column>? needed)
    {
        _schema = schema;
        _active = new bool[schema.Count];
        foreach (DataViewSchema.Column column in needed ?? [])
        {
            if (column.Index >= schema.Count)
                throw new ArgumentOutOfRangeException(nameof(needed), $"Column '{column.Name}' is not in this schema.");
            _active[column.Index] = true;
        }
    }

    public bool Contains(DataViewSchema.Column column) => column.Index < _active.Length && _active[column.Index];

    /// <summary>For a view that appends columns to its source's: whether any appended one is active.</summary>
    public bool AnyAfter(DataViewSchema source) => _active.AsSpan(source.Count).Contains(true);

    public void CheckReadable<TValue>(DataViewSchema.Column column)
    {
        if (!Contains(column))
            throw new ArgumentOutOfRangeException(nameof(column), $"Column '{column.Name}' is not active.");
        Type actual = _schema[column.Index].Type.RawType;
        if (actual != typeof(TValue))
            throw new InvalidOperationException($"Column '{column.Name}' holds {actual}, not {typeof(TValue)}.");
    }
}
