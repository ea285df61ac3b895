using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;
using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>Writes a study's results as CSV, with numbers that read back exactly.</summary>
internal static class TableCsv
{
    /// <summary>The first row is the header. With no file they go to standard output.</summary>
    public static void Write(Invocation run, OutputFile? file, IEnumerable<IEnumerable<string>> rows)
    {
        long count = -1;
        void WriteRows(Stream stream)
        {
            using StreamWriter writer = Terminal.Text(stream);
            foreach (IEnumerable<string> row in rows)
            {
                writer.WriteLine(string.Join(',', row.Select(PredictionCsv.Escape)));
                count++;
            }
        }

        if (file is null)
        {
            WriteRows(run.Terminal.Output);
            return;
        }

        file.Write(WriteRows);
        run.Terminal.Say($"Wrote {file.Name}: {count} {(count == 1 ? "row" : "rows")}.");
    }

    /// <summary>A value that is not known is an empty cell.</summary>
    public static string Cell(double value) => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A number's cell as a date or a clock time, where the training file wrote the axis so.</summary>
    public static string AsGiven(string cell, CurveAxis axis) =>
        axis.IsTime && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? axis.Format(value)
            : cell;

    /// <summary>An output's axis, as the training file wrote it.</summary>
    public static CurveAxis AxisOf(Channel channel, DataViewSchema schema) =>
        CurveAxis.OfPoints(channel.Name.Length > 0 ? schema.SelectChannel(channel.Name) : schema);

    /// <summary>The cell of each of an output's points.</summary>
    public static string[] Points(Channel channel, DataViewSchema schema)
    {
        CurveAxis axis = AxisOf(channel, schema);
        return [.. PointNames.Of(channel.Model).Select(point => channel.IsScalar ? "" : AsGiven(point, axis))];
    }

    /// <summary>Rows of id, name and numbers, with the numbers as the axis of that name writes them.</summary>
    public static IEnumerable<string[]> AsGiven(IEnumerable<string[]> rows, Func<string, CurveAxis?> axisOf) =>
        rows.Select(cells => axisOf(cells[1]) is { } axis ? [.. cells[..2], .. cells[2..].Select(cell => AsGiven(cell, axis))] : cells);

    /// <summary>The cells of each row's text and number columns, in order.</summary>
    public static IEnumerable<string[]> Cells(IDataView table)
    {
        DataViewSchema.Column[] columns = [.. Scalars(table)];
        using DataViewRowCursor cursor = table.GetRowCursor(columns);
        Func<string> Number(Func<double[]> read) => () => Cell(read()[0]);
        Func<string>[] readers = [.. columns.Select(own => own.Type is TextDataViewType ? cursor.Text(own) : Number(cursor.Numbers(own)))];
        while (cursor.MoveNext())
            yield return Array.ConvertAll(readers, read => read());
    }

    /// <summary>A table of runs as a file that predict reads: <c>id</c>, then the features.</summary>
    public static IEnumerable<string[]> Runs(IDataView runs, DataViewSchema? training)
    {
        string[] names = [.. Scalars(runs).Select(column => column.Name)];
        int id = Array.IndexOf(names, "Id");
        string[] Others(string[] cells) => [.. cells.Where((_, i) => i != id)];
        CurveAxis[] axes = [.. Others(names).Select(name => CurveAxis.OfFeature(training, name))];
        return Cells(runs).Select(cells => (string[])[cells[id], .. Others(cells).Zip(axes, AsGiven)]).Prepend(["id", .. Others(names)]);
    }

    private static IEnumerable<DataViewSchema.Column> Scalars(IDataView table) =>
        table.Schema.Where(own => (own.Type is TextDataViewType || own.Type == NumberDataViewType.Double) && !BatchForecast.Owns(own));
}
