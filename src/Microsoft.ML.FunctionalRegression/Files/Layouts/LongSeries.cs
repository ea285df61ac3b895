namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>The measurements of one output of a long table, by run.</summary>
internal sealed class LongSeries
{
    private readonly List<Curve> _curves = [];

    /// <summary>How many measurements there are, which is also the position of the next.</summary>
    public int Count { get; private set; }

    public IReadOnlyList<Curve> Curves => _curves;

    /// <summary>Empty for a run with no measurement yet.</summary>
    public Curve this[int run]
    {
        get
        {
            while (_curves.Count <= run)
                _curves.Add(new Curve([], [], []));
            return _curves[run];
        }
    }

    public void Add(int run, double[] point, double value)
    {
        Curve curve = this[run];
        curve.Points.AddRange(point);
        curve.Values.Add(value);
        curve.Positions.Add(Count++);
    }

    public sealed record Curve(List<double> Points, List<double> Values, List<int> Positions);
}
