using Microsoft.Data.Analysis;
using Microsoft.ML.FunctionalRegression.Analysis.Reading;

namespace Microsoft.ML.FunctionalRegression.Analysis.Tables;

/// <summary>
/// Builds a DataFrame of rows that begin with their curve's row number, id, output if there are several and, if asked, point.
/// </summary>
internal sealed class TidyTable(IEnumerable<string> valueNames)
{
    private readonly Int64DataFrameColumn _rows = new("row");
    private readonly StringDataFrameColumn _ids = new("id");
    private readonly StringDataFrameColumn _channels = new("channel");
    private readonly DoubleDataFrameColumn[] _values = [.. valueNames.Select(name => new DoubleDataFrameColumn(name))];
    private readonly List<DoubleDataFrameColumn> _coordinates = [];
    private ScoredData? _output;
    private int _dimension;

    /// <summary>DataFrame's own statistics skip null, but not NaN.</summary>
    public static double? NullIfNaN(double value) => double.IsNaN(value) ? null : value;

    /// <summary>The curves of each output in turn. What is added meanwhile belongs to that output.</summary>
    public IEnumerable<ScoredCurve> Read(IDataView scored, CurveViewOptions? options, bool withSamples = false)
    {
        foreach (ScoredData output in ScoredData.ByChannel([scored], options))
        {
            (_output, _dimension) = (withSamples ? output.RequireSamples() : output, 0);
            foreach (ScoredCurve curve in output.Read(withSamples))
                yield return curve;
        }
    }

    public void Add(ScoredCurve curve, params ReadOnlySpan<double> values)
    {
        _rows.Append(curve.Row);
        _ids.Append(curve.Id);
        _channels.Append(_output?.Channel);
        for (int i = 0; i < _values.Length; i++)
            _values[i].Append(NullIfNaN(values[i]));
    }

    public void AddAtPoint(ScoredCurve curve, int point, params ReadOnlySpan<double> values)
    {
        int dimension = curve.Predicted.Dimension;
        _dimension = _dimension == 0 ? dimension : _dimension;
        if (dimension != _dimension)
            throw new InvalidOperationException(
                $"Row {curve.Row} has points of {dimension} dimensions, but earlier rows have {_dimension}."
            );

        while (_coordinates.Count < dimension)
            _coordinates.Add(new DoubleDataFrameColumn("t", _rows.Length));
        for (int axis = 0; axis < _coordinates.Count; axis++)
            _coordinates[axis].Append(
                axis >= dimension || _output?.IsScalar == true ? null : NullIfNaN(curve.Predicted.Coordinate(point, axis))
            );
        Add(curve, values);
    }

    public DataFrame ToDataFrame()
    {
        foreach ((int axis, DoubleDataFrameColumn column) in _coordinates.Index())
            column.SetName(CurveViewOptions.PointName(axis, _coordinates.Count));
        return new([_rows, _ids, .. _output?.Channel is null ? [] : (DataFrameColumn[])[_channels], .. _coordinates, .. _values]);
    }
}
