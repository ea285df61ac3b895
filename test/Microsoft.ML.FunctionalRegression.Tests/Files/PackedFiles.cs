using System.IO.Compression;
using System.Security;
using System.Text;
using System.Xml.Linq;
using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

/// <summary>Writes gzip, NumPy arrays and workbooks from their specifications.</summary>
internal static class PackedFiles
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(content);
        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] entries) => Zip(CompressionLevel.Optimal, entries);

    public static byte[] Zip(CompressionLevel level, params (string Name, byte[] Content)[] entries)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in entries)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name, level);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return packed.ToArray();
    }

    public static byte[] Npy(double[][] rows) =>
        Npy("<f8", $"({rows.Length}, {rows[0].Length})", rows.SelectMany(row => row).SelectMany(BitConverter.GetBytes));

    public static byte[] Npy(string type, string shape, IEnumerable<byte> data, bool byColumn = false)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': {shape}, }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. data];
    }

    /// <summary>A sheet whose name starts with a full stop is hidden.</summary>
    public static byte[] Workbook(params (string Name, string Xml)[] sheets) => Workbook(xml => xml, sheets);

    /// <summary>A workbook with the text of each part rewritten.</summary>
    public static byte[] Workbook(Func<string, string> rewrite, params (string Name, string Xml)[] sheets)
    {
        string Each(Func<int, string> write) => string.Concat(Enumerable.Range(0, sheets.Length).Select(write));
        string State(int i) => sheets[i].Name[0] == '.' ? "hidden" : "visible";
        (string Name, string Xml)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
                    + Each(i => $"<sheet name='{sheets[i].Name}' sheetId='{i + 1}' state='{State(i)}' r:id='s{i}'/>")
                    + "</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + Each(i => $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>")
                    + $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs>"
                    + "<xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='21'/><xf numFmtId='46'/></cellXfs></styleSheet>"
            ),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i}.xml", sheet.Xml)),
        ];
        return Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(rewrite(part.Xml))))]);
    }

    public static string Sheet(object[][] rows, params string[] merged) =>
        SheetOf(
            string.Concat(rows.Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select((cell, c) => Cell(cell, r, c)))}</row>")),
            merged.Length == 0 ? "" : $"<mergeCells>{string.Concat(merged.Select(area => $"<mergeCell ref='{area}'/>"))}</mergeCells>"
        );

    public static string SheetOf(string rows, string after = "") =>
        $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData>{after}</worksheet>";

    private static string Cell(object value, int row, int column)
    {
        string start = $"<c r='{(char)('A' + column)}{row + 1}'";
        return value switch
        {
            null => "",
            "#DIV/0!" => $"{start} t='e'><v>#DIV/0!</v></c>",
            XElement stored => $"{start} {string.Join(' ', stored.Attributes())}>{string.Concat(stored.Nodes())}</c>",
            string text => $"{start} t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            DateTime date => Invariant($"{start} s='1'><v>{date.ToOADate()}</v></c>"),
            TimeSpan time => Invariant($"{start} s='{(time.Days == 0 ? 2 : 3)}'><v>{time.TotalDays}</v></c>"),
            _ => Invariant($"{start}><v>{value}</v></c>"),
        };
    }
}
