using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.Data.Training;

/// <summary>Curves that bring their own points, laid on the union of those points, with holes where a curve lacks one.</summary>
internal sealed class GriddedCurves : ICurveSource
{
    /// <summary>Below this share of filled cells the union is no grid, but irregular data.</summary>
    private const double LeastFill = 0.2;

    private readonly ICurveSource _source;

    // A point that some curve measures k times has k slots, so no measurement is lost.
    private readonly Dictionary<double[], List<int>> _slots = new(PointComparer.Instance);

    /// <exception cref="InvalidOperationException">The curves share too few points.</exception>
    public GriddedCurves(ICurveSource source, string pointsColumn)
    {
        _source = source;
        List<double[]> union = [];
        long curves = 0,
            cells = 0;
        int firstCount = 0;
        source.Read(row =>
        {
            if (row.Values.IsEmpty)
                return;
            Extend(union, row.Points);
            firstCount = curves++ == 0 ? union.Count : firstCount;
            cells += row.Values.Length;
            if (union.Count > Limits.PointsPerCurve)
                throw NoGrid(pointsColumn, union.Count, cells / curves);
        });

        if (curves == 0)
            throw new InvalidOperationException("The training data has no rows with a measurement.");
        if (cells < LeastFill * curves * union.Count)
            throw NoGrid(pointsColumn, union.Count, cells / curves);

        // Where the first curve has every point, its order is the caller's own.
        if (union.Count > firstCount)
            union.Sort((a, b) => a.AsSpan().SequenceCompareTo(b));
        foreach (List<int> slots in _slots.Values)
            slots.Clear();
        foreach ((int slot, double[] point) in union.Index())
            _slots[point].Add(slot);
        Grid = [.. union.SelectMany(point => point)];
    }

    public int FeatureCount => _source.FeatureCount;

    public IReadOnlyList<string> FeatureNames => _source.FeatureNames;

    public int PointDimension => _source.PointDimension;

    public double[] Grid { get; }

    public void Read(Action<CurveRow> visit)
    {
        double[] values = new double[Grid.Length / PointDimension];
        var lookup = _slots.GetAlternateLookup<ReadOnlySpan<double>>();
        _source.Read(row =>
        {
            Array.Fill(values, double.NaN);
            for (int i = 0; i < row.Values.Length; i++)
            {
                lookup.TryGetValue(row.Points.Slice(i * PointDimension, PointDimension), out List<int>? slots);
                values[FirstFree(slots, values)] = row.Values[i];
            }

            visit(row with { Points = default, Values = values, Deviations = default });
        });
    }

    private static int FirstFree(List<int>? slots, double[] values)
    {
        foreach (int slot in CollectionsMarshal.AsSpan(slots))
        {
            if (double.IsNaN(values[slot]))
                return slot;
        }

        throw new InvalidOperationException("The training data changed between two passes. Cache it first.");
    }

    private static InvalidOperationException NoGrid(string column, int distinct, long perCurve) =>
        new(
            $"This trainer needs curves on one grid, but points column '{column}' has {distinct} different points and a curve has about "
                + $"{perCurve}. "
                + "Use Krsfd, which takes each curve's own points, or put the curves on a grid with ResampleCurves."
        );

    private void Extend(List<double[]> union, ReadOnlySpan<double> points)
    {
        var lookup = _slots.GetAlternateLookup<ReadOnlySpan<double>>();
        Dictionary<List<int>, int> uses = [];
        for (int start = 0; start < points.Length; start += PointDimension)
        {
            ReadOnlySpan<double> point = points.Slice(start, PointDimension);
            List<int> slots = CollectionsMarshal.GetValueRefOrAddDefault(lookup, point, out _) ??= [];
            if (++CollectionsMarshal.GetValueRefOrAddDefault(uses, slots, out _) > slots.Count)
            {
                slots.Add(union.Count);
                union.Add(point.ToArray());
            }
        }
    }

    private sealed class PointComparer : IEqualityComparer<double[]>, IAlternateEqualityComparer<ReadOnlySpan<double>, double[]>
    {
        public static PointComparer Instance { get; } = new();

        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<double> alternate, double[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(double[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<double> alternate)
        {
            var hash = default(HashCode);
            foreach (double value in alternate)
                hash.Add(value);
            return hash.ToHashCode();
        }

        public double[] Create(ReadOnlySpan<double> alternate) => alternate.ToArray();
    }
}
