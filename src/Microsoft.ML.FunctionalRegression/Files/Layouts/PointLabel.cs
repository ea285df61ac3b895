using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Text that names a point, such as 850, 850 nm, 250_230 or 2024-01-20, with the line that it is on.</summary>
internal sealed partial record PointLabel(long Line, string Text, string[] Coordinates, string Unit)
{
    // As with a unit, one date among the headers is a feature's name.
    private const string TimeUnit = "date or time";

    public bool IsTime => Unit == TimeUnit;

    /// <summary>What the header calls its coordinates after the first, as em in ex250_em300.</summary>
    public string[] Axes { get; private init; } = [];

    public static PointLabel? Parse(long line, string text)
    {
        if (WrittenNumber.Parse(text) is not null && !text.EndsWith('%'))
            return new(line, text, [text], "");
        Match match = Pattern().Match(WrittenNumber.ToAscii(text));
        string[] coordinates = [.. match.Groups["number"].Captures.Select(capture => capture.Value)];
        string[] units = [.. match.Groups["unit"].Captures.Select(capture => capture.Value.Trim('(', ')', '[', ']')).Distinct()];
        if (match.Success && coordinates.All(number => WrittenNumber.Parse(number) is not null))
            return new(line, text, coordinates, string.Join(", ", units));
        return WrittenTime.IsTime(text) ? new(line, text, [text], TimeUnit) : null;
    }

    /// <summary>The headers that are points, by column. A name such as 5HT is not one, unless most points share its ending.</summary>
    public static SortedDictionary<int, PointLabel> FindIn(DelimitedTable table, IEnumerable<int> columns, string? prefix)
    {
        SortedDictionary<int, PointLabel> plain = FindIn(table, columns, prefix, Parse);
        if (plain.Count > 0 || prefix is null or "")
            return plain;
        return new(
            FindIn(table, columns, prefix, ParseNamed)
                .GroupBy(found => string.Join('_', found.Value.Axes))
                .MaxBy(Enumerable.Count)
                ?.ToDictionary()
                ?? []
        );
    }

    private static PointLabel? ParseNamed(long line, string text) =>
        Parse(line, AxisName().Replace(text, "_")) is { Coordinates.Length: > 1 } label
            ? label with { Axes = [.. AxisName().Matches(text).Select(axis => axis.Groups["name"].Value)] }
            : null;

    private static SortedDictionary<int, PointLabel> FindIn(
        DelimitedTable table,
        IEnumerable<int> columns,
        string? prefix,
        Func<long, string, PointLabel?> parse
    )
    {
        List<(int Column, PointLabel Label)> Find(StringComparison comparison) =>
            [
                .. from column in columns
                where table.Header[column].StartsWith(prefix ?? "", comparison)
                let label = parse(table.HeaderLine, After(prefix, table.Header[column]))
                where label is not null && (label.Unit != TimeUnit || label.Text.Contains(':') || table.Options.DateOrder != DateOrder.None)
                select (column, label),
            ];

        // The curve X850, X852, … may stand beside the features x1, x2, …
        var labels = Find(StringComparison.Ordinal) is [_, ..] exact ? exact : Find(StringComparison.OrdinalIgnoreCase);

        // Beside 1:60, which is no time, 1:10 is a ratio too.
        if (labels.Exists(found => found.Label.IsTime) && columns.Any(column => Ratio().IsMatch(table.Header[column])))
            labels.RemoveAll(found =>
                found.Label.IsTime && found.Label.Text.AsSpan().Count(':') == 1 && !found.Label.Text.Any(char.IsLetter)
            );
        string? usual = labels
            .CountBy(found => found.Label.Unit)
            .Where(unit => unit.Value > 1 && unit.Value * 2 > labels.Count)
            .Select(unit => unit.Key)
            .FirstOrDefault();
        return new(
            labels
                .Where(found => found.Label.Unit is "" || found.Label.Unit == usual || HeaderName.Unit().IsMatch(found.Label.Unit))
                .ToDictionary(found => found.Column, found => found.Label)
        );
    }

    /// <summary>The point in "E = -10.0" or "Abs(850)".</summary>
    private static string After(string? prefix, string header)
    {
        if (prefix is null or "")
            return header;
        string rest = DottedHeaders.Restore(header[prefix.Length..]).TrimStart(' ', '=', '_', ':');
        return prefix[^1] is '(' or '[' ? rest.TrimEnd(')', ']') : rest;
    }

    [GeneratedRegex("^[0-9]+:([0-9]|[6-9][0-9]|[0-9]{3,})$")]
    private static partial Regex Ratio();

    [GeneratedRegex(@"[_ ,;/]+(?<name>\p{L}+)[ =_]*(?=[+-]?[0-9])|(?<=[0-9])(?<name>\p{L}{2,})(?=[0-9])")]
    private static partial Regex AxisName();

    [GeneratedRegex(
        """
            ^((?<number>(?>[+-]?[0-9]*[.,]?[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?))
              [ ]?(?<unit>(?>[(\[][^()\[\]_\p{C}]{1,16}[)\]]|(1/|[\p{L}°%])[^ _\p{C}]{0,15}))?
              (_(?=.)|\z)){1,64}\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
