using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// One pass over a source: its totals, and all of its curves or, past a capacity, a sample that their order does not affect.
/// The sample takes a second copy of a curve only once it has every different curve, so that copies crowd nothing out.
/// </summary>
internal sealed class CurveSurvey
{
    // However long they are, this many irregular curves are kept.
    private const int FewestKept = 50;

    private readonly ICurveSource _source;
    private readonly int _capacity;
    private readonly PriorityQueue<Curve, (int MinusCopies, ulong Fingerprint)> _sample = new();
    private readonly Dictionary<ulong, int> _sampledCopies = [];
    private readonly long _mostValues;
    private long _sampledValues;
    private (int, ulong) _highestDropped = (int.MinValue, 0);

    public CurveSurvey(ICurveSource source, bool onGrid, int capacity, Workers workers, long mostValues)
    {
        _mostValues = onGrid ? long.MaxValue : mostValues;
        (_source, _capacity, OnGrid) = (source, capacity, onGrid);
        Features = new Moments(source.FeatureCount);
        Domain = new DomainSurvey(source.FeatureCount);
        Points = new Moments(source.PointDimension);
        Columns = new Moments(onGrid ? Grid.Length / source.PointDimension : 1);
        source.Read(row =>
        {
            workers.ThrowIfCancelled();
            Add(row);
        });
    }

    public bool OnGrid { get; }

    public long Count { get; private set; }

    /// <summary>Rows with no measurement or no weight.</summary>
    public long EmptyCount { get; private set; }

    public double TotalWeight { get; private set; }

    public Moments Features { get; }

    public DomainSurvey Domain { get; }

    /// <summary>Of the measured points of irregular curves.</summary>
    public Moments Points { get; }

    /// <summary>Of the values at each point of a grid, or of all the values of irregular curves.</summary>
    public Moments Columns { get; }

    public IEnumerable<Curve> Sample => _sample.UnorderedItems.Select(item => item.Element);

    private double[] Grid => _source.Grid ?? [];

    public static bool IsEmpty(CurveRow row) => row.Weight == 0 || row.Values.IsEmpty || TensorPrimitives.IsNaNAll(row.Values);

    /// <summary>Copies a row, in the data's own units. An irregular curve keeps only the points that were measured.</summary>
    public Curve Copy(CurveRow row, long position) => Copy(row, position, row.Fingerprint());

    private Curve Copy(CurveRow row, long position, ulong fingerprint)
    {
        double[] values = row.Values.ToArray();
        double[] points = OnGrid ? [] : PointsOf(row).ToArray();
        double[]? noise = row.Noise.IsEmpty ? null : row.Noise.ToArray();
        if (!OnGrid && TensorPrimitives.IsNaNAny(row.Values))
        {
            double[] all = values;
            noise = noise?.Where((_, i) => !double.IsNaN(all[i])).ToArray();
            points = [.. points.Where((_, i) => !double.IsNaN(all[i / _source.PointDimension]))];
            values = [.. all.Where(value => !double.IsNaN(value))];
        }

        return new Curve(row.Features.ToArray(), points, values, row.Weight)
        {
            Row = position,
            Id = row.Id.IsEmpty ? null : row.Id.ToString(),
            Fingerprint = fingerprint,
            Key = row.Group,
            Noise = noise,
        };
    }

    private ReadOnlySpan<double> PointsOf(CurveRow row) => _source.Grid is { } grid ? grid : row.Points;

    private void Add(CurveRow row)
    {
        if (IsEmpty(row))
        {
            EmptyCount++;
            return;
        }

        Count++;
        TotalWeight += row.Weight;
        Features.Add(row.Features);
        Domain.Add(row.Features);
        Columns.Add(row.Values, row.Weight);
        for (int i = 0, dimension = _source.PointDimension; !OnGrid && i < row.Values.Length; i++)
        {
            if (!double.IsNaN(row.Values[i]))
                Points.Add(PointsOf(row).Slice(i * dimension, dimension));
        }

        Offer(row);
    }

    private void Offer(CurveRow row)
    {
        ulong fingerprint = row.Fingerprint();
        int copies = _sampledCopies.GetValueOrDefault(fingerprint);
        (int, ulong) priority = (-copies, fingerprint);
        if (priority.CompareTo(_highestDropped) <= 0)
            return;

        Curve curve = Copy(row, Count + EmptyCount - 1, fingerprint);
        _sample.Enqueue(curve, priority);
        _sampledCopies[fingerprint] = copies + 1;
        _sampledValues += curve.Values.Length;
        while (IsOverfull() && _sample.TryDequeue(out Curve? dropped, out (int, ulong) droppedPriority))
        {
            _sampledValues -= dropped.Values.Length;
            _highestDropped = droppedPriority;
            if (--_sampledCopies[dropped.Fingerprint] == 0)
                _sampledCopies.Remove(dropped.Fingerprint);
        }
    }

    private bool IsOverfull() => _sample.Count > _capacity || (_sampledValues > _mostValues && _sample.Count > FewestKept);
}
