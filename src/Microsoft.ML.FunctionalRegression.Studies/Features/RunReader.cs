using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Finds some or all of a model's features in other data, whose order and categories may differ.</summary>
internal sealed class RunReader(IReadOnlyList<Feature> features, string[] slotNames, DataViewRow row)
{
    private readonly Func<double[], double>[] _readers = [.. features.Select(feature => Locate(feature, slotNames, row))];

    /// <summary>The current row's run, given the values of its named slots.</summary>
    public double[] Read(double[] slots) =>
        slots.Length == slotNames.Length
            ? Array.ConvertAll(_readers, read => read(slots))
            : throw new ArgumentException(
                $"Row {row.Position} has {slots.Length} features, where {slotNames.Length} were expected. "
                    + "Name the slots of those that are known, or give NaN for the others."
            );

    private static Func<double[], double> Locate(Feature feature, string[] slotNames, DataViewRow row)
    {
        // A file's reader takes numbered categories for numbers.
        if (Names.Find(slotNames, feature.Name) is >= 0 and int slot)
            return slots => feature.IsCategory ? IndexOf(feature, slots[slot].ToString(CultureInfo.InvariantCulture)) : slots[slot];

        string prefix = $"{feature.Name}=";
        int[] own =
        [
            .. Enumerable.Range(0, slotNames.Length).Where(i => slotNames[i].StartsWith(prefix, StringComparison.OrdinalIgnoreCase)),
        ];
        if (own.Length > 0 && !feature.IsCategory)
            throw new ArgumentException($"The feature '{feature.Name}' is a number, but the data has text there.");
        if (own.Length > 0)
            return slots => IndexOf(feature, own.Where(i => slots[i] == 1).Select(i => slotNames[i][prefix.Length..]).FirstOrDefault());

        if (row.Schema.GetColumnOrNull(feature.Name) is not { Type: not VectorDataViewType } column)
            return _ => double.NaN;
        if (feature.IsCategory)
        {
            Func<string> text = row.Text(column);
            return _ => IndexOf(feature, text());
        }

        Func<double[]> number = row.Numbers(column);
        return _ => number()[0];
    }

    private static double IndexOf(Feature feature, string? category) =>
        Array.IndexOf(feature.Categories, category) is >= 0 and int index ? index
        : category is null or "" or "NaN" ? double.NaN
        : throw new ArgumentException($"'{feature.Name}' has no category '{category}'. It has {Wording.List(feature.Categories)}.");
}
