using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>What the reader of any layout starts from: the table of curves, and where their attributes are.</summary>
internal sealed class CurveTable
{
    private readonly List<string> _unused = [];

    public CurveTable(DelimitedTable table, CurveFileOptions options, FeaturesFile? second)
    {
        Options = options;
        Second = second;
        Columns = new ColumnPool(table);
        foreach (string name in options.IgnoreColumns)
        {
            // A misspelt name would let a column into the features, unless they are listed anyway.
            if (!Columns.Drop(name) && second?.Ignored.Contains(name) != true && options.FeatureNames is null)
                throw Columns.Absent([name], "named by CurveFileOptions.IgnoreColumns");
        }

        if (options.DeviationColumn is { } bars && !Columns.Drop(bars))
            throw Columns.Absent([bars], "named by CurveFileOptions.StandardDeviations, and no file of that name");
        Attributes = second?.Attributes ?? new CurveAttributes(Columns, options);
        PredictionTable.NameColumns(Columns, options);
        options.Memory?.NameColumns(Columns, options);
    }

    /// <summary>The reader's own copy. Columns that are recognised are written into it, for the model to remember.</summary>
    public CurveFileOptions Options { get; }

    public ColumnPool Columns { get; }

    public DelimitedTable Table => Columns.Table;

    public FeaturesFile? Second { get; }

    public CurveAttributes Attributes { get; }

    public int? IdColumn { get; private set; }

    /// <summary>Once the curve's own columns are taken: finds the ids, and makes features of the rest.</summary>
    /// <param name="points">The columns of points, in a table whose ids repeat.</param>
    /// <param name="values">The columns of measurements.</param>
    public void TakeIdAndFeatures(int[] points, int[] values)
    {
        bool idsRepeat = points.Length > 0;
        IdColumn = LayoutGuess.TakeId(Columns, Options.IdColumn, idsRepeat);
        if (Second is null)
            Attributes.TakeRest();
        int[] identity = [.. new[] { IdColumn }.OfType<int>(), .. Second is null ? Attributes.Columns : []];
        MarkedCells.RequireResults(Table, [.. identity, .. points, .. values]);
        if (identity.Length > 0)
            SecondTable.CheckRepeats(Table, [.. identity, .. points], values);
        else if (points is [int axis] && Table.HasBreaks)
            SecondTable.RefuseRestart(Table, [.. Table.FilledCells(axis)]);
        if (Second is null)
            return;

        if (IdColumn is null && idsRepeat)
            throw Table.Error(
                Table.HeaderLine,
                "there is no id column by which to join the features file. Set CurveFileOptions.IdColumn or CurveFileOptions.Layout."
            );
        Second.Join(IdColumn is null ? null : [.. Table.Sample.Select(Id)], Table.RowCount, Table.Path);
        CurveAttributes.NoteUnused(Columns, _ => true, "as the features come from the second file");
    }

    /// <summary>
    /// Shows <see cref="Attributes"/> the row that describes a curve, and gives it. Null for a curve with neither features nor values,
    /// such as an unused well. In a file to score, that too gets its row of output.
    /// </summary>
    /// <param name="id">The curve's id.</param>
    /// <param name="index">Its place among the curves, or its row where they are matched by row.</param>
    /// <param name="own">Its row of this table, if it has one.</param>
    /// <param name="isUnmeasured">Whether the file has values, but none of this curve's.</param>
    public ICells? Admit(string id, long index, ICells? own, bool isUnmeasured)
    {
        own ??= new StoredRow(Table.HeaderLine, []);
        bool maySkip = isUnmeasured && Options is { FeatureNames: null, TrainingSchema: null };
        ICells? row = maySkip && Second is not null && Second.FindRow(id, index) is null ? null : Second?.Use(id, index) ?? own;
        if (row is null || (maySkip && Attributes.AreBlank(row)))
        {
            _unused.Add(id.Length > 0 ? id : $"{index + 1}");
            return null;
        }

        Attributes.Observe(row);
        return row;
    }

    /// <summary>After every curve was offered to <see cref="Admit"/>.</summary>
    public void Finish(long offered)
    {
        if (_unused.Count == offered)
            throw Table.Error("no curve has a feature or a value.");
        if (_unused.Count > 0)
            Table.Note(
                $"Skipped {CellText.Counted(_unused.Count, "curve")} with neither features nor values: {CellText.QuoteAll(_unused)}."
            );
        Attributes.Finish();
    }

    /// <summary>For a layout that holds its curves in memory: a record of each, or null for one that is skipped.</summary>
    /// <param name="curves">The values are null where the file has none.</param>
    /// <param name="rows">Each one's row of a second file that is matched by row, if not its own place.</param>
    public CurveRecord?[] CreateRecords(IReadOnlyList<(string Id, ICells? Own, double[]? Values)> curves, int[]? rows = null)
    {
        ICells?[] described =
        [
            .. curves.Select((curve, i) => Admit(curve.Id, rows?[i] ?? i, curve.Own, curve.Values?.All(double.IsNaN) == true)),
        ];
        Finish(curves.Count);
        var records = new CurveRecord?[curves.Count];
        for (int i = 0; i < records.Length; i++)
        {
            if (described[i] is { } row)
                Attributes.Fill(row, records[i] = new CurveRecord { Values = curves[i].Values ?? [] }, curves[i].Id, i + 1);
        }

        return records;
    }

    public string Id(ICells row) => IdColumn is { } column ? row.Text(column) : "";

    /// <summary>The columns of points that the options name, or else the guess.</summary>
    public int[] TakePoints(Func<int[]> guess) =>
        Options.PointColumns.Count > 0
            ? [.. Options.PointColumns.Select(name => Columns.Take(name, nameof(Options.PointColumns)))]
            : [.. guess().Select(Columns.Take)];
}
