using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A long table of several outputs: each has a column of values, or the rows name their outputs.</summary>
internal sealed class LongChannels
{
    private readonly CurveTable _file;
    private readonly LongRows _rows;
    private readonly OrderedDictionary<string, Output> _outputs = [];

    private LongChannels(CurveTable file, params int[] keys) => (_file, _rows) = (file, new LongRows(file, keys));

    /// <summary>Null unless some wanted outputs are columns, in a table with several rows to a run.</summary>
    public static Reading? TryReadValueColumns(CurveTable file)
    {
        CurveFileOptions options = file.Options;
        (string Name, int Column)[] columns =
        [
            .. from name in options.Outputs
            let column = file.Columns.Find(name)
            where column is not null
            select (name, column.Value),
        ];
        if (columns.Length == 0 || !IsLong(file, columns))
            return null;

        Array.ForEach(columns[1..], output => file.Columns.Take(output.Column));
        options.ValueColumn = file.Table.Header[columns[0].Column];
        var reader = new LongChannels(file);
        options.ValueColumn = null;
        reader._rows.Read((run, row, point) =>
        {
            foreach ((string name, int column) in columns)
                reader.Add(name, column, run, row, point);
        });
        return reader.Gather(mayRepeatScalars: true);
    }

    public static Reading ReadByColumn(CurveTable file, int channel)
    {
        // A scalar may also have a column of its own.
        (string Name, int? Column)[] scalars = [.. file.Options.Outputs.Select(name => (name, file.Columns.Find(name)))];
        scalars = Array.FindAll(scalars, scalar => scalar.Column is { } column && file.Table.Header[column] is not ("y" or "value"));
        Array.ForEach(scalars, scalar => file.Columns.Take(scalar.Column!.Value));

        var reader = new LongChannels(file, file.Columns.Take(channel));
        double[] nowhere = MatrixArithmetic.Repeat(double.NaN, reader._rows.Axes.Length);
        reader._rows.Read((run, row, point) =>
        {
            if (ChannelColumn.OutputOf(file, row, channel) is { } name)
                reader.Add(name, reader._rows.Value, run, row, point);
            foreach ((string scalar, int? column) in scalars)
                reader.Add(scalar, column, run, row, nowhere);
        });
        return reader.Gather(mayRepeatScalars: false);
    }

    private static bool IsLong(CurveTable file, (string Name, int Column)[] outputs)
    {
        (CurveFileOptions options, DelimitedTable table) = (file.Options, file.Table);
        if (options.Layout is { } layout)
            return layout == CurveFileLayout.LongForm;
        if (options.PointColumns.Count > 0 || outputs.Any(output => options.Memory?.Channel(output.Name)?.IsScalar == false))
            return true;

        int[] rest = [.. file.Columns.Free.Except(outputs.Select(output => output.Column))];
        ILookup<bool, int> isAxis = rest.ToLookup(
            column => HeaderName.IsAxis(table.Header[column]) || HeaderName.Is(table.Header[column], "t2")
        );
        int? id = LayoutGuess.FindId(file.Columns, options.IdColumn, repeats: true);
        int[] key = id is { } only ? [only] : [.. isAxis[false], .. file.Second is null ? file.Attributes.Columns : []];
        int runs = table.Sample.DistinctBy(row => string.Join('\0', key.Select(row.Text))).Count();
        bool hasSeries = options.Outputs.Any(name => PointLabel.FindIn(table, rest, name + ChannelNames.Mark).Count > 0);
        return !hasSeries
            && runs * 2 <= table.Sample.Count
            && (isAxis[true].Any() || (id is not null && ChangesWithin(table, id.Value, rest)));
    }

    // Repeated runs of a wide table have the same ids too, but there many columns change, or none.
    private static bool ChangesWithin(DelimitedTable table, int id, int[] columns) =>
        columns.Count(column =>
            table.Sample.GroupBy(row => row.Text(id))
                .Any(run => run.Select(row => row.Text(column)).Where(cell => cell != "").Distinct().Count() > 1)
        ) == 1;

