using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>How one axis or feature writes its dates or clock times.</summary>
/// <param name="IsClock">Whether they have no date.</param>
/// <param name="Pattern">As <see cref="WrittenTime.Pattern"/>.</param>
/// <param name="Order">The order of day and month, where the form has such a choice.</param>
/// <param name="Offset">The time zone in which they are shown.</param>
internal sealed partial record TimeFormat(bool IsClock, string Pattern, DateOrder? Order, TimeSpan Offset)
{
    private const int CellsExamined = 200;
    private const double SecondsPerDay = 86_400;

    /// <summary>The format that most of the cells have, or null if most are not times.</summary>
    /// <param name="table">The table, for its errors and options.</param>
    /// <param name="cells">All of the cells. Only as many are read as it takes to tell the day from the month.</param>
    /// <param name="orNumbers">Whether 20240120 may be a date.</param>
    public static TimeFormat? Find(DelimitedTable table, IEnumerable<(long Line, string Text)> cells, bool orNumbers)
    {
        string[] first = [.. cells.Take(CellsExamined).Select(cell => cell.Text)];
        bool Counts(string text) =>
            WrittenTime.ParseEitherWay(text) is { } time
            && (time.IsClock || table.Options.DateOrder != DateOrder.None)
            && (orNumbers || !WrittenTime.IsLikeNumbers(text));
        string[] times = [.. first.Where(Counts)];
        if (times.Length * 2 <= first.Length)
            return null;

        bool hasChoice = times.Any(text => Swappable().IsMatch(text));
        DateOrder? order = hasChoice ? table.Options.DateOrder ?? SettleOrder(table, cells) : null;
        WrittenTime[] read =
        [
            .. times.Select(text => WrittenTime.Parse(text, order ?? default) ?? WrittenTime.ParseEitherWay(text)!.Value),
        ];

        // 12/25/2024 does not show whether 1/5/2024 would get its zeros, so each way is tried on all.
        TimeSpan zone = Array.Find(read, time => WrittenTime.HasZone(time.Pattern)).Offset;
        TimeFormat format = read.SelectMany(time => new[] { time, time with { Pattern = Padded().Replace(time.Pattern, "$1") } })
            .Select(time => new TimeFormat(time.IsClock, time.Pattern, order, WrittenTime.HasZone(time.Pattern) ? zone : default))
            .Distinct()
            .MaxBy(candidate => times.Where((text, i) => candidate.Write(read[i].Value) == text).Count())!;
        if (WrittenTime.IsLikeNumbers(times[0]))
            table.Note(
                $"{CellText.Quote(times[0])} and the like were read as dates. If they are not, set CurveFileOptions.DateOrder to none."
            );
        if (format.Pattern.AsSpan().Count('y') == 2 && !format.IsClock)
            table.Note(
                $"Years of two digits, as in {CellText.Quote(times[0])}, were read as 1950 to 2049. For others, write all four. "
                    + "If these are not dates, set CurveFileOptions.DateOrder to none."
            );
        if (format is { IsClock: true, HasSeconds: false, Pattern: ['H', ..] })
            table.Note($"Times such as {CellText.Quote(times[0])} were read as hours and minutes.");
        return format;
    }

    private bool HasSeconds => Pattern.Contains("ss", StringComparison.Ordinal);

    /// <summary>Whether only one of them names a zone, and it is not the UTC that the other is taken to be in.</summary>
    public bool DiffersInZone(TimeFormat? other) =>
        other is not null && WrittenTime.HasZone(Pattern) != WrittenTime.HasZone(other.Pattern) && Offset != other.Offset;

    /// <summary>Null unless the text is a time of this kind.</summary>
    public double? Parse(ReadOnlySpan<char> text) => AsThisKind(text)?.Value;

    public double Read(DelimitedTable table, long line, ReadOnlySpan<char> cell)
    {
        if (AsThisKind(cell) is { } time && !MayBeMinutes(table, time))
        {
            if (WrittenTime.HasZone(time.Pattern) == WrittenTime.HasZone(Pattern))
                return time.Value;
            if (time.Offset != Offset)
                throw table.Error(
                    line,
                    $"{CellText.Quote(cell)} has {(WrittenTime.HasZone(Pattern) ? "no" : "a")} time zone, unlike most of the others. "
                        + "Give a zone to all of the times, or to none."
                );
            table.Note("Some times have no zone, and were read as UTC like the others. If they are local, give each its zone.");
            return time.Value;
        }

        string advice = Order is null ? "" : ", or set CurveFileOptions.DateOrder";
        throw table.Error(
            line,
            $"{CellText.Quote(cell)} is not a {(IsClock ? "time" : "date")} like the others, which are written as "
                + $"{Pattern.Replace("\\", "", StringComparison.Ordinal)}. Correct it{advice}."
        );
    }

