using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Storage;

/// <summary>Reads untrusted bytes: no size field is believed beyond the bytes that are really there.</summary>
/// <remarks>
/// Sections are read in the order in which they were written. A body is its plain fields and then its own sections, so any section can
/// grow by an optional one, which a library that does not know it refuses by name. Formats 1 and 2 have the bodies with no frames.
/// </remarks>
internal sealed class ModelReader(ReadOnlySequence<byte> bytes, int version, string name)
{
    // A stored matrix may be referred to any number of times, and a kernel may copy it each time. So memory is bounded by the file's size.
    private const long BytesPerStoredByte = 192;
    private const long BytesForAnyModel = 64 << 20;

    private const int FirstFramedVersion = 3;
    private const int LongestTag = 100;

    private readonly long _mostAllocated = GC.GetAllocatedBytesForCurrentThread() + BytesForAnyModel + (BytesPerStoredByte * bytes.Length);
    private readonly List<Matrix> _matrices = [];
    private ReadOnlySequence<byte> _rest = bytes;

    /// <summary>The format that the bytes were written in.</summary>
    public int Version => version;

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

    public double ReadNumber(double minimum = double.MinValue)
    {
        double value = ReadDouble();
        Require(double.IsFinite(value) && value >= minimum, "a number is out of range");
        return value;
    }

    public double ReadNonNegative() => ReadNumber(minimum: 0);

    public double ReadPositive()
    {
        double value = ReadNonNegative();
        Require(value > 0, "a number that must be positive is zero");
        return value;
    }

    public double? ReadOptionalNonNegative() => ReadBoolean() ? ReadNonNegative() : null;

    /// <summary>Finite numbers, at least one, exactly <paramref name="length"/> if that is given, and none below the minimum.</summary>
    public double[] ReadFinite(int? length = null, double minimum = double.MinValue)
    {
        double[] values = ReadDoubles();
        Require(values.Length > 0 && values.Length == (length ?? values.Length), "an array has the wrong length");
        Require(values.All(value => double.IsFinite(value) && value >= minimum), "a number is out of range");
        return values;
    }

    public Matrix ReadMatrix(int? rows = null, int? columns = null, bool lower = false)
    {
        int earlier = ReadInt32();
        Require(earlier >= -1 && earlier < _matrices.Count, "it refers to a matrix that it does not hold");
        Require(GC.GetAllocatedBytesForCurrentThread() <= _mostAllocated, "it takes far more memory than a model of its size can");
        Matrix matrix = earlier >= 0 ? _matrices[earlier] : ReadNewMatrix();
        Require(
            matrix.Rows == (rows ?? matrix.Rows) && matrix.Columns == (columns ?? matrix.Columns) && matrix.IsLower == lower,
            "a matrix has the wrong shape"
        );
        return matrix;
    }

    public Cholesky ReadFactor(int order)
    {
        Matrix lower = ReadMatrix(order, order, lower: true);
        Require(lower.Diagonal().All(entry => entry > 0), "a factor is singular");
        return Cholesky.FromFactor(lower);
    }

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

    public T ReadSection<T>(string tag, Func<T> readBody)
    {
        if (version < FirstFramedVersion)
            return readBody();
        Require(!AtEnd, $"it lacks its '{tag}' section");
        string found = ReadTag();
        return found == tag ? ReadBody(readBody) : throw Unknown(found);
    }

    /// <summary>The default if the section is absent, as it always is in formats 1 and 2.</summary>
    public T? ReadOptionalSection<T>(string tag, Func<T> readBody)
    {
        ReadOnlySequence<byte> before = _rest;
        if (version >= FirstFramedVersion && !AtEnd && ReadTag() == tag)
            return ReadBody(readBody);
        _rest = before;
        return default;
    }

    /// <summary>A section whose tag says which of several kinds it holds. Its body is read with that tag's entry in the registry.</summary>
    public T ReadTagged<TEntry, T>(IReadOnlyDictionary<string, TEntry> registry, Func<TEntry, T> readBody)
    {
        string tag = ReadTag();
        return registry.TryGetValue(tag, out TEntry? entry) ? ReadBody(() => readBody(entry)) : throw Unknown(tag);
    }

    /// <summary>Refuses whatever is left of the file, or of the section that is being read.</summary>
    public void RequireEnd()
    {
        if (!AtEnd)
            throw version < FirstFramedVersion ? Damaged(name, "it has bytes after its last field") : Unknown(ReadTag());
    }

    private InvalidDataException Unknown(string tag) =>
        new(
            $"The saved {name} has a section '{tag}' that this library does not know, so a newer one wrote it. "
                + "Upgrade Microsoft.ML.FunctionalRegression."
        );

    private string ReadTag()
    {
        string tag = ReadString();
        Require(tag.Length is > 0 and <= LongestTag && !tag.Any(char.IsControl), "a section has no name");
        return tag;
    }

    private T ReadBody<T>(Func<T> readBody)
    {
        long length = MemoryMarshal.Read<long>(Take(sizeof(long)));
        Require(length >= 0 && length <= _rest.Length, "a section is longer than the file");
        ReadOnlySequence<byte> after = _rest.Slice(length);
        _rest = _rest.Slice(0, length);
        T body = readBody();
        RequireEnd();
        _rest = after;
        return body;
    }

    private Matrix ReadNewMatrix()
    {
        (int rows, int columns, bool lower) = (ReadInt32(), ReadInt32(), ReadBoolean());
        long count = lower ? rows * (rows + 1L) / 2 : (long)rows * columns;
        Require(
            rows > 0 && columns > 0 && (!lower || rows == columns) && count <= _rest.Length / sizeof(double),
            "a matrix is larger than the file"
        );
        Matrix matrix = lower ? Matrix.Lower(rows) : new Matrix(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            ReadOnlySpan<double> row = MemoryMarshal.Cast<byte, double>(Take((lower ? i + 1L : columns) * sizeof(double)));
            Require(TensorPrimitives.IsFiniteAll(row), "a number is out of range");
            matrix.SetRow(i, row);
        }

        _matrices.Add(matrix);
        return matrix;
    }

    private T[] ReadArray<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)ReadInt32() * Unsafe.SizeOf<T>())).ToArray();

    private ReadOnlySpan<byte> Take(long count)
    {
        Require(count >= 0 && count <= Math.Min(_rest.Length, Array.MaxLength), "a field is longer than the file");
        ReadOnlySequence<byte> taken = _rest.Slice(0, count);
        _rest = _rest.Slice(taken.End);
        return taken.IsSingleSegment ? taken.FirstSpan : taken.ToArray();
    }
}
