using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>What the words of a header say about its column.</summary>
internal static partial class HeaderName
{
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    public static bool Same(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the header is the name, perhaps with a unit after it.</summary>
    public static bool Is(string header, string name) => Same(WithoutUnit(header), name);

    public static string WithoutUnit(string header) =>
        header is [.., ')' or ']'] && header.LastIndexOfAny(['(', '[']) is > 0 and int start ? header[..start].TrimEnd() : header;

    public static string? UnitOf(string? header) =>
        header is not null && WithoutAxisUnit(header).Length is int end && end < header.Length
            ? header[end..].Trim(' ', '(', ')', '[', ']', '/')
            : null;

    public static bool IsAxis(string header) => IsAxisWord(WithoutAxisUnit(header));

    /// <summary>As <see cref="IsAxis"/>, with no unit after a slash.</summary>
    public static bool IsPlainAxis(string header) => IsAxisWord(WithoutUnit(header));

    /// <summary>Whether it is an axis's name that no curve would have, as Time or Cycle is and day is not.</summary>
    public static bool IsSureRowLabel(string cell) =>
        IsRowLabel(cell) && (UnitOf(cell) is not null || !PossibleAxis().IsMatch(cell) || UsualAxis().IsMatch(cell));

    /// <summary>Whether an instrument would put it before a row that describes the points. T1 there is a sample.</summary>
    public static bool IsRowLabel(string cell) => (IsAxis(cell) && !Is(cell, "t1")) || ReadingDetail().IsMatch(WithoutUnit(cell));

    /// <summary>Drops a comment sign, and the placeholders that pandas and R give to a column with no name.</summary>
    public static string Clean(string header, int column) => Clean(header, column, belowComments: false);

    /// <summary>A first header such as "% fat" keeps its sign, unless lines of such comments are above it.</summary>
    public static string Clean(string header, int column, bool belowComments)
    {
        string rest = header.Length > 1 ? header[1..].TrimStart() : "";
        bool isComment =
            header is ['#', ..] || (header is ['%', _, ..] && (belowComments || Is(rest, "id") || UsualAxis().IsMatch(WithoutUnit(rest))));
        string name = column == 0 && isComment ? rest : header;
        return Placeholder().IsMatch(name) ? "" : name;
    }

    private static bool IsAxisWord(string name) =>
        SpectralAxis().IsMatch(name) || PossibleAxis().IsMatch(name) || UsualAxis().IsMatch(name);

    /// <summary>An axis's unit may also follow a slash, as in freq/Hz. In hours/day or a/b it is part of the name.</summary>
    private static string WithoutAxisUnit(string header) =>
        header.Split('/', 2, StringSplitOptions.TrimEntries) is [var name, var unit]
        && IsAxisWord(name)
        && Unit().IsMatch(unit)
        && !Unit().IsMatch(name)
        && !PossibleAxis().IsMatch(unit)
            ? name
            : WithoutUnit(header);

    [GeneratedRegex(
        @"^(sample|subject|specimen|patient|curve|name|station)([ _.-]?(name|no\.?|number|code))?$"
            + @"|^(sample|subject|curve)[ _.-]?id\b|[ _.-]id$|^id[ _.-]",
        Loose
    )]
    public static partial Regex IdLike();

    [GeneratedRegex(@"wave ?[ln]|wellenl|longueur d|raman.?shift|^(nm|cm-1|lambda|λ|2.?theta|m/z)$", Loose)]
    public static partial Regex SpectralAxis();

    [GeneratedRegex(@"^(run|case|trial|row|index|no|nr|sim|simulation|experiment|design)\.?$", Loose)]
    public static partial Regex RowNumber();

    /// <summary>Names that an axis often has, but so may a feature.</summary>
    [GeneratedRegex(@"^(t|t1|time|day|days|hours?|freq|frequency|energy|depth|angle|position|distance|wave|wl|wn)$", Loose)]
    public static partial Regex PossibleAxis();

    /// <summary>Names that mark the axis of a transposed table, wherever its column stands.</summary>
    [GeneratedRegex(@"^((?-i:t)|time|date|date.?time|time.?stamp|elapsed( time)?|wave|wl)$", Loose)]
    public static partial Regex UsualAxis();

    [GeneratedRegex(
        @"^([(\[].*[)\]]|[nµμumck]?m|cm\^?-1|1/cm|cm⁻¹|[nµμum]?s|sec|min|h|hr|d|days?|weeks?|months?|years?"
            + @"|[kmgt]?hz|[km]?ev|°c?|deg|ppm|%|units?)$",
        Loose
    )]
    public static partial Regex Unit();

    [GeneratedRegex(@"dat(e|um)|fecha|day|time|born|dob|start|when|(ed|[_ ]on|[_ ]at)$", Loose)]
    public static partial Regex DateLike();

    [GeneratedRegex(@"^(cycle|read(ing)?|repeat|plate|barcode|temp(erature)?|t°.*)\.?( ?(nr|no|number|#)\.?)?$", Loose)]
    private static partial Regex ReadingDetail();

    [GeneratedRegex(@"^(Unnamed: [0-9]+|\.\.\.[0-9]+)$")]
    private static partial Regex Placeholder();
}
