using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>A curve as the screening model sees it.</summary>
/// <param name="Curve">The curve.</param>
/// <param name="Inputs">On a grid one row, the features. Otherwise the features and a point, for each value.</param>
/// <param name="Values">On the screen's scale, with NaN for a hole.</param>
/// <param name="Places">Where each value is in the curve; -1 if it is not.</param>
internal sealed record Sketch(Curve Curve, double[][] Inputs, double[] Values, int[] Places);

/// <summary>Reduces curves to a few values each, so that screening them costs little whatever their length.</summary>
internal sealed class Sketcher
{
    /// <summary>The points that stand for an irregular curve: as many as the model has room for, within these.</summary>
    public const int MostOwnPoints = 24;
    private const int FewestOwnPoints = 6;

    // A whole curve's error shows at this many points of a grid.
    private const int Probes = 48;

    // Curves that have this share of their common points are screened as a grid.
    private const double LeastFill = 0.6;

    // The screening model's rows, each a curve on a grid and a value otherwise. Its fit takes milliseconds.
    private const int GridRows = 300;
    private const int IrregularRows = 1500;

    // Past about this many rows to predict, the model shrinks: their cost grows, and one curve's harm falls.
    private const int ManyRows = 20_000;
    private const int GridRowsForMany = 144;
    private const int IrregularRowsForMany = 360;

    // Curves whose sizes differ by more than this, apart from any that could be bad, are compared on a logarithmic scale.
    private const double WideSizeRatio = 8;

    // Values are cut at this many usual sizes, so that a huge one cannot drown the rest in rounding.
    private const double MostSizes = 1e4;

    private readonly int _dimension;
    private readonly int _ownPoints;
    private readonly double _size;
    private readonly double _center;

    // The probes: places in the grid, or else points that most curves bring along.
    private readonly int[]? _gridPlaces;
    private readonly Dictionary<ulong, int>? _probeOfPoint;

    public Sketcher(TrainingData data, CurveSet reference)
    {
        _dimension = data.Points.Dimension;
        if (reference.Grid is { } grid && reference.ObservationCount >= LeastFill * reference.Count * grid.Count)
            _gridPlaces = Spread(SpikeTest.OrderOf(grid.Points.ToRowMajor(), _dimension), Probes);
        else if (reference.Grid is null)
            _probeOfPoint = SharedPoints(reference);

        Grid = reference.Grid;
        if (IsOnGrid)
            ModelRows = data.Count > ManyRows ? GridRowsForMany : GridRows;
        else if (data.Count * FewestOwnPoints > ManyRows)
            ModelRows = IrregularRowsForMany;
        else
            ModelRows = IrregularRows;
        _ownPoints = (int)Math.Clamp(ModelRows / data.Count, FewestOwnPoints, MostOwnPoints);
        // A regime of a few runs needs scales that are shorter than a fit would allow.
        Domain = IsOnGrid ? data.Features with { Steps = new double[data.Features.Dimension] } : Join(data.Features, data.Points);

        double[][] values = [.. reference.Select(curve => Array.ConvertAll(MeasuredPlaces(curve), place => curve.Values[place]))];
        double[] sizes = [.. values.Select(own => own.RootMeanSquare()).Order()];
        int bad = GapRule.MostBad(sizes.Length - 1, sizes.Length);
        double small = sizes[bad];
        IsLogarithmic = small > 0 && sizes[^(1 + bad + bad / 2)] > WideSizeRatio * small;
        _center = IsLogarithmic ? 0 : values.Select(own => own.Average()).Median();
        _size = IsLogarithmic ? small : values.Select(own => own.Max(value => Math.Abs(value - _center))).Median();
    }

    public bool IsOnGrid => _gridPlaces is not null || _probeOfPoint is not null;

    /// <summary>False if most curves are one and the same constant.</summary>
    public bool HasScale => _size > 0;

    public bool IsLogarithmic { get; }

    public int ModelRows { get; }

