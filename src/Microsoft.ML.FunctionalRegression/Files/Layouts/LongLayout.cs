using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A row a measurement. The rows of a curve may be anywhere, so the file is gathered in memory.</summary>
internal static class LongLayout
{
    public static FileCurves Read(CurveTable file)
    {
        DelimitedTable table = file.Table;
        var rows = new LongRows(file);
        var series = new LongSeries();
        int emptyRows = 0;
        rows.Read((run, row, point) =>
        {
            double value = rows.Value is { } column ? table.Measurement(row, column) : double.NaN;
            if (double.IsNaN(value) && !point.ContainsAnyExcept(double.NaN))
                emptyRows++;
            else
                rows.Add(series, run, row.Line, point, value);
        });

        if (emptyRows > 0)
            table.Note($"Skipped {CellText.Counted(emptyRows, "row")} with neither a point nor a value.");
        if (rows.RunCount > 1 && rows.RunCount == series.Count && rows.Value is not null && file.Options.Layout is null)
            table.Note("Each row was read as a curve of one measurement. If that is wrong, set CurveFileOptions.Layout.");
        CurveRecord?[] created = rows.CreateRecords(run => rows.Value is null ? null : [.. series[run].Values]);
        foreach ((int run, CurveRecord? record) in created.Index())
        {
            if (record is not null)
                (record.Points, record.Positions) = ([.. series[run].Points], [.. series[run].Positions]);
        }

        CurveRecord[] records = [.. created.OfType<CurveRecord>()];
        return new FileCurves
        {
            Count = records.Length,
            Read = _ => records,
            OwnPointDimension = rows.Axes.Length,
            Axes = rows.Axes,
            ValueTitle = rows.Value is { } titled ? table.Title(titled) : null,
            HasValues = rows.Value is not null,
            Extent = rows.Value is { } named
                ? $"with {CellText.Counted(series.Count, "measurement")} of {table.Name(named)} along {rows.PointNames}"
                : $"with {CellText.Counted(series.Count, "point")} in {rows.PointNames} and no values",
        };
    }
}
