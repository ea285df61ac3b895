using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>The points that all curves share, one after another, and their form as slot names: "850", or "250_230" in 2-D.</summary>
internal sealed record Grid(IReadOnlyList<double> Points, int Dimension)
{
    private const char Separator = '_';

    public int Count => Points.Count / Dimension;

    /// <summary>The grid in a column's slot names, or null unless every name is a point of the same dimension.</summary>
    public static Grid? Of(DataViewSchema.Column column)
    {
        if (column.SlotNames() is not [string first, ..] names)
            return null;

        int dimension = first.Count(character => character == Separator) + 1;
        List<double> points = [];
        foreach (string name in names)
        {
            string[] parts = name.Split(Separator);
            if (parts.Length != dimension)
                return null;
            foreach (string part in parts)
            {
                if (!double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
                    return null;
                points.Add(value);
            }
        }

        return new Grid(points, dimension);
    }

    /// <summary>Whether both have the same points in the same order, but for rounding in how they were written.</summary>
    public bool Matches(Grid other)
    {
        double tolerance = 1e-6 * (Points.Max() - Points.Min());
        return Dimension == other.Dimension
            && Points.Count == other.Points.Count
            && Points.Zip(other.Points).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance);
    }

    public string Name(int point) =>
        string.Join(
            Separator,
            Enumerable.Range(point * Dimension, Dimension).Select(i => Points[i].ToString("R", CultureInfo.InvariantCulture))
        );

    public DataViewSchema.Annotations.Builder ToSlotNames() => ColumnAnnotations.WithSlotNames(Count, Name);
}