    /// <summary>That of a sketch's inputs.</summary>
    public KernelDomain Domain { get; }

    private Nodes? Grid { get; }

    public Sketch Of(Curve curve)
    {
        int[] places = _gridPlaces ?? (_probeOfPoint is null ? MeasuredPlaces(curve, _ownPoints) : PlacesOfProbes(curve, _probeOfPoint));
        var values = new double[places.Length];
        for (int i = 0; i < places.Length; i++)
            values[i] = places[i] < 0 ? double.NaN : Scale(curve.Values[places[i]]);

        double[][] inputs = IsOnGrid
            ? [curve.Features]
            : Array.ConvertAll(places, double[] (place) => [.. curve.Features, .. PointAt(curve, place)]);
        return new Sketch(curve, inputs, values, places);
    }

    /// <summary>Values of a sketch in the labels' units.</summary>
    public double[] Undo(double[] scaled) =>
        Array.ConvertAll(scaled, value => _center + _size * (IsLogarithmic ? Math.Sinh(value) : value));

    private static KernelDomain Join(KernelDomain first, KernelDomain second) =>
        new([.. first.Ranges, .. second.Ranges], [.. first.Deviations, .. second.Deviations], [.. first.Factors, .. second.Factors]);

    // Uneven steps, so that the probes do not keep to one column of a surface or to one phase of a wave.
    private static T[] Spread<T>(T[] items, int count)
    {
        if (items.Length <= count)
            return items;

        var chosen = new T[count];
        for (int i = 0; i < count; i++)
        {
            int start = (int)((long)i * items.Length / count);
            int end = (int)((i + 1L) * items.Length / count);
            chosen[i] = items[start + (int)(VectorComparer.Mix((ulong)i) % (ulong)(end - start))];
        }

        return chosen;
    }

    private double Scale(double value) =>
        IsLogarithmic ? Math.Asinh(value / _size) : Math.Clamp((value - _center) / _size, -MostSizes, MostSizes);

    private ReadOnlySpan<double> PointAt(Curve curve, int place) =>
        Grid is { } grid ? grid.Points.Row(place) : curve.Points.AsSpan(place * _dimension, _dimension);

    private int[] MeasuredPlaces(Curve curve, int most = Probes)
    {
        int[] order = Grid is null ? SpikeTest.OrderOf(curve.Points, _dimension) : new Interval(0, Grid.Count).ToArray();
        return Spread(curve.HasHoles ? Array.FindAll(order, place => !double.IsNaN(curve.Values[place])) : order, most);
    }

    /// <summary>Probes among the points that most curves have, if those are most of what the curves have.</summary>
    private Dictionary<ulong, int>? SharedPoints(CurveSet reference)
    {
        const int EnoughCurves = 30;
        CurveSet some = reference.EvenSubset(EnoughCurves);
        Dictionary<ulong, int> counts = [];
        foreach (Curve curve in some)
        {
            for (int place = 0; place < curve.Values.Length; place++)
            {
                ulong point = VectorComparer.Hash(PointAt(curve, place));
                counts[point] = counts.GetValueOrDefault(point) + 1;
            }
        }

        if (counts.Values.Sum() < LeastFill * some.Count * counts.Count)
            return null;

        Curve longest = some.MaxBy(curve => curve.Values.Length)!;
        IEnumerable<ulong> points = MeasuredPlaces(longest).Select(place => VectorComparer.Hash(PointAt(longest, place))).Distinct();
        return points.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    private int[] PlacesOfProbes(Curve curve, Dictionary<ulong, int> probeOfPoint)
    {
        var places = new int[probeOfPoint.Count];
        Array.Fill(places, -1);
        for (int place = 0; place < curve.Values.Length; place++)
        {
            if (probeOfPoint.TryGetValue(VectorComparer.Hash(PointAt(curve, place)), out int probe) && places[probe] < 0)
                places[probe] = place;
        }

        return places;
    }
}
