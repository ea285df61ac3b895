using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A row a measurement. The rows of a curve may be anywhere, so the file is gathered in memory.</summary>
internal sealed class LongLayout
{
    private readonly CurveTable _file;
    private readonly DelimitedTable _table;
    private readonly int[] _points;
    private readonly TimeFormat?[] _times;
    private readonly int? _value;
    private readonly int[] _attributes;
    private readonly OrderedDictionary<string, Curve> _curves = [];
    private int _measurements;
    private int _emptyRows;

    private LongLayout(CurveTable file)
    {
        _file = file;
        _table = file.Table;
        LongColumns guess = LongColumns.Find(file.Columns, file.Options);
        _points = file.TakePoints(() => guess.Points);
        if (_points.Length == 0)
            throw _table.Error(
                _table.HeaderLine,
                "a long table needs a column t, or t1, t2 and so on. Name its points in CurveFileOptions.PointColumns."
            );
        if (_points.Length > Limits.PointDimension)
            throw _table.Error(_table.HeaderLine, $"a point has {_points.Length} dimensions, and the limit is {Limits.PointDimension}.");
        _value =
            file.Options.ValueColumn is { } name ? file.Columns.Take(name, nameof(CurveFileOptions.ValueColumn))
            : guess.Value is { } found ? file.Columns.Take(found)
            : null;
        _times = [.. _points.Select((column, coordinate) => _table.FindPointTimes(_table.FilledCells(column), coordinate))];
        file.Options.PointColumns = [.. _points.Select(column => _table.Header[column])];
        file.Options.ValueColumn = _value is { } value ? _table.Header[value] : null;
        if (guess.IsSweep && file.Options.Layout is null)
            _table.Note(
                $"Column {_table.Name(_value!.Value)} was read as the values. If it is a feature, set CurveFileOptions.Layout to wide."
            );
        file.TakeIdAndFeatures(_points, [.. new[] { _value }.OfType<int>()]);
        _attributes = file.Second is null ? file.Attributes.Columns : [];
        if (file.IdColumn is null && _attributes.Length > 0)
            _table.Note(
                "There is no id column, so rows with the same features were taken as one curve. To name one, set CurveFileOptions.IdColumn."
            );
    }

    public static FileCurves Read(CurveTable file) => new LongLayout(file).Gather();

    private FileCurves Gather()
    {
        using (RowReader row = _table.ReadRows())
        {
            while (row.MoveNext())
                Measure(CurveOf(row), row);
        }

        if (_emptyRows > 0)
            _table.Note($"Skipped {CellText.Counted(_emptyRows, "row")} with neither a point nor a value.");
        if (_file.IdColumn is not null && CellText.Lookalikes(_curves.Keys) is { } ids)
            _table.Note($"The ids {ids} look alike, but were read as different curves.");
        if (_curves.Count > 1 && _curves.Count == _measurements && _value is not null && _file.Options.Layout is null)
            _table.Note("Each row was read as a curve of one measurement. If that is wrong, set CurveFileOptions.Layout.");
        CurveRecord?[] created = _file.CreateRecords([
            .. _curves.Values.Select(curve => (curve.Id, (ICells?)curve.Attributes, _value is null ? null : curve.Values.ToArray())),
        ]);
        foreach ((CurveRecord? record, Curve curve) in created.Zip(_curves.Values))
        {
            if (record is not null)
                (record.Points, record.Positions) = ([.. curve.Points], [.. curve.Positions]);
        }

        CurveRecord[] records = [.. created.OfType<CurveRecord>()];
        string points = string.Join(", ", _points.Select(_table.Name));
        return new FileCurves
        {
            Count = records.Length,
            Read = _ => records,
            OwnPointDimension = _points.Length,
            Axes = [.. _points.Zip(_times, (column, times) => new FileAxis(_table.Title(column), times))],
            ValueTitle = _value is { } column ? _table.Title(column) : null,
            HasValues = _value is not null,
            Extent = _value is { } value
                ? $"with {CellText.Counted(_measurements, "measurement")} of {_table.Name(value)} along {points}"
                : $"with {CellText.Counted(_measurements, "point")} in {points} and no values",
        };
    }

    private Curve CurveOf(RowReader row)
    {
        string id = _file.Id(row);
        if (_file.IdColumn is { } idColumn && id.Length == 0)
            throw _table.Error(row.Line, $"column {_table.Name(idColumn)} is empty, but each row of a long table must name its curve.");
        string key = _file.IdColumn is null ? string.Join('\0', _attributes.Select(column => _table.Canonical(row, column))) : id;
        if (_curves.TryGetValue(key, out Curve? curve))
        {
            Reconcile(curve, row);
            return curve;
        }

        string[] cells = new string[_table.Header.Length];
        foreach (int column in _attributes)
            cells[column] = row.Text(column);
        return _curves[key] = new Curve(id, new StoredRow(row.Line, cells));
    }

    /// <summary>A curve's features may be written on only some of its rows, but must not differ among them.</summary>
    private void Reconcile(Curve curve, RowReader row)
    {
        StoredRow known = curve.Attributes;
        foreach (int column in _attributes)
        {
            if (row[column].SequenceEqual(known[column]))
                continue;
            string before = _table.Canonical(known, column),
                now = _table.Canonical(row, column);
            if (before.Length == 0)
            {
                known.Cells[column] = row.Text(column);
            }
            else if (now.Length > 0 && now != before)
            {
                throw _table.Error(
                    row.Line,
                    $"column {_table.Name(column)} is {CellText.Quote(row[column])}, but {CellText.Quote(known[column])} earlier in the "
                        + $"curve {CellText.Quote(curve.Id)}, which starts on line {known.Line}. A feature must be constant along a curve: "
                        + "correct it, or list the column in CurveFileOptions.IgnoreColumns. "
                        + "If it holds the measured values, name it in CurveFileOptions.ValueColumn."
                );
            }
        }
    }

    private void Measure(Curve curve, RowReader row)
    {
        double value = _value is { } column ? _table.Measurement(row, column) : double.NaN;
        Span<double> point = stackalloc double[_points.Length];
        for (int d = 0; d < point.Length; d++)
            point[d] = _times[d] is { } times ? _table.Time(row, _points[d], times) : _table.Measurement(row, _points[d]);
        if (double.IsNaN(value) && !point.ContainsAnyExcept(double.NaN))
        {
            _emptyRows++;
            return;
        }

        if (point.IndexOf(double.NaN) is >= 0 and int absent)
            throw _table.Error(
                row.Line,
                $"column {_table.Name(_points[absent])} is empty or NA, so the measurement has no point. Fill it in, or remove the row."
            );
        if (curve.Values.Count == Limits.PointsPerCurve)
            throw _table.Error(
                row.Line,
                $"the curve {CellText.Quote(curve.Id)} has more than the limit of {Limits.PointsPerCurve} points."
            );
        if (_times is [{ } clock] && curve.Points is [.., double before])
            FileGrid.CheckClockRunsOn(_table, row.Line, clock, before, point[0]);
        curve.Points.AddRange(point);
        curve.Values.Add(value);
        curve.Positions.Add(_measurements++);
    }

    private sealed record Curve(string Id, StoredRow Attributes)
    {
        public List<double> Points { get; } = [];

        public List<double> Values { get; } = [];

        public List<int> Positions { get; } = [];
    }
}
