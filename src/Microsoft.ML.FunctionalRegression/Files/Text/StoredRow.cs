namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>A row that outlives its reader.</summary>
internal sealed class StoredRow(long line, string[] cells) : ICells
{
    public long Line => line;

    public int Count => cells.Length;

    public string[] Cells => cells;

    /// <summary>Whether it lies above the table, and cannot be its header.</summary>
    public bool IsTitle { get; init; }

    public ReadOnlySpan<char> this[int column] => column < cells.Length ? cells[column] : default;

    public static string[] Copy(ICells row) => [.. Enumerable.Range(0, row.Count).Select(row.Text)];
}
