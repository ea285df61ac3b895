using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Microsoft.ML.FunctionalRegression.Storage;

/// <summary>The frame of every saved transformer: a mark, the format version, the fields, and a SHA-256 of all those.</summary>
internal static class ModelEnvelope
{
    public const int FormatVersion = 3;
    private const int HeaderSize = 8;

    private static ReadOnlySpan<byte> Mark => "FREG"u8;

    public static void Write(Stream stream, Action<ModelWriter> writeFields)
    {
        using var hash = SHA256.Create();
        using (var hashed = new CryptoStream(stream, hash, CryptoStreamMode.Write, leaveOpen: true))
        {
            hashed.Write(Mark);
            var writer = new ModelWriter(hashed);
            writer.Write(FormatVersion);
            writeFields(writer);
        }

        stream.Write(hash.Hash);
    }

    /// <summary>Reads to the end of the stream. The name says in errors what was being read, such as "curve model".</summary>
    /// <exception cref="InvalidDataException">The bytes are cut, altered, or of a newer format.</exception>
    public static T Read<T>(Stream stream, string name, Func<ModelReader, T> readFields)
    {
        ReadOnlySequence<byte> bytes = ByteChunk.ReadAll(stream);
        byte[] header = bytes.Length < HeaderSize + SHA256.HashSizeInBytes ? [] : bytes.Slice(0, HeaderSize).ToArray();
        if (!header.AsSpan().StartsWith(Mark))
            throw ModelReader.Damaged(name, "its header is cut or altered");

        int version = MemoryMarshal.Read<int>(header.AsSpan(Mark.Length));
        if (version > FormatVersion)
        {
            throw new InvalidDataException(
                $"The saved {name} has format version {version}, which is newer than the {FormatVersion} that this library reads. "
                    + "Upgrade Microsoft.ML.FunctionalRegression."
            );
        }

        ReadOnlySequence<byte> covered = bytes.Slice(0, bytes.Length - SHA256.HashSizeInBytes);
        if (version < 1 || !bytes.Slice(covered.Length).ToArray().SequenceEqual(Checksum(covered)))
            throw ModelReader.Damaged(name, "its checksum does not match, so it was cut or altered");

        var reader = new ModelReader(covered.Slice(HeaderSize), version, name);
        T result = readFields(reader);
        reader.RequireEnd();
        return result;
    }

    private static byte[] Checksum(ReadOnlySequence<byte> bytes)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (ReadOnlyMemory<byte> chunk in bytes)
            hash.AppendData(chunk.Span);
        return hash.GetHashAndReset();
    }

    /// <summary>No array holds more than 2 GB, and a model may.</summary>
    private sealed class ByteChunk : ReadOnlySequenceSegment<byte>
    {
        private const int Size = 1 << 16;

        public static ReadOnlySequence<byte> ReadAll(Stream stream)
        {
            ByteChunk first = Read(stream, 0);
            ByteChunk last = first;
            while (last.Memory.Length == Size)
            {
                ByteChunk next = Read(stream, last.RunningIndex + Size);
                last.Next = next;
                last = next;
            }

            return new ReadOnlySequence<byte>(first, 0, last, last.Memory.Length);
        }

        private static ByteChunk Read(Stream stream, long position)
        {
            var buffer = new byte[Size];
            int length = stream.ReadAtLeast(buffer, Size, throwOnEndOfStream: false);
            return new ByteChunk { Memory = buffer.AsMemory(0, length), RunningIndex = position };
        }
    }
}
