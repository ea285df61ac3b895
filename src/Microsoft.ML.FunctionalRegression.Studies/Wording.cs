using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>Names and numbers in messages.</summary>
internal static class Wording
{
    public static string List(IEnumerable<string> names) => ColumnChecks.List(names);

    public static string Number(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    public static string Percent(double share) => share.ToString("0%", CultureInfo.InvariantCulture);
}
