using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Scores a few rows together, for one thread at a time. Means and variances are each computed for all rows when first
/// asked for, and have the same bits in a block of any capacity. A block of one allocates nothing once it has been used,
/// but for the variance of an aligned member.
/// Features or points that are not finite give NaN. Spans are valid until <see cref="Clear"/>.
/// </summary>
internal sealed class ScoringBlock(CurveModel model, int capacity, int? threads = null)
{
    public const int PreferredCapacity = 576;

    private readonly Matrix _features = capacity == 1 ? Matrix.Vector(model.FeatureCount) : new Matrix(capacity, model.FeatureCount);
    private readonly double[] _scaled = new double[model.FeatureCount];
    private readonly PointSet?[] _points = new PointSet?[capacity];
    private readonly int[] _starts = new int[capacity + 1];
    private readonly bool[] _isValid = new bool[capacity];
    private readonly Workspace _meanSpace = new(new Workers(threads));
    private readonly Matrix[] _coefficients = new Matrix[model.Predictor.Mean.Members.Length];
    private readonly double[] _novelties = new double[capacity];
    private double[] _means = [];
    private double[] _variances = [];
    private double[] _lastPoints = [];
    private PointSet? _lastSet;
    private Matrix? _summaries;
    private bool _hasMeans;
    private bool _hasVariances;
    private bool _hasNovelties;

    public int Count { get; private set; }

    public Predictor Predictor { get; } = model.Predictor;

    /// <summary>In the model's units. A row that is not valid has the training mean.</summary>
    public Matrix Features => _features.Leading(Count, _features.Columns);

    /// <summary>Null for a row with no points.</summary>
    public ReadOnlySpan<PointSet?> Points => _points.AsSpan(0, Count);

    /// <summary>The uncertainty's scratch space.</summary>
    public Workspace Workspace { get; } = new(new Workers(threads));

    /// <summary>The uncertainty's summary of each row.</summary>
    public Matrix Summaries
    {
        get
        {
            if (_summaries is null)
                Workspace.InUse = 0;
            return _summaries ??= Predictor.Uncertainty.Summarize(this);
        }
    }

    public void Clear() => Count = 0;

    /// <summary>Adds a row that is predicted at the model's points.</summary>
    public void Add(ReadOnlySpan<double> features) => Add(features, model.PointSet);

    /// <summary>Adds a row with its own points, of which there may be none.</summary>
    public void Add(ReadOnlySpan<double> features, ReadOnlySpan<double> points)
    {
        if (!points.SequenceEqual(_lastPoints))
        {
            _lastSet = Predictor.At(points);
            _lastPoints = points.ToArray();
        }

        Add(features, _lastSet);
    }

    public bool IsValid(int row) => _isValid[row];

    public int PointCount(int row) => _starts[row + 1] - _starts[row];

    public ReadOnlySpan<double> Mean(int row)
    {
        if (!_hasMeans)
            ComputeMeans();
        return _means.AsSpan(_starts[row], PointCount(row));
    }

    /// <summary>A row's mean at points other than its own.</summary>
    public void MeanAt(int row, PointSet points, Span<double> mean)
    {
        if (!_hasMeans)
            ComputeMeans();
        Predictor.Mean.Evaluate(_coefficients, row, points, mean, _meanSpace);
    }

    public ReadOnlySpan<double> Variance(int row)
    {
        if (!_hasVariances)
            ComputeVariances();
        return _variances.AsSpan(_starts[row], PointCount(row));
    }

    public double Novelty(int row)
    {
        NoveltyScale scale = Predictor.Novelty(Workspace.Workers);
        if (!_hasNovelties)
            scale.Process.Evaluate(Features, _novelties, Workspace);
        _hasNovelties = true;
        return _isValid[row] ? scale.Rank(_novelties[row]) : double.NaN;
    }

    public void Bounds(int row, Span<double> lower, Span<double> upper)
    {
        if (_points[row] is not { } points)
            return;

        Predictor.Uncertainty.Bounds(this, row, points, lower, upper);
        if (Predictor.Shifts is { } shifts)
            shifts.Widen(Shifted(shifts, row, points), Predictor.Settings, lower[..points.Count], upper[..points.Count]);
    }

    public void Samples(int row, int count, Span<double> samples)
    {
        if (PointCount(row) == 0)
            return;
        Features.GetRow(row, _scaled);
        Distribution(row)
            .Sample(VectorComparer.Hash(_scaled, (ulong)Predictor.Settings.Seed), count, Predictor.Settings.IncludeNoise, samples);
    }

    public CurveDistribution Distribution(int row)
    {
        PointSet points = _points[row] ?? throw new InvalidOperationException("The row has no points.");
        CurveDistribution curve = Predictor.Uncertainty.Distribution(this, row, points);
        return Predictor.Shifts is { } shifts ? new ShiftedCurve(curve, shifts, Shifted(shifts, row, points)) : curve;
    }

    private ShiftedMean Shifted(LandmarkErrors shifts, int row, PointSet points)
    {
        if (!_hasMeans)
            ComputeMeans();

        var coefficients = new double[_coefficients.Length][];
        for (int member = 0; member < coefficients.Length; member++)
            coefficients[member] = _coefficients[member].Row(row);
        return new ShiftedMean(Predictor.Mean, shifts.Member, coefficients, points);
    }

    private void Add(ReadOnlySpan<double> features, PointSet? points)
    {
        if (features.Length != _scaled.Length)
            throw new ArgumentException($"The model takes {_scaled.Length} features, and got {features.Length}.", nameof(features));
        _isValid[Count] = TensorPrimitives.IsFiniteAll(features);
        Predictor.Units.Features.Apply(_isValid[Count] ? features : Predictor.Units.Features.Offsets, _scaled);
        _features.SetRow(Count, _scaled);
        _points[Count] = points;
        _starts[Count + 1] = checked(_starts[Count] + (points?.Count ?? 0));
        Count++;
        _hasMeans = false;
        _hasVariances = false;
        _hasNovelties = false;
        _summaries = null;
    }

    private void ComputeMeans()
    {
        _meanSpace.InUse = 0;
        Predictor.Mean.Coefficients(Features, _coefficients, _meanSpace);
        Reserve(ref _means);
        for (int row = 0; row < Count; row++)
        {
            if (_points[row] is not { } points)
                continue;
            Span<double> mean = _means.AsSpan(_starts[row], points.Count);
            Predictor.Mean.Evaluate(_coefficients, row, points, mean, _meanSpace);
            MarkInvalid(row, points, mean);
        }

        _hasMeans = true;
    }

    private void ComputeVariances()
    {
        Reserve(ref _variances);
        Predictor.Uncertainty.Variances(this, _variances);
        for (int row = 0; row < Count; row++)
        {
            if (_points[row] is not { } points)
                continue;
            Span<double> variance = _variances.AsSpan(_starts[row], points.Count);
            if (Predictor.Shifts is { } shifts)
                shifts.AddVariance(Shifted(shifts, row, points), variance);
            MarkInvalid(row, points, variance);
        }

        _hasVariances = true;
    }

    private void MarkInvalid(int row, PointSet points, Span<double> values)
    {
        if (!_isValid[row])
            values.Fill(double.NaN);
        foreach (int point in points.Invalid)
            values[point] = double.NaN;
    }

    private void Reserve(ref double[] values)
    {
        if (values.Length < _starts[Count])
            values = new double[_starts[Count]];
    }
}
