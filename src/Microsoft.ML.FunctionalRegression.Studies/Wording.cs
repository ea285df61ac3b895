using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>Names and numbers in messages.</summary>
internal static class Wording
{
    public static string List(IEnumerable<string> names) => ColumnChecks.List(names);

    public static string Number(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    /// <summary>A finite number as it is written in a flag or a formula, or null.</summary>
    public static double? Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    public static string Percent(double share) => share.ToString("0%", CultureInfo.InvariantCulture);
}
