using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>
/// The numbers in files' names, and the order that they give: s2 before s10, and -1 before -0.5 before 0.25. Whether a dash is a minus,
/// or a point a decimal mark, is told from all the names together.
/// </summary>
internal sealed partial class NameOrder
{
    // What comes directly before a number with no dash. In bias-1 the dash is a minus beside bias1, but not beside bias-2 alone.
    private readonly HashSet<string> _unsignedStarts;
    private readonly Regex _number;

    public NameOrder(IReadOnlyCollection<string> paths)
    {
        _unsignedStarts = [.. paths.SelectMany(path => Whole().Matches(path).Select(number => Start(path, number.Index)))];

        // Beside 1.1, the name 1.10 counts on from 1.9.
        _number = Real();
        if (paths.DistinctBy(Key).Count() < paths.DistinctBy(PlainKey).Count())
            _number = Whole();
    }

    /// <summary>The order in which every run of digits is a whole number.</summary>
    public static string PlainKey(string path) => Whole().Replace(path, digits => digits.Value.PadLeft(20, '0'));

    public IEnumerable<string> Sort(IEnumerable<string> paths) =>
        paths.OrderBy(Key, StringComparer.Ordinal).ThenBy(PlainKey, StringComparer.Ordinal);

    public double[] Numbers(string path) => [.. _number.Matches(path).Select(number => Value(path, number))];

    private static string Start(string path, int end) => Whole().Replace(path[..end].TrimEnd('+'), "0");

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Whole();

    // 2024.01.20 is three numbers, and s1e2 is two.
    [GeneratedRegex(
        """
            (?<sign>[-+])?
            (?<size>(?<![0-9][.,]?)[0-9]+([.,][0-9]+)?(?![.,]?[0-9])(([eE][-+]|(?<![A-Za-z][0-9]+)e)[0-9]{1,2}(?![0-9A-Za-z]))?|[0-9]+)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Real();

    private bool IsSigned(string path, Match number) =>
        number.Groups["sign"].Success
        && (
            number.Index == 0
            || !char.IsLetterOrDigit(path[number.Index - 1])
            || (char.IsLetter(path[number.Index - 1]) && _unsignedStarts.Contains(Start(path, number.Index)))
        );

    private double Value(string path, Match number) =>
        double.Parse((IsSigned(path, number) ? number.Value : number.Value.TrimStart('-')).Replace(',', '.'), CultureInfo.InvariantCulture);

    /// <summary>The path with each number as twenty digits, which sort as the numbers do.</summary>
    private string Key(string path) =>
        _number.Replace(path, number =>
        {
            long bits = BitConverter.DoubleToInt64Bits(Value(path, number) + 0);
            string dash = IsSigned(path, number) ? "" : number.Groups["sign"].Value;
            return dash + ((ulong)(bits < 0 ? ~bits : bits | long.MinValue)).ToString("D20", CultureInfo.InvariantCulture);
        });
}
