using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>The rows of a long table: which run each belongs to, and at which point.</summary>
internal sealed class LongRows
{
    private readonly CurveTable _file;
    private readonly DelimitedTable _table;
    private readonly int[] _points;
    private readonly TimeFormat?[] _times;
    private readonly int[] _attributes;
    private readonly OrderedDictionary<string, Run> _runs = [];

    /// <param name="file">The table.</param>
    /// <param name="keys">Columns that were already taken, and that tell rows apart as the points do.</param>
    public LongRows(CurveTable file, params int[] keys)
    {
        _file = file;
        _table = file.Table;
        LongColumns guess = LongColumns.Find(file.Columns, file.Options);
        _points = file.TakePoints(() => guess.Points);
        if (file.Options.ValueColumn is { } list && list.Contains(',') && file.Columns.FindGiven(list, includeTaken: true) is null)
            throw _table.Error(
                _table.HeaderLine,
                "CurveFileOptions.ValueColumn takes one column. Name several in CurveFileOptions.Outputs."
            );
        if (_points.Length == 0)
            throw _table.Error(
                _table.HeaderLine,
                "a long table needs a column t, or t1, t2 and so on. Name its points in CurveFileOptions.PointColumns."
            );
        if (_points.Length > Limits.PointDimension)
            throw _table.Error(_table.HeaderLine, $"a point has {_points.Length} dimensions, and the limit is {Limits.PointDimension}.");
        Value =
            file.Options.ValueColumn is { } name ? file.Columns.Take(name, nameof(CurveFileOptions.ValueColumn))
            : guess.Value is { } found ? file.Columns.Take(found)
            : null;
        _times = [.. _points.Select((column, coordinate) => _table.FindPointTimes(_table.FilledCells(column), coordinate))];
        file.Options.PointColumns = [.. _points.Select(column => _table.Header[column])];
        file.Options.ValueColumn = Value is { } value ? _table.Header[value] : null;
        if (guess.IsSweep && file.Options.Layout is null)
            _table.Note(
                $"Column {_table.Name(Value!.Value)} was read as the values. If it is a feature, set CurveFileOptions.Layout to wide."
            );
        file.TakeIdAndFeatures([.. _points, .. keys], [.. new[] { Value }.OfType<int>()]);
        _attributes = file.Second is null ? file.Attributes.Columns : [];
        if (file.IdColumn is null && _attributes.Length > 0)
            _table.Note(
                "There is no id column, so rows with the same features were taken as one curve. To name one, set CurveFileOptions.IdColumn."
            );
    }

    /// <summary>The column of values, if there is one.</summary>
    public int? Value { get; }

    public int RunCount => _runs.Count;

    public FileAxis[] Axes => [.. _points.Zip(_times, (column, times) => new FileAxis(_table.Title(column), times))];

    public string PointNames => string.Join(", ", _points.Select(_table.Name));

    /// <summary>Makes the one pass. A point has NaN for an empty cell, and lasts until the next row.</summary>
    public void Read(Action<Run, RowReader, double[]> visit)
    {
        var point = new double[_points.Length];
        using RowReader row = _table.ReadRows();
        while (row.MoveNext())
        {
            Run run = RunOf(row);
            for (int d = 0; d < point.Length; d++)
                point[d] = _times[d] is { } times ? _table.Time(row, _points[d], times) : _table.Measurement(row, _points[d]);
            visit(run, row, point);
        }

        if (_file.IdColumn is not null && CellText.Lookalikes(_runs.Keys) is { } ids)
            _table.Note($"The ids {ids} look alike, but were read as different curves.");
    }

    public void Add(LongSeries series, Run run, long line, double[] point, double value)
    {
        if (point.IndexOf(double.NaN) is >= 0 and int absent)
            throw NoPoint(line, absent);
        LongSeries.Curve curve = series[run.Index];
        if (curve.Values.Count == Limits.PointsPerCurve)
            throw _table.Error(line, $"the curve {CellText.Quote(run.Id)} has more than the limit of {Limits.PointsPerCurve} points.");
        if (_times is [{ } clock] && curve.Points is [.., double before])
            FileGrid.CheckClockRunsOn(_table, line, clock, before, point[0]);
        series.Add(run.Index, point, value);
    }

    public FormatException NoPoint(long line, int coordinate) =>
        _table.Error(
            line,
            $"column {_table.Name(_points[coordinate])} is empty or NA, so the measurement has no point. Fill it in, or remove the row."
        );

    /// <summary>A record for each run, or null for one that is skipped. Its values are null where the file has none.</summary>
    public CurveRecord?[] CreateRecords(Func<int, double[]?> valuesOf) =>
        _file.CreateRecords([.. _runs.Values.Select(run => (run.Id, (ICells?)run.Attributes, valuesOf(run.Index)))]);

    private Run RunOf(RowReader row)
    {
        string id = _file.Id(row);
        if (_file.IdColumn is { } idColumn && id.Length == 0)
            throw _table.Error(row.Line, $"column {_table.Name(idColumn)} is empty, but each row of a long table must name its curve.");
        string key = _file.IdColumn is null ? string.Join('\0', _attributes.Select(column => _table.Canonical(row, column))) : id;
        if (_runs.TryGetValue(key, out Run? run))
        {
            Reconcile(run, row);
            return run;
        }

        string[] cells = new string[_table.Header.Length];
        foreach (int column in _attributes)
            cells[column] = row.Text(column);
        return _runs[key] = new Run(_runs.Count, id, new StoredRow(row.Line, cells));
    }

    /// <summary>A curve's features may be written on only some of its rows, but must not differ among them.</summary>
    private void Reconcile(Run run, RowReader row)
    {
        StoredRow known = run.Attributes;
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
                        + $"curve {CellText.Quote(run.Id)}, which starts on line {known.Line}. A feature must be constant along a curve: "
                        + "correct it, or list the column in CurveFileOptions.IgnoreColumns. "
                        + "If it holds the measured values, name it in CurveFileOptions.ValueColumn, "
                        + "or with the other outputs in CurveFileOptions.Outputs."
                );
            }
        }
    }

    public sealed record Run(int Index, string Id, StoredRow Attributes);
}
