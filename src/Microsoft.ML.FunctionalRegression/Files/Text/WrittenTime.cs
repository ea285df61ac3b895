using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>A date, a date and time, or a clock's reading, as one cell writes it.</summary>
/// <param name="Value">Days since 1970-01-01, or a clock's seconds.</param>
/// <param name="IsClock">Whether it has no date. Its hours may then pass 24.</param>
/// <param name="Pattern">The .NET format that writes it so.</param>
/// <param name="Offset">Its time zone.</param>
internal readonly partial record struct WrittenTime(double Value, bool IsClock, string Pattern, TimeSpan Offset)
{
    /// <summary>Whether a time written in this format names its zone.</summary>
    public static bool HasZone(string pattern) => pattern is [.., 'z' or 'Z'];

    public static bool IsTime(ReadOnlySpan<char> text) => ParseEitherWay(text) is not null;

    /// <summary>Whether it could as well be a number, as 20240120, or a point of three dimensions, as 2024_01_20.</summary>
    public static bool IsLikeNumbers(string text) => text.All(c => char.IsAsciiDigit(c) || c == '_');

    public static WrittenTime? ParseEitherWay(ReadOnlySpan<char> text) =>
        Parse(text, DateOrder.DayFirst) ?? Parse(text, DateOrder.MonthFirst);

    public static WrittenTime? Parse(ReadOnlySpan<char> cell, DateOrder order)
    {
        if (cell.Length is < 4 or > 40 || !Shape().IsMatch(cell))
            return null;
        string text = cell.ToString();
        Match match = Shape().Match(text);
        string pattern = PatternOf(match, order);
        if (!match.Groups["year"].Success)
        {
            double Part(string name) =>
                match.Groups[name].Success ? double.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
            double fraction = Part("fraction") / Math.Pow(10, match.Groups["fraction"].Length);
            double hours =
                match.Groups["half"].Value is [var half, _] ? (Part("hour") % 12) + (half is 'P' or 'p' ? 12 : 0)
                : (24 * Part("days")) + Part("hour");
            double seconds = (3600 * hours) + (60 * Part("minute")) + Part("second") + fraction;
            return new(match.Groups["sign"].Value is "" or "+" ? seconds : 0 - seconds, IsClock: true, pattern, default);
        }

        return DateTimeOffset.TryParseExact(text, pattern, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? new((time - DateTimeOffset.UnixEpoch).TotalDays, IsClock: false, pattern, time.Offset)
            : null;
    }

    private static string PatternOf(Match match, DateOrder order)
    {
        var pattern = new StringBuilder();
        Dictionary<int, Group> parts = match.Groups.Values.Skip(1).Where(part => part.Success).ToDictionary(part => part.Index);
        for (int at = 0; at < match.Length; at++)
        {
            if (!parts.TryGetValue(at, out Group? part))
            {
                pattern.Append('\\').Append(match.ValueSpan[at]);
                continue;
            }

            int digits = Math.Min(part.Length, 2);
            pattern.Append(
                part.Name switch
                {
                    "year" => new string('y', part.Length),
                    "month" => new string('M', digits),
                    "day" => new string('d', digits),
                    "left" => new string(order == DateOrder.MonthFirst ? 'M' : 'd', digits),
                    "right" => new string(order == DateOrder.MonthFirst ? 'd' : 'M', digits),
                    "name" => part.Length == 3 ? "MMM" : "MMMM",
                    "hour" => new string(match.Groups["half"].Success ? 'h' : 'H', digits),
                    "minute" => "mm",
                    "second" => "ss",
                    "fraction" => new string('f', Math.Min(part.Length, 7)),
                    "sign" => "",
                    "days" => "d",
                    "half" => "tt",
                    _ => "zzz",
                }
            );
            at += part.Length - 1;
        }

        return pattern.ToString();
    }

    [GeneratedRegex(
        """
            ^(
              ( (?<sign>[-+\u2212])?(?<hour>[0-9]{1,5})(?!.*[Mm]\z)
              | (?<days>-?[0-9]{1,5})[ ]days?,?[ ](?<sign>\+)?(?<hour>[0-9]{1,2})(?!.*[Mm]\z)
              | (?<hour>1[0-2]|0?[1-9])
              )
              :(?<minute>[0-5][0-9])(:(?<second>[0-5][0-9])([.,](?<fraction>[0-9]{1,9}))?)?([ \u202F]?(?<half>[AaPp][Mm]))?
            | (?<year>(19|20)[0-9]{2})-(?<month>[0-9]{2})
            | ( (?<year>[12][0-9]{3})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
              | (?<year>(19|20)[0-9]{2})((?<month>[0-9]{2})|_(?<month>[0-9]{2})_)(?<day>[0-9]{2})
              | (?<left>[0-9]{1,2})[-/.](?<right>[0-9]{1,2})[-/.](?<year>[12][0-9]{3})
              | (?<left>[0-9]{1,2})/(?<right>[0-9]{1,2})/(?<year>[0-9]{2})
              | (?<day>[0-9]{1,2})[- ](?<name>[A-Za-z]{3,9})[- ](?<year>[0-9]{4}|[0-9]{2})
              | (?<name>[A-Za-z]{3,9})[ ](?<day>[0-9]{1,2}),?[ ](?<year>[0-9]{4})
              )
              ( [T ](?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,7}))?)?
                ([ ]?(?<half>[AaPp][Mm]))?(Z|[ ]?(?<zone>[+-][0-9]{2}:?[0-9]{2}))?
              )?
            )\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Shape();
}
