using System.Runtime.InteropServices;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Storage;

/// <summary>Writes the little-endian fields that <see cref="ModelReader"/> reads.</summary>
internal sealed class ModelWriter(Stream stream)
{
    private readonly List<Matrix> _matrices = [];

    // While a section is being measured, its bytes are counted here and not written.
    private long? _measured;

    public void Write(int value) => Put(MemoryMarshal.AsBytes([value]));

    public void Write(double value) => Put(MemoryMarshal.AsBytes([value]));

    public void Write(bool value) => Put([value ? (byte)1 : (byte)0]);

    public void Write(string value) => WriteArray<byte>(Encoding.UTF8.GetBytes(value));

    public void Write(ReadOnlySpan<double> values) => WriteArray(values);

    public void Write(ReadOnlySpan<int> values) => WriteArray(values);

    /// <summary>A matrix that several parts share, such as the training features, is written once and then referred to.</summary>
    public void Write(Matrix matrix)
    {
        int earlier = _matrices.FindIndex(matrix.IsSameViewAs);
        Write(earlier);
        if (earlier >= 0)
            return;
        _matrices.Add(matrix);
        Write(matrix.Rows);
        Write(matrix.Columns);
        Write(matrix.IsLower);
        if (_measured is not null)
        {
            _measured += sizeof(double) * (matrix.IsLower ? matrix.Rows * (matrix.Rows + 1L) / 2 : (long)matrix.Rows * matrix.Columns);
            return;
        }

        var row = new double[matrix.Columns];
        for (int i = 0; i < matrix.Rows; i++)
        {
            int length = matrix.IsLower ? i + 1 : matrix.Columns;
            matrix.Leading(matrix.Rows, length).GetRow(i, row);
            Put(MemoryMarshal.AsBytes(row.AsSpan(0, length)));
        }
    }

    public void Write(double? value)
    {
        Write(value.HasValue);
        if (value.HasValue)
            Write(value.Value);
    }

    public void WriteList<T>(IReadOnlyCollection<T> items, Action<T> writeItem)
    {
        Write(items.Count);
        foreach (T item in items)
            writeItem(item);
    }

    public void WriteOptional<T>(T? value, Action<T> writeValue)
        where T : class
    {
        Write(value is not null);
        if (value is not null)
            writeValue(value);
    }

    /// <summary>
    /// A tag, the body's length, and the body. The body is run first to measure it, since a model may be too large to buffer.
    /// An optional section is simply not written.
    /// </summary>
    public void WriteSection(string tag, Action writeBody)
    {
        Write(tag);
        Put(MemoryMarshal.AsBytes([_measured is null ? Measure(writeBody) : 0L]));
        writeBody();
    }

    private long Measure(Action writeBody)
    {
        int known = _matrices.Count;
        _measured = 0;
        writeBody();
        long length = _measured.Value;
        _measured = null;
        _matrices.RemoveRange(known, _matrices.Count - known);
        return length;
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        if (_measured is null)
            stream.Write(bytes);
        else
            _measured += bytes.Length;
    }

    private void WriteArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        Put(MemoryMarshal.AsBytes(values));
    }
}
