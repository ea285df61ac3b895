using System.Text;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>Names the formats that are not read, with a way to convert each.</summary>
internal static class ForeignFormats
{
    /// <summary>How much of a file tells its format.</summary>
    public const int StartLength = 1 << 14;

    private static readonly Format Hdf5 = new(
        "an HDF5 or NetCDF-4 file",
        "In Python, save its array with np.save('curves.npy', h5py.File(path)[name][:])",
        "\u0089HDF\r\n"
    );

    private static readonly Format Jcamp = new(
        "a JCAMP-DX spectrum",
        "Export it as CSV from the instrument's program, or convert it with Python's jcamp or R's readJDX",
        "##TITLE"
    );

    private static readonly Format[] Binary =
    [
        new("a MATLAB file", "In MATLAB, save the array with writematrix(Y, 'curves.csv')", "MATLAB 5.0 MAT-file", "MATLAB 7.3 MAT-file"),
        Hdf5,
        new(
            "a NetCDF file",
            "In Python, save its array with np.save('curves.npy', xarray.open_dataset(path)[name])",
            "CDF\u0001",
            "CDF\u0002"
        ),
        new("a Parquet file", "In Python, convert it with pandas.read_parquet(path).to_csv('curves.csv')", "PAR1\u0015"),
        new("an Arrow or Feather file", "In Python, convert it with pandas.read_feather(path).to_csv('curves.csv')", "ARROW1\0"),
        new(
            "a Python pickle",
            "In Python, load it and save it with to_csv",
            "\u0080\u0002",
            "\u0080\u0003",
            "\u0080\u0004",
            "\u0080\u0005"
        ),
        new("a file of R objects", "In R, load it and save the table with write.csv", "X\n\0\0\0", "RDX2\nX", "RDX3\nX"),
        new("an SQLite database", "Export the table with sqlite3 -header -csv", "SQLite format 3\0"),
        new("a bzip2, xz, zstd or 7z archive", "Unpack it, or use gzip", "BZh91AY", "\u00FD7zXZ", "(\u00B5/\u00FD", "7z\u00BC\u00AF"),
    ];

    // A plain table may lie inside these, so they are named only where none was found.
    private static readonly Format[] Textual =
    [
        Jcamp,
        new(
            "a JSON file",
            "In Python, convert it with pandas.read_json(path).to_csv('curves.csv')",
            "{\"",
            "{\n",
            "{\r",
            "[{",
            "[\n",
            "[\r"
        ),
        new("an XML or HTML file", "Open it in a spreadsheet, and save it as .xlsx or CSV", "<?xml", "<!DOCTYPE", "<html", "<table"),
    ];

    /// <summary>The refusal of a file that starts so, or null if it may be a table.</summary>
    public static string? Refusal(ReadOnlySpan<byte> start)
    {
        string text = AsText(start);
        bool Has(string part) => text.Contains(part, StringComparison.Ordinal);

        // Only a list of pairs is a table. With several values to a line, JCAMP-DX would pass for several curves.
        if (Jcamp.Starts(text) && (Has("##JCAMP") || Has("##XYDATA")) && !Has("(XY..XY)"))
            return Jcamp.Refusal;

        // HDF5 may follow a block of the user's own.
        return Array.Find(Binary, format => format.Starts(text))?.Refusal ?? (Has(Hdf5.Signs[0]) ? Hdf5.Refusal : null);
    }

    /// <summary>Why text that starts so could not be read as a table, or null if its format is not the cause.</summary>
    public static string? Cause(ReadOnlySpan<byte> start)
    {
        string text = AsText(start);
        return Array.Find(Textual, format => format.Starts(text))?.Refusal;
    }

    /// <summary>The refusal of a .zip with these entries, or null.</summary>
    public static string? Refusal(IReadOnlyCollection<string> entries)
    {
        string? name =
            entries.Contains("xl/workbook.bin") ? "a binary workbook (.xlsb)"
            : entries.Contains("mimetype") && entries.Contains("content.xml") ? "a LibreOffice file (.ods)"
            : null;
        return name is null ? null : new Format(name, "Save it as .xlsx or CSV").Refusal;
    }

    private static string AsText(ReadOnlySpan<byte> start) =>
        Encoding.Latin1.GetString(start is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : start).TrimStart(' ', '\r', '\n');

    /// <summary>The signs are the ways in which a file may start, with a character for each byte.</summary>
    private sealed record Format(string Name, string Advice, params string[] Signs)
    {
        public string Refusal => $"this is {Name}, a format that is not read. {Advice}.";

        public bool Starts(string text) => Signs.Any(sign => text.StartsWith(sign, StringComparison.Ordinal));
    }
}