    /// <summary>As the file would write it, or in full where that would lose part of it. Null if it is out of range.</summary>
    public string? Format(double value)
    {
        double tolerance = 1e-3 / (IsClock ? 1 : SecondsPerDay);
        if (Write(value) is { } text && Math.Abs((Parse(text) ?? double.NaN) - value) < tolerance)
            return text;
        string zone = !WrittenTime.HasZone(Pattern) ? "" : Pattern[^1] == 'Z' ? @"\Z" : "zzz";
        return (this with { Pattern = IsClock ? @"H\:mm\:ss\.FFF" : $"yyyy-MM-dd HH:mm:ss.FFF{zone}" }).Write(value)?.TrimEnd('.');
    }

    private static DateOrder SettleOrder(DelimitedTable table, IEnumerable<(long Line, string Text)> cells)
    {
        (long Line, string Text)? unclear = null;
        foreach ((long line, string text) in cells)
        {
            double? dayFirst = WrittenTime.Parse(text, DateOrder.DayFirst)?.Value;
            double? monthFirst = WrittenTime.Parse(text, DateOrder.MonthFirst)?.Value;
            if (dayFirst is null != monthFirst is null)
                return dayFirst is null ? DateOrder.MonthFirst : DateOrder.DayFirst;
            if (dayFirst != monthFirst)
                unclear ??= (line, text);
        }

        if (table.Options.Memory?.DateOrder is { } remembered)
            return remembered;
        return unclear is not { } example
            ? DateOrder.DayFirst
            : throw table.Error(
                example.Line,
                $"in dates such as {CellText.Quote(example.Text)}, either the day or the month may come first. "
                    + "Set CurveFileOptions.DateOrder to day-first or month-first."
            );
    }

    [GeneratedRegex(@"^[0-9]{1,2}[-/.][0-9]{1,2}[-/.]")]
    private static partial Regex Swappable();

    [GeneratedRegex(@"(?<![dMHh])([dMHh])\1(?![dMHh])")]
    private static partial Regex Padded();

    private WrittenTime? AsThisKind(ReadOnlySpan<char> text) =>
        WrittenTime.Parse(text, Order ?? default) is { } time
        && time.IsClock == IsClock
        && (Order is not null || !Swappable().IsMatch(text))
            ? time
            : null;

    /// <summary>Beside 1:00:00, 59:30 may be minutes and seconds, unless a model was trained on hours and minutes.</summary>
    private bool MayBeMinutes(DelimitedTable table, WrittenTime time) =>
        IsClock
        && time.Pattern[^1] != 't'
        && time.Pattern.Contains("ss", StringComparison.Ordinal) != HasSeconds
        && table.Options.Memory?.Points.Any(axis => axis.Times is { IsClock: true, HasSeconds: false }) != true;

    private string? Write(double value)
    {
        double seconds = IsClock ? value : value * SecondsPerDay;
        if (!(Math.Abs(seconds) < 5e10))
            return null;
        var span = TimeSpan.FromMilliseconds((long)Math.Round(seconds * 1e3));
        if (!IsClock)
            return (DateTimeOffset.UnixEpoch + span).ToOffset(Offset).ToString(Pattern, CultureInfo.InvariantCulture);

        // A time of day, or what is left after whole days.
        if (Pattern[0] != 'H')
        {
            long days = (long)Math.Floor(span.TotalDays);
            DateTime rest = DateTime.UnixEpoch + (span - TimeSpan.FromDays(days));
            return Pattern[0] == 'd'
                ? days.ToString(CultureInfo.InvariantCulture) + rest.ToString(Pattern[1..], CultureInfo.InvariantCulture)
                : rest.ToString(Pattern, CultureInfo.InvariantCulture);
        }

        string belowHours = Pattern.TrimStart('H');
        string hours = ((long)span.Duration().TotalHours)
            .ToString(CultureInfo.InvariantCulture)
            .PadLeft(Pattern.Length - belowHours.Length, '0');
        return (span.Ticks < 0 ? "-" : "") + hours + span.ToString(belowHours, CultureInfo.InvariantCulture);
    }
}
