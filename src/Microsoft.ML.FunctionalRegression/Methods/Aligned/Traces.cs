namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A curve's measured values on one scale of the label, at their places in increasing order.</summary>
internal sealed record Trace(double[] Places, double[] Values);

/// <summary>The curves of one fit as traces along a line.</summary>
internal sealed class Traces
{
    // Enough points to set the axis.
    private const int SurveyedPoints = 10_000;

    private readonly double[]? _gridPlaces;

    public Traces(ScaledData data)
    {
        Data = data;
        CurveSet sample = data.Source.Sample;
        PointCount = Math.Max(2, (int)sample.Average(curve => curve.Values.Length));
        Finder = new LandmarkFinder(PointCount);
        Matrix points = sample.Grid?.Points ?? sample.EvenSubset(Math.Max(1, SurveyedPoints / PointCount)).AllPoints();
        Axis = RankAxis.Of(points.Column(0).Concat([data.Source.Points.Ranges[0].Low, data.Source.Points.Ranges[0].High]));
        _gridPlaces = sample.Grid is null ? null : PlacesOf(points.Column(0));
    }

    public ScaledData Data { get; }

    public RankAxis Axis { get; }

    /// <summary>In a typical curve.</summary>
    public int PointCount { get; }

    public LandmarkFinder Finder { get; }

    public MarkedTrace[] Marked(CurveSet raw, AlignmentRule rule) =>
        Array.ConvertAll(Of(raw), trace => new MarkedTrace(trace, Finder.Find(Finder.MassOf(trace, rule.OnFronts), rule)));

    public Trace[] Of(CurveSet raw) => [.. raw.Select(Of)];

    private Trace Of(Curve raw)
    {
        double[] places = _gridPlaces ?? PlacesOf(raw.Points);
        int[] measured = [.. Enumerable.Range(0, places.Length).Where(j => !double.IsNaN(raw.Values[j])).OrderBy(j => places[j])];
        return new Trace(
            Array.ConvertAll(measured, j => places[j]),
            Array.ConvertAll(measured, j => CanonicalRows.Round(Data.Label.Apply(raw.Values[j])))
        );
    }

    private double[] PlacesOf(double[] points) => Array.ConvertAll(points, point => CanonicalRows.Round(Axis.PlaceOf(point)));
}
