using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Trainers.Scoring;

/// <summary>
/// The output getters of one cursor or row. The first getter to be called loads the whole block that a
/// <see cref="BlockCursor"/> is in, or else the one row; what is never fetched is never computed.
/// </summary>
internal sealed class RowScorer
{
    private readonly CurveModel _model;
    private readonly ScoringColumns _columns;
    private readonly FeatureLayout _layout;
    private readonly DataViewRow _row;
    private readonly BlockCursor? _blockCursor;
    private readonly NumericReader _features;
    private readonly NumericReader? _points;
    private readonly ScoringBlock _block;
    private readonly PredictionWatch.Inspector? _inspector;
    private readonly double[] _arranged;

    // A row's fault is kept until that row is read, so that it spoils none of its neighbours.
    private readonly string?[] _faults;
    private long? _blockStart;
    private bool _isInspected;
    private double[] _scratch = [];

    public RowScorer(CurveModel model, ScoringColumns columns, FeatureLayout layout, DataViewSchema.Column? points, DataViewRow row)
    {
        _model = model;
        _columns = columns;
        _layout = layout;
        _row = row;
        _blockCursor = row as BlockCursor;
        _features = NumericReader.Open(row, layout.Column);
        _points = points is null ? null : NumericReader.Open(row, points.Value);
        _faults = new string?[_blockCursor?.Capacity ?? 1];
        _block = new ScoringBlock(model, _faults.Length, columns.Threads);
        _inspector = model.NewInspector();
        _arranged = new double[model.FeatureCount];
    }

    /// <summary>In the order of <see cref="ScoringColumns.CurveOutputs"/>, and then the novelty.</summary>
    public Delegate[] CreateGetters()
    {
        VectorSource[] sources =
        [
            () => _block.Mean(LoadAndInspect()),
            () => _block.Variance(Load()),
            () => Bound(upper: false),
            () => Bound(upper: true),
            Samples,
        ];
        Delegate Getter(string name, VectorSource source) =>
            _columns.IsScalar && name != _columns.Samples
                ? VectorGetters.CreateScalar(_columns.ItemType, () => source()[0])
                : VectorGetters.Create(_columns.ItemType, source);

        return [.. _columns.CurveOutputs.Zip(sources, Getter), VectorGetters.CreateScalar(_columns.ItemType, () => _block.Novelty(Load()))];
    }

    private Span<double> Bound(bool upper)
    {
        int slot = LoadAndInspect();
        int count = _block.PointCount(slot);
        Span<double> both = Scratch(2 * count);
        _block.Bounds(slot, both[..count], both[count..]);
        return upper ? both[count..] : both[..count];
    }

    private ReadOnlySpan<double> Samples()
    {
        int slot = LoadAndInspect();
        Span<double> samples = Scratch(_columns.SampleCount * _block.PointCount(slot));
        if (_columns.Sampler is { } sampler)
            sampler(_block, slot, _layout.Arrange(_features.Read(), _arranged), _columns.SampleCount, samples);
        else
            _block.Samples(slot, _columns.SampleCount, samples);
        return samples;
    }

    private Span<double> Scratch(int length)
    {
        if (_scratch.Length < length)
            _scratch = new double[length];
        return _scratch.AsSpan(0, length);
    }

    // Only for outputs that need the mean anyway.
    private int LoadAndInspect()
    {
        int slot = Load();
        if (!_isInspected)
            _inspector?.Check(_block);
        _isInspected = true;
        return slot;
    }

    /// <summary>Returns the current row's place in the scoring block.</summary>
    private int Load()
    {
        int slot = _blockCursor?.Slot ?? 0;
        long start = _row.Position - slot;
        if (_blockStart != start)
        {
            _blockStart = null;
            _isInspected = false;
            _block.Clear();
            if (_blockCursor is null)
                AddRow();
            else
                _blockCursor.VisitBlock(AddRow);
            _blockStart = start;
        }

        return _faults[slot] is { } fault ? throw _row.Error(fault) : slot;
    }

    private void AddRow()
    {
        ReadOnlySpan<double> features = _features.Read();
        ReadOnlySpan<double> points = _points is null ? default : _points.Read();
        string? fault = _faults[_block.Count] = FindFault(features.Length, points.Length);
        if (fault is not null)
            _block.Add(_arranged, []);
        else if (_points is null)
            _block.Add(_layout.Arrange(features, _arranged));
        else
            _block.Add(_layout.Arrange(features, _arranged), points);
    }

    private string? FindFault(int featureCount, int pointNumbers)
    {
        if (featureCount != _layout.Length)
            return $"has {featureCount} values in feature column '{_columns.Features}', but the model needs {_layout.Length}.";

        int pointCount = pointNumbers / _model.PointDimension;
        string? reason = pointNumbers == 0 ? null : _model.Predictor.RefusePoints(pointNumbers);
        reason ??= _columns.Allows(pointCount) ? null : _columns.DescribeLimits(pointCount);
        return reason is null ? null : $"cannot be scored at its points in column '{_columns.Points}'. {reason}";
    }
}
