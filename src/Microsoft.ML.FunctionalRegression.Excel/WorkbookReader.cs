using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using Microsoft.ML.FunctionalRegression.Files.Sources;

namespace Microsoft.ML.FunctionalRegression.Excel;

/// <summary>Reads the stored values of .xlsx and .xls files. No formula or macro is run. The library finds it by name.</summary>
internal sealed partial class WorkbookReader : IWorkbookReader
{
    private static readonly DateTime DayZero = new(1899, 12, 30);

    // ExcelDataReader needs the old code pages, even for a workbook that uses none.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public SheetContent Read(byte[] file, Func<IReadOnlyList<SheetOutline>, SheetOutline> choose)
    {
        bool isOpenXml = Unpacking.IsZip(file);
        byte[] usual = isOpenXml ? Parsing(() => OpenXmlPackage.AsUsual(file)) : file;
        SheetOutline sheet = choose(Parsing(() => Sheets(usual)));
        return Parsing(() => Content(usual, sheet, isOpenXml ? OpenXmlPackage.Uncalculated(usual, sheet.Index) : []));
    }

    private static List<SheetOutline> Sheets(byte[] file)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file));
        List<SheetOutline> sheets = [];
        for (bool hasSheet = reader.ResultsCount > 0; hasSheet; hasSheet = reader.NextResult())
        {
            bool isHidden = reader.VisibleState is "hidden" or "veryhidden";
            sheets.Add(new(sheets.Count, reader.Name ?? "", isHidden, reader.RowCount, reader.FieldCount));
        }

        return sheets;
    }

    private static SheetContent Content(byte[] file, SheetOutline sheet, CellArea[] uncalculated)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(file));
        for (int skipped = 0; skipped < sheet.Index; skipped++)
            reader.NextResult();
        CellArea[] merged = Array.ConvertAll(reader.MergeCells ?? [], range =>
            new CellArea(range.FromRow + 1, range.FromColumn, range.ToRow - range.FromRow + 1, range.ToColumn - range.FromColumn + 1)
        );
        List<object?[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader, column))]);
        return new(sheet.Name, rows, new(merged, uncalculated));
    }

    private static T Parsing<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (InvalidPasswordException error)
        {
            throw new InvalidDataException("this workbook needs a password. Save a copy without one.", error);
        }
        catch (Exception error)
        {
            // A damaged file makes the parser throw many kinds of exception.
            throw new InvalidDataException("this workbook is damaged, or is not Excel's. Save it again, or save the sheet as CSV.", error);
        }
    }

    private static object? Cell(IExcelDataReader reader, int column)
    {
        object? value = reader.GetValue(column);
        if (value is not (DateTime or string))
            return value;
        string format = Decoration().Replace(reader.GetNumberFormatString(column) ?? "", "");
        bool showsDate = format.AsSpan().ContainsAny("dDyY");
        if (value is string text)
            value = (showsDate || format.Contains(':') ? FromIso(text) : null) ?? text;
        return value is DateTime { Year: <= 1904 } time && !showsDate ? SinceStartOfCalendar(time) : value;
    }

    /// <summary>A Strict workbook keeps its times as text, with the digits of a rounding error.</summary>
    private static object? FromIso(string text)
    {
        if (IsoTime().Match(text) is not { Success: true } time)
            return null;
        double Part(string name) => time.Groups[name].Success ? double.Parse(time.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var span = TimeSpan.FromSeconds((((((Part("d") * 24) + Part("h")) * 60) + Part("m")) * 60) + Part("s"));
        if (DateTime.TryParse(time.Groups["date"].ValueSpan, CultureInfo.InvariantCulture, out DateTime date))
            return date + span;
        return time.Groups["date"].Success ? text : span;
    }

    /// <summary>Excel keeps a time of day, or a duration, as a moment. Before day zero, its days count back but its hours do not.</summary>
    private static TimeSpan SinceStartOfCalendar(DateTime time) =>
        time.Year >= 1903 ? time - new DateTime(1904, 1, 1)
        : time.Date > DayZero ? time - DayZero.AddDays(1)
        : time.Date - DayZero - time.TimeOfDay;

    // Colours, locales and literal text.
    [GeneratedRegex("""\[[^\]]{3,}\]|"[^"]*"|\\.""")]
    private static partial Regex Decoration();

    [GeneratedRegex(
        """
            ^( (?<date>[0-9]{4}-[0-9]{2}-[0-9]{2})T(?<h>[0-9]{2}):(?<m>[0-9]{2}):(?<s>[0-9]{2}(\.[0-9]+)?)
             | (?<h>[0-9]{2}):(?<m>[0-9]{2}):(?<s>[0-9]{2}\.[0-9]{4,})
             | P((?<d>[0-9]{1,5})D)?T(?=[0-9])((?<h>[0-9]{1,6})H)?((?<m>[0-9]{1,2})M)?((?<s>[0-9]{1,2}(\.[0-9]+)?)S)? )\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex IsoTime();
}
