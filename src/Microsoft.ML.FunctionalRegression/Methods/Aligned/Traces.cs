using System.Collections.Concurrent;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The curves of one fit as traces along a line.</summary>
internal sealed class Traces
{
    // Enough points to set the axis.
    private const int SurveyedPoints = 10_000;

    private readonly double[]? _gridPlaces;
    private readonly double[] _units;
    private readonly double _zero;
    private readonly LandmarkFinder _finder;

    // By row. Every rule and every fold asks for the same ones.
    private readonly ConcurrentDictionary<long, Trace> _traces = [];
    private readonly ConcurrentDictionary<(long Row, bool OnFronts), double[]> _masses = [];

    /// <param name="data">The curves.</param>
    /// <param name="scaling">What each point of a grid is divided by.</param>
    public Traces(ScaledData data, PointScaling scaling)
    {
        (Data, Scaling) = (data, scaling);
        (_units, _zero) = scaling == PointScaling.None ? ([], 0) : (PointUnits.Of(data, scaling), data.Label.Apply(0));
        CurveSet sample = data.Source.Sample;
        PointCount = Math.Max(2, (int)sample.Average(curve => curve.Values.Length));
        _finder = new LandmarkFinder(PointCount);
        Matrix points = sample.Grid?.Points ?? sample.EvenSubset(Math.Max(1, SurveyedPoints / PointCount)).AllPoints();
        Axis = RankAxis.Of(points.Column(0).Concat([data.Source.Points.Ranges[0].Low, data.Source.Points.Ranges[0].High]));
        _gridPlaces = sample.Grid is null ? null : PlacesOf(points.Column(0));
    }

    public ScaledData Data { get; }

    public PointScaling Scaling { get; }

    public RankAxis Axis { get; }

    /// <summary>In a typical curve.</summary>
    public int PointCount { get; }

    public Trace Of(Curve raw) => _traces.GetOrAdd(raw.Row, _ => Measured(raw));

    public double[] LandmarksOf(Curve raw, AlignmentRule rule) =>
        _finder.Find(_masses.GetOrAdd((raw.Row, rule.OnFronts), _ => _finder.MassOf(Of(raw), rule.OnFronts)), rule);

    public MarkedTrace[] Marked(CurveSet raw, AlignmentRule rule) =>
        [.. raw.Select(curve => new MarkedTrace(Of(curve), LandmarksOf(curve, rule)))];

    /// <summary>The mean that has those parts, and predicts on the data's scale.</summary>
    public Expansion Expand(Part[] parts, Alignment alignment)
    {
        Nodes nodes = Data.Source.Nodes;
        return new Expansion(parts, alignment.Side with { Units = _units }, nodes, MatrixArithmetic.Repeat(_zero, nodes.Count));
    }

    /// <summary>The summed squares by which a prediction on the data's scale misses a raw curve, in the points' units.</summary>
    public double Misfit(Curve raw, double[] predicted) =>
        predicted.Select((value, j) => Math.Pow((Data.Label.Apply(raw.Values[j]) - value) / UnitAt(j), 2)).Where(double.IsFinite).Sum();

    private double UnitAt(int point) => _units.Length > 0 ? _units[point] : 1;

    private double InUnits(double label, int point) => (Data.Label.Apply(label) - _zero) / UnitAt(point);

    private Trace Measured(Curve raw)
    {
        double[] places = _gridPlaces ?? PlacesOf(raw.Points);
        int[] measured = [.. Enumerable.Range(0, places.Length).Where(j => !double.IsNaN(raw.Values[j])).OrderBy(j => places[j])];
        return new Trace(
            Array.ConvertAll(measured, j => places[j]),
            Array.ConvertAll(measured, j => CanonicalRows.Round(InUnits(raw.Values[j], j)))
        );
    }

    private double[] PlacesOf(double[] points) => Array.ConvertAll(points, point => CanonicalRows.Round(Axis.PlaceOf(point)));
}
