using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Models.Storage;

/// <summary>Reads untrusted bytes: no size field is believed beyond the bytes that are really there.</summary>
internal sealed class ModelReader(ReadOnlyMemory<byte> bytes, string name)
{
    private ReadOnlyMemory<byte> _rest = bytes;

    public bool AtEnd => _rest.IsEmpty;

    public static InvalidDataException Damaged(string name, string reason) =>
        new($"The saved {name} is damaged: {reason}. Restore the file from a copy, or train and save the model again.");

    public void Require([DoesNotReturnIf(false)] bool condition, string reason)
    {
        if (!condition)
            throw Damaged(name, reason);
    }

    public int ReadInt32() => MemoryMarshal.Read<int>(Take(sizeof(int)));

    public double ReadDouble() => MemoryMarshal.Read<double>(Take(sizeof(double)));

    public bool ReadBoolean() => Take(1)[0] != 0;

    public string ReadString() => Encoding.UTF8.GetString(Take(ReadInt32()));

    public double[] ReadDoubles() => ReadArray<double>();

    public int[] ReadInt32s() => ReadArray<int>();

    public T ReadEnum<T>()
        where T : struct, Enum
    {
        var value = (T)Enum.ToObject(typeof(T), ReadInt32());
        Require(Enum.IsDefined(value), $"it names an unknown {typeof(T).Name}");
        return value;
    }

    public T[] ReadList<T>(Func<T> readItem)
    {
        int count = ReadInt32();
        Require(count >= 0 && count <= _rest.Length, "a list is longer than the file");
        List<T> items = [];
        while (items.Count < count)
            items.Add(readItem());
        return [.. items];
    }

    public T? ReadOptional<T>(Func<T> readValue)
        where T : class => ReadBoolean() ? readValue() : null;

    private T[] ReadArray<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)ReadInt32() * Unsafe.SizeOf<T>())).ToArray();

    private ReadOnlySpan<byte> Take(long count)
    {
        Require(count >= 0 && count <= _rest.Length, "a field is longer than the file");
        ReadOnlySpan<byte> taken = _rest.Span[..(int)count];
        _rest = _rest[(int)count..];
        return taken;
    }
}
