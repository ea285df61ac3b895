using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Cli;

/// <summary>Columns by name, since the tool knows those that LoadCurves and the trainers make.</summary>
internal static class Columns
{
    public static bool Has(this IDataView data, string column) => data.Schema.GetColumnOrNull(column) is not null;

    public static string[]? SlotNames(this DataViewSchema schema, string name) => schema.GetColumnOrNull(name)?.SlotNames();

    public static Func<string> Text(this DataViewRow row, string column) => row.Text(row.Schema[column]);

    public static Func<double[]> Numbers(this DataViewRow row, string column) => row.Numbers(row.Schema[column]);
}
