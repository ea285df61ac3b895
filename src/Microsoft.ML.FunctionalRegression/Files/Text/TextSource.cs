using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>A file's decoded text, which can be read many times and from many threads.</summary>
internal sealed class TextSource
{
    private const int LargestHeldInMemory = 16 << 20;
    private const int BufferSize = 1 << 16;

    private readonly string _fullPath;
    private readonly ArraySegment<byte>? _bytes;
    private readonly byte[] _start = [];
    private readonly (long Length, DateTime Written) _stamp;
    private readonly WesternFallback _fallback = new();
    private readonly Encoding _encoding;
    private readonly TextSource? _original;

    public TextSource(string path, CurveFileOptions options, SheetChoice sheet)
    {
        Path = path;
        _fullPath = System.IO.Path.GetFullPath(path);
        if (Directory.Exists(path))
            throw new IOException($"{path} is a folder, not a file.");
        using (FileStream file = OpenFile())
        {
            // A pipe can be read only once, so it is kept whatever its size.
            if (file.CanSeek && file.Length > LargestHeldInMemory && !Unpacking.IsNeeded(Start(file)))
            {
                _stamp = Stamp(file);
            }
            else
            {
                UnpackedText whole = ReadWhole(file, options, sheet);
                (_bytes, Form, Sheet, Marks, Surface) = (whole.Bytes, whole.Form, whole.Sheet, whole.Marks, whole.Surface);
            }
        }

        if (Sheet is not null)
            Path += $" [{Sheet}]";
        else if (sheet.Given is not null)
            throw Error($"CurveFileOptions.{sheet.Option} is set, but this is not a workbook or an .npz.");
        using Stream stream = OpenBytes();
        _start = Form is null ? Start(stream) : [];
        if (ForeignFormats.Refusal(_start) is { } refusal)
            throw Error(refusal);
        _encoding = Form is null ? ChooseEncoding(_start.AsSpan(0, Math.Min(_start.Length, 512)), options) : Encoding.UTF8;
    }

    private TextSource(TextSource original, string text)
    {
        (Path, Form, Sheet, Marks) = (original.Path, original.Form, original.Sheet, original.Marks);
        (_original, _fullPath, _bytes, _encoding) = (original, original._fullPath, Encoding.UTF8.GetBytes(text), Encoding.UTF8);
    }

    /// <summary>The file as messages name it.</summary>
    public string Path { get; }

    /// <summary>As <see cref="UnpackedText.Form"/>.</summary>
    public string? Form { get; private init; }

    public string? Sheet { get; }

    public SheetMarks Marks { get; private init; } = SheetMarks.None;

    /// <summary>As <see cref="UnpackedText.Surface"/>.</summary>
    public int[]? Surface { get; }

    /// <summary>The same text, held in memory, with these lines left blank.</summary>
    public TextSource Without(IReadOnlySet<long> lines) => Edited((line, content) => lines.Contains(line) ? "" : content);

    /// <summary>The text, held in memory, with each line replaced by what is made of its number and its content.</summary>
    public TextSource Edited(Func<long, string, string> edit)
    {
        var text = new StringBuilder();
        using StreamReader reader = Open();
        for (long line = 1; ReadLine(reader, line) is { } content; line++)
        {
            if (text.Append(edit(line, content)).Append('\n').Length > FileLimits.UnpackedBytes)
                throw Error($"a file of blocks may have {FileLimits.UnpackedBytes >> 20} MiB at most. Write a long table.");
        }

        return new(this, text.ToString());
    }

    /// <summary>Cells that were gathered from this file, with tabs between them.</summary>
    public TextSource WithCells(string text) => new(this, text) { Form = "cells", Marks = SheetMarks.None };

    public StreamReader Open() => new(OpenBytes(), _encoding, detectEncodingFromByteOrderMarks: true, BufferSize);

