using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Storage;

/// <summary>Finds the damage in a .zip that <see cref="ZipArchive"/> lets through: it compares no CRC, and no entry's two names.</summary>
internal static class ZipCheck
{
    private const int LocalHeaderSize = 30;
    private const int LongestDescriptor = 24;

    // System.IO.Hashing has this too, but a program built on an earlier release would not find that assembly.
    private static readonly uint[] CrcOfByte =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(value => Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320))),
    ];

    /// <summary>What is wrong with one of these entries, or null.</summary>
    public static string? FindAltered(IEnumerable<ZipArchiveEntry> entries) =>
        entries.FirstOrDefault(entry => !IsWhole(entry)) is { } altered ? $"its entry {altered.FullName} fails its checksum" : null;

    /// <summary>
    /// What is wrong with the archive's directory, or null. No checksum covers an entry's name, and under another name the entry would
    /// just be missed. But the name is also written before the entry's bytes.
    /// </summary>
    public static string? FindRenamed(ZipArchive zip, Stream file)
    {
        Dictionary<string, long> sizes = [];
        foreach (ZipArchiveEntry entry in zip.Entries)
            sizes[entry.FullName.Replace('\\', '/')] = entry.CompressedLength;

        Span<byte> ahead = stackalloc byte[LongestDescriptor + LocalHeaderSize];
        long next = 0;
        while (next >= 0 && next <= file.Length - ahead.Length)
        {
            file.Position = next;
            file.ReadExactly(ahead);
            if (ahead.IndexOf("PK\u0003\u0004"u8) is not (>= 0 and <= LongestDescriptor and int start))
                break;
            byte[] name = new byte[BinaryPrimitives.ReadUInt16LittleEndian(ahead[(start + 26)..])];
            file.Position = next + start + LocalHeaderSize;
            file.ReadAtLeast(name, name.Length, throwOnEndOfStream: false);
            if (!sizes.Remove(Encoding.UTF8.GetString(name).Replace('\\', '/'), out long size))
                return sizes.Count == 0 || zip.GetEntry(Encoding.UTF8.GetString(name)) is not null ? null : "an entry has two names";
            next = file.Position + BinaryPrimitives.ReadUInt16LittleEndian(ahead[(start + 28)..]) + Math.Max(0, size);
        }

        return null;
    }

    private static bool IsWhole(ZipArchiveEntry entry)
    {
        Span<byte> buffer = stackalloc byte[1 << 12];
        (uint crc, long length) = (uint.MaxValue, 0);
        try
        {
            using Stream stream = entry.Open();
            for (int read; (read = stream.Read(buffer)) > 0; length += read)
            {
                foreach (byte value in buffer[..read])
                    crc = CrcOfByte[(byte)(crc ^ value)] ^ (crc >> 8);
            }
        }
        catch (InvalidDataException)
        {
            return false;
        }

        return ~crc == entry.Crc32 && length == entry.Length;
    }
}
