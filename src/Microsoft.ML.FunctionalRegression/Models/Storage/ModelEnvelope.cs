using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Microsoft.ML.FunctionalRegression.Models.Storage;

/// <summary>The frame of every saved transformer: a mark, the format version, the fields, and a SHA-256 of all those.</summary>
internal static class ModelEnvelope
{
    public const int FormatVersion = 1;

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
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        ReadOnlyMemory<byte> bytes = copy.GetBuffer().AsMemory(0, (int)copy.Length);
        if (bytes.Length < HeaderSize + SHA256.HashSizeInBytes || !bytes.Span.StartsWith(Mark))
            throw ModelReader.Damaged(name, "its header is cut or altered");

        int version = MemoryMarshal.Read<int>(bytes.Span[Mark.Length..]);
        if (version > FormatVersion)
        {
            throw new InvalidDataException(
                $"The saved {name} has format version {version}, which is newer than the {FormatVersion} that this library reads. "
                    + "Upgrade Microsoft.ML.FunctionalRegression."
            );
        }

        ReadOnlyMemory<byte> covered = bytes[..^SHA256.HashSizeInBytes];
        if (version < 1 || !bytes.Span[covered.Length..].SequenceEqual(SHA256.HashData(covered.Span)))
            throw ModelReader.Damaged(name, "its checksum does not match, so it was cut or altered");

        var reader = new ModelReader(covered[HeaderSize..], name);
        T result = readFields(reader);
        reader.Require(reader.AtEnd, "it has bytes after its last field");
        return result;
    }
}