    private void Add(string name, int? column, LongRows.Run run, RowReader row, double[] point)
    {
        if (!_outputs.TryGetValue(name, out Output? output))
            _outputs[name] = output = new Output(column);
        double value = column is { } present ? _file.Table.Measurement(row, present) : double.NaN;
        if (point.ContainsAnyExcept(double.NaN))
            _rows.Add(output.Series, run, row.Line, point, value);
        else if (!double.IsNaN(value))
            output.FirstWithoutPoint ??= row.Line;
        if (double.IsNaN(value))
            return;
        output.Count++;
        if (!output.OfRun.TryAdd(run.Index, value) && output.OfRun[run.Index] != value)
            output.FirstChange ??= row.Line;
    }

    private Reading Gather(bool mayRepeatScalars)
    {
        FileChannel[] channels = [.. _outputs.Select((output, i) => Describe(output.Key, output.Value, i, mayRepeatScalars))];
        bool hasValues = channels.Any(channel => channel.HasValues);
        CurveRecord?[] created = _rows.CreateRecords(run =>
            hasValues ? [.. _outputs.Values.Select(output => output.OfRun.GetValueOrDefault(run, double.NaN))] : null
        );
        foreach ((int run, CurveRecord? record) in created.Index())
        {
            record?.Parts =
            [
                .. _outputs.Values.Select(output => output.Series[run]).Select(curve => new CurveRecord
                {
                    Values = [.. curve.Values],
                    Points = [.. curve.Points],
                    Positions = [.. curve.Positions],
                }),
            ];
        }

        CurveRecord[] records = [.. created.OfType<CurveRecord>()];
        var curves = new FileCurves { Count = records.Length, Read = _ => records, Channels = channels, Extent = "" };
        return new(_file, curves, CurveFileLayout.LongForm, "long layout", _file.Table.Notes);
    }

    private FileChannel Describe(string name, Output output, int index, bool mayRepeatScalars)
    {
        string? title = output.Column is { } column && (mayRepeatScalars || column != _rows.Value) ? _file.Table.Title(column) : null;
        if (_file.Options.Memory?.Channel(name)?.IsScalar ?? IsScalar(output, mayRepeatScalars))
        {
            FileChannel scalar = FileChannel.Scalar(name, record => record.Values[index]);
            return output.FirstChange is { } line
                ? throw _file.Table.Error(line, $"the output {CellText.Quote(name)} is one number a run, but this run has had another.")
                : scalar with { ValueTitle = title, HasValues = output.Column is not null };
        }

        if (output.FirstWithoutPoint is { } pointless)
            throw _rows.NoPoint(pointless, coordinate: 0);
        return new FileChannel(name, record => record.Parts[index])
        {
            OwnPointDimension = _rows.Axes.Length,
            Axes = _rows.Axes,
            ValueTitle = title,
            HasValues = output.Column is not null,
            Extent = output.Column is null
                ? $"with {CellText.Counted(output.Series.Count, "point")} in {_rows.PointNames} and no values"
                : $"with {CellText.Counted(output.Count, "measurement")} along {_rows.PointNames}",
        };
    }

    /// <summary>
    /// A scalar has no point. In a column of its own it may instead be on every row of a run, or on one at a fixed point.
    /// </summary>
    private bool IsScalar(Output output, bool mayRepeat)
    {
        if (output.Series.Count == 0 || !mayRepeat || output.FirstChange is not null || output.Count == 0)
            return output.Series.Count == 0;
        IEnumerable<double[]> measured = output.Series.Curves.SelectMany(curve =>
            curve.Points.Chunk(_rows.Axes.Length).Where((_, i) => !double.IsNaN(curve.Values[i]))
        );
        return output.FirstWithoutPoint is not null
            || output.Count > output.OfRun.Count
            || measured.Distinct(VectorComparer.Instance).Count() == 1;
    }

    private sealed record Output(int? Column)
    {
        public LongSeries Series { get; } = new();

        /// <summary>The first value of each run that has one.</summary>
        public Dictionary<int, double> OfRun { get; } = [];

        /// <summary>How many values were measured.</summary>
        public int Count { get; set; }

        /// <summary>The first line on which a run has a second value, and the first with a value but no point.</summary>
        public long? FirstChange { get; set; }

        /// <inheritdoc cref="FirstChange"/>
        public long? FirstWithoutPoint { get; set; }
    }
}
