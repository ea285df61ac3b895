using System.IO.Compression;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>What a packed file holds, as text.</summary>
/// <param name="Bytes">The text.</param>
/// <param name="Form">What the cells came from, if they were not text: "workbook" or "NumPy array". They are then UTF-8 with tabs.</param>
/// <param name="Sheet">The sheet or array that was chosen.</param>
internal sealed record UnpackedText(ArraySegment<byte> Bytes, string? Form = null, string? Sheet = null)
{
    public SheetMarks Marks { get; init; } = SheetMarks.None;

    /// <summary>For an array of more than two dimensions: the sizes of those that each row was flattened from.</summary>
    public int[]? Surface { get; init; }
}

/// <summary>Turns gzip, workbooks and NumPy arrays into delimited text, so that every later step is the same for all of them.</summary>
internal static class Unpacking
{
    /// <summary>Files are told apart by their first bytes, not by their names.</summary>
    public static bool IsNeeded(ReadOnlySpan<byte> start) =>
        Gzip.Starts(start) || NumPyArray.Starts(start) || IsZip(start) || IsCompoundFile(start);

    /// <exception cref="InvalidDataException">The file is damaged, too large or of a kind that is not read.</exception>
    public static UnpackedText ToText(byte[] file, SheetChoice sheet, char decimalMark)
    {
        if (Gzip.Starts(file))
            file = Gzip.Unpack(file);
        if (NumPyArray.Starts(file))
            return NumPyArray.ToText(file, decimalMark);
        if (IsZip(file))
            return FromZip(file, sheet, decimalMark);
        return IsCompoundFile(file) ? Workbook.ToText(file, sheet, decimalMark) : new(file);
    }

    public static InvalidDataException TooLarge() =>
        new($"it expands past the limit of {FileLimits.UnpackedBytes >> 20} MiB. Save the table as plain CSV, which has no such limit.");

    public static bool IsZip(ReadOnlySpan<byte> start) => start is [0x50, 0x4B, 3, 4, ..];

    private static bool IsCompoundFile(ReadOnlySpan<byte> start) => start is [0xD0, 0xCF, 0x11, 0xE0, ..];

    private static UnpackedText FromZip(byte[] file, SheetChoice sheet, char decimalMark)
    {
        using var bytes = new MemoryStream(file);
        using ZipArchive zip = OpenZip(bytes);
        if (ForeignFormats.Refusal([.. zip.Entries.Select(entry => entry.FullName)]) is { } refusal)
            throw new InvalidDataException(refusal);
        void Check(IEnumerable<ZipArchiveEntry> read)
        {
            if ((ZipCheck.FindRenamed(zip, bytes) ?? ZipCheck.FindAltered(read)) is { } damage)
                throw new InvalidDataException($"this workbook or archive is damaged: {damage}. Save or copy it again.");
        }

        // An entry is never inflated past the size that it declares.
        if (zip.Entries.Sum(entry => (double)(ulong)entry.Length) > FileLimits.UnpackedBytes)
            throw TooLarge();
        if (zip.Entries.Any(entry => entry.FullName.Replace('\\', '/').StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
        {
            Check(zip.Entries.Where(entry => Path.GetExtension(entry.Name).ToUpperInvariant() is ".XML" or ".RELS"));
            return Workbook.ToText(file, sheet, decimalMark);
        }

        ZipArchiveEntry[] arrays = [.. zip.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))];
        if (arrays.Length == 0)
            throw new InvalidDataException("this archive is neither an Excel workbook nor an .npz. Unpack it, or save the table as CSV.");
        string[] names = [.. arrays.Select(entry => entry.FullName[..^".npy".Length])];
        int chosen = sheet.Among(names, "array");
        Check([arrays[chosen]]);
        using Stream packed = arrays[chosen].Open();
        using var array = new MemoryStream();
        packed.CopyTo(array);
        return NumPyArray.ToText(array.ToArray(), decimalMark) with { Sheet = names[chosen] };
    }

    private static ZipArchive OpenZip(Stream file)
    {
        try
        {
            var zip = new ZipArchive(file);
            _ = zip.Entries;
            return zip;
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException("this workbook or archive is damaged or cut short. Save or copy it again.");
        }
    }
}