    /// <summary>As <see cref="TextReader.ReadLine"/>, but stops at the limit on a line's length.</summary>
    public string? ReadLine(TextReader reader, long line)
    {
        var text = new StringBuilder();
        int next;
        while ((next = reader.Read()) is not (-1 or '\n' or '\r'))
        {
            if (text.Append((char)next).Length > FileLimits.LineLength)
                throw LineTooLong(line);
        }

        if (next == '\r' && reader.Peek() == '\n')
            reader.Read();
        return next == -1 && text.Length == 0 ? null : text.ToString();
    }

    public FormatException Error(string message) => new($"{Path}: {ForeignFormats.Cause(_start) ?? message}");

    public FormatException Error(long line, string message) =>
        ForeignFormats.Cause(_start) is null ? new($"{Path}, line {line}: {message}") : Error(message);

    public FormatException LineTooLong(long line) =>
        Error(line, $"the row is longer than the limit of {FileLimits.LineLength} characters. Check for a quote that is never closed.");

    /// <summary>Says where a code page had to be assumed, once the whole text has been read.</summary>
    public string? EncodingNote() =>
        _fallback.WasUsed
            ? $"Line {FirstLineNotUtf8()} is not UTF-8, so the encoding Windows-1252 was assumed. "
                + "If names look wrong, set CurveFileOptions.Encoding."
            : _original?.EncodingNote();

    private static (long, DateTime) Stamp(FileStream file) => (file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));

    private static byte[] Start(Stream stream)
    {
        byte[] start = new byte[ForeignFormats.StartLength];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start[..length];
    }

    private static Encoding Named(string name)
    {
        string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(number, CultureInfo.InvariantCulture, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException(
                $"CurveFileOptions.Encoding is {CellText.Quote(name)}, which is not a known encoding. "
                    + "Examples are utf-8, windows-1251, gbk and shift_jis."
            );
        }
    }

    private UnpackedText ReadWhole(FileStream file, CurveFileOptions options, SheetChoice sheet)
    {
        try
        {
            if (file.CanSeek && file.Length > FileLimits.UnpackedBytes)
                throw Unpacking.TooLarge();
            using var copy = new MemoryStream();
            file.CopyTo(copy);
            return Unpacking.ToText(copy.ToArray(), sheet, options.DecimalMark ?? '.');
        }
        catch (InvalidDataException error)
        {
            throw Error(error.Message);
        }
    }

    private Encoding ChooseEncoding(ReadOnlySpan<byte> start, CurveFileOptions options)
    {
        if (options.Encoding is { } name)
            return Named(name);

        // The reader itself follows a byte-order mark. Without one, UTF-16 shows as a zero beside each ASCII byte.
        if (start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..])
            return Encoding.UTF8;
        if (start is [not 0, 0, not 0, 0, ..])
            return Encoding.Unicode;
        if (start is [0, not 0, 0, not 0, ..])
            return Encoding.BigEndianUnicode;
        if (start.ToArray().Count(b => b is > 0 and < 9 or > 13 and < 26) * 32 > start.Length)
            throw Error("this is a binary file, not text. Export the table as CSV.");
        if (options.Memory?.Encoding is { } trained && FirstLineNotUtf8() is not null)
            return Named(trained);
        return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, _fallback);
    }

    private long? FirstLineNotUtf8()
    {
        using var reader = new StreamReader(OpenBytes(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        for (long line = 1; ReadLine(reader, line) is { } text; line++)
        {
            if (!Utf8.IsValid(Encoding.Latin1.GetBytes(text)))
                return line;
        }

        return null;
    }

    // A spreadsheet that has the file open for writing must not stop it being read.
    private FileStream OpenFile() => new(_fullPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private Stream OpenBytes()
    {
        if (_bytes is { } bytes)
            return new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false);
        FileStream file = OpenFile();
        if (Stamp(file) == _stamp)
            return file;
        file.Dispose();
        throw new IOException($"{Path} has changed since it was loaded. Load it again.");
    }
}
