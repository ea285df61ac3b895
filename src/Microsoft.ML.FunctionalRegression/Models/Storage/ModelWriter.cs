using System.Runtime.InteropServices;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Models.Storage;

/// <summary>Writes the little-endian fields that <see cref="ModelReader"/> reads.</summary>
internal sealed class ModelWriter(Stream stream)
{
    public void Write(int value) => stream.Write(MemoryMarshal.AsBytes([value]));

    public void Write(double value) => stream.Write(MemoryMarshal.AsBytes([value]));

    public void Write(bool value) => stream.WriteByte(value ? (byte)1 : (byte)0);

    public void Write(string value) => WriteArray<byte>(Encoding.UTF8.GetBytes(value));

    public void Write(ReadOnlySpan<double> values) => WriteArray(values);

    public void Write(ReadOnlySpan<int> values) => WriteArray(values);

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

    private void WriteArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        stream.Write(MemoryMarshal.AsBytes(values));
    }
}
