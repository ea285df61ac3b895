using System.Globalization;
using System.Text;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>Writes typed cells as tab-separated UTF-8 that reads back exactly, a line a row.</summary>
internal sealed class CellWriter(char decimalMark) : IDisposable
{
    private readonly MemoryStream _text = new();
    private readonly NumberFormatInfo _numbers = new() { NumberDecimalSeparator = decimalMark.ToString() };
    private bool _rowHasCell;

    public ArraySegment<byte> Text => new(_text.GetBuffer(), 0, (int)_text.Length);

    public static void CheckSize(long rows, double columns)
    {
        if (rows * columns > FileLimits.Cells)
            throw new InvalidDataException(
                $"{rows} rows of {columns} cells are more than the limit of {FileLimits.Cells} cells. Save the table as CSV."
            );
    }

    public void Number<T>(T value)
        where T : IUtf8SpanFormattable
    {
        Span<byte> digits = stackalloc byte[32];
        value.TryFormat(digits, out int length, default, _numbers);
        Cell(digits[..length]);
    }

    public void Value(object? value)
    {
        if (value is double number)
        {
            Number(number);
            return;
        }

        string text = ToMilliseconds(value) switch
        {
            null => "",
            DateTime { TimeOfDay.Ticks: 0 } date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            TimeSpan span => $"{(span.Ticks < 0 ? "-" : "")}{(long)span.Duration().TotalHours}"
                + span.ToString(@"\:mm\:ss\.FFF", null).TrimEnd('.'),
            bool truth => truth ? "TRUE" : "FALSE",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" "),
        };
        if (text.AsSpan().ContainsAny('"', '\t'))
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        Cell(Encoding.UTF8.GetBytes(text));
    }

    public void EndRow()
    {
        _text.WriteByte((byte)'\n');
        _rowHasCell = false;
    }

    public void Dispose() => _text.Dispose();

    // A sheet keeps times as fractions of a day, so 0:10:00 may be a hair less.
    private static object? ToMilliseconds(object? value)
    {
        static long Rounded(long ticks) => (long)Math.Round((decimal)ticks / TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond;
        return value switch
        {
            TimeSpan { TotalDays: > -1e7 and < 1e7 } span => new TimeSpan(Rounded(span.Ticks)),
            DateTime { Year: < 9999 } time => new DateTime(Rounded(time.Ticks)),
            _ => value,
        };
    }

    private void Cell(ReadOnlySpan<byte> text)
    {
        if (_text.Length + text.Length > FileLimits.UnpackedBytes)
            throw Unpacking.TooLarge();
        if (_rowHasCell)
            _text.WriteByte((byte)'\t');
        _text.Write(text);
        _rowHasCell = true;
    }
}
