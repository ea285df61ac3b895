using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Excel;

/// <summary>What ExcelDataReader misses in an .xlsx: the Strict dialect, LibreOffice's spelling of the 1904 system, and formulas.</summary>
internal static partial class OpenXmlPackage
{
    private const string WorkbookPart = "xl/workbook.xml";

    /// <summary>The same workbook, as Excel would spell it by default.</summary>
    public static byte[] AsUsual(byte[] file)
    {
        using var zip = new ZipArchive(new MemoryStream(file));
        if (Part(zip, WorkbookPart) is not { } workbook || !UnusualSpelling().IsMatch(Text(workbook)))
            return file;

        using var copy = new MemoryStream();
        using (var usual = new ZipArchive(copy, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => Path.GetExtension(entry.Name) is ".xml" or ".rels"))
            {
                using var writer = new StreamWriter(usual.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open());
                writer.Write(UnusualSpelling().Replace(Text(entry), UsualSpelling));
            }
        }

        return copy.ToArray();
    }

    /// <summary>
    /// The cells of a sheet whose formulas were never calculated. A script stores no result, or else it stores 0 for them all and asks
    /// for a calculation when the workbook is opened.
    /// </summary>
    public static CellArea[] Uncalculated(byte[] file, int sheet)
    {
        using var zip = new ZipArchive(new MemoryStream(file));
        XElement[] workbook = Elements(Part(zip, WorkbookPart));
        XElement? listed = workbook.Where(element => element.Name.LocalName == "sheet").ElementAtOrDefault(sheet);
        string? id = listed?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        string target = Elements(Part(zip, "xl/_rels/workbook.xml.rels"))
            .Where(relation => relation.Attribute("Id")?.Value == id)
            .Select(relation => relation.Attribute("Target")?.Value)
            .LastOrDefault()
            ?? "";
        if (Part(zip, target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } part)
            return [];

        (CellArea Cell, string? Result)[] formulas = [.. Formulas(part)];
        bool areStandIns =
            workbook.Any(element => element.Attribute("fullCalcOnLoad")?.Value is "1" or "true")
            && formulas.All(formula => formula.Result is null or "0" or "");
        return [.. formulas.Where(formula => areStandIns || formula.Result is null).Select(formula => formula.Cell)];
    }

    private static IEnumerable<(CellArea Cell, string? Result)> Formulas(ZipArchiveEntry sheet)
    {
        using Stream stream = sheet.Open();
        using var xml = XmlReader.Create(stream);
        (int line, int column) = (0, -1);
        while (!xml.EOF)
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
                (line, column) = (xml.GetAttribute("r") is { } row ? int.Parse(row, CultureInfo.InvariantCulture) : line + 1, -1);
            if (xml is not { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                xml.Read();
                continue;
            }

            var cell = (XElement)XNode.ReadFrom(xml);
            int named = (cell.Attribute("r")?.Value ?? "").TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (n, c) => (n * 26) + c - '@');
            column = named > 0 ? named - 1 : column + 1;
            if (line < 1 || cell.Element(cell.Name.Namespace + "f") is null)
                continue;

            // Only a formula that gives text can give nothing.
            string? result = (cell.Element(cell.Name.Namespace + "v") ?? cell.Element(cell.Name.Namespace + "is"))?.Value;
            yield return (new(line, column), result is "" && cell.Attribute("t")?.Value is not ("str" or "inlineStr") ? null : result);
        }
    }

    private static ZipArchiveEntry? Part(ZipArchive zip, string name) =>
        zip.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase));

    private static string Text(ZipArchiveEntry part)
    {
        using var reader = new StreamReader(part.Open(), Encoding.UTF8);
        return reader.ReadToEnd();
    }

    private static XElement[] Elements(ZipArchiveEntry? part)
    {
        if (part is null)
            return [];
        using Stream stream = part.Open();
        using var xml = XmlReader.Create(stream);
        return [.. XElement.Load(xml).Descendants()];
    }

    private static string UsualSpelling(Match unusual) =>
        unusual.Value switch
        {
            "true" => "1",
            [.., 'n'] => "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            _ => "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        };

    [GeneratedRegex("""true(?<=date1904=["']true)|http://purl\.oclc\.org/ooxml/(spreadsheetml/main|officeDocument/relationships)""")]
    private static partial Regex UnusualSpelling();
}
