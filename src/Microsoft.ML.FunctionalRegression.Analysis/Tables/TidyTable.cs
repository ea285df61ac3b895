using Microsoft.Data.Analysis;
using Microsoft.ML.FunctionalRegression.Analysis.Reading;

namespace Microsoft.ML.FunctionalRegression.Analysis.Tables;

/// <summary>Builds a DataFrame of rows that begin with their curve's row number, id and, if asked, point.</summary>
internal sealed class TidyTable(IEnumerable<string> valueNames)
{
    private readonly Int64DataFrameColumn _rows = new("row");
    private readonly StringDataFrameColumn _ids = new("id");
    private readonly DoubleDataFrameColumn[] _values = [.. valueNames.Select(name => new DoubleDataFrameColumn(name))];
    private DoubleDataFrameColumn[] _coordinates = [];

    /// <summary>DataFrame's own statistics skip null, but not NaN.</summary>
    public static double? NullIfNaN(double value) => double.IsNaN(value) ? null : value;

    public void Add(ScoredCurve curve, params ReadOnlySpan<double> values)
    {
        _rows.Append(curve.Row);
        _ids.Append(curve.Id);
        for (int i = 0; i < _values.Length; i++)
            _values[i].Append(NullIfNaN(values[i]));
    }

    public void AddAtPoint(ScoredCurve curve, int point, params ReadOnlySpan<double> values)
    {
        int dimension = curve.Predicted.Dimension;
        if (_coordinates.Length == 0)
            _coordinates =
            [
                .. Enumerable.Range(0, dimension).Select(axis => new DoubleDataFrameColumn(CurveViewOptions.PointName(axis, dimension))),
            ];
        if (dimension != _coordinates.Length)
            throw new InvalidOperationException(
                $"Row {curve.Row} has points of {dimension} dimensions, but earlier rows have {_coordinates.Length}."
            );

        for (int axis = 0; axis < dimension; axis++)
            _coordinates[axis].Append(NullIfNaN(curve.Predicted.Coordinate(point, axis)));
        Add(curve, values);
    }

    public DataFrame ToDataFrame() => new([_rows, _ids, .. _coordinates, .. _values]);
}
