using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Reads curves with the standard deviations of their values: one number, a column of the same file, or another file.</summary>
internal static class DeviationColumns
{
    public static (IDataView Data, CurveFileSummary Summary) Read(IReadOnlyList<string> paths, CurveFileOptions given, string source)
    {
        bool isNumber = double.TryParse(source, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number is not (>= 0 and < double.PositiveInfinity))
            throw new ArgumentException("CurveFileOptions.StandardDeviations must be zero or more, and finite.");
        bool isFile = !isNumber && (Path.Exists(source) || source.AsSpan().ContainsAny('*', '?'));
        CurveFileOptions options = given.Copy();
        options.DeviationColumn = isNumber || isFile ? null : source;
        (IDataView data, CurveFileSummary summary) = CurveFileReader.Read(paths, options);

        IDataView? bars = isNumber ? null : CurveFileReader.Read(isFile ? [source] : paths, OptionsOfBars(options, data, summary)).Data;
        string where = isFile ? source : $"{paths[0]}, column {CellText.Quote(source)}";
        foreach (string label in ChannelColumns.NamesIn(data.Schema).DefaultIfEmpty(ColumnNames.Label))
        {
            if (data.Schema.GetColumnOrNull(label) is null)
                continue;
            Run[] runs = RunsOf(data, label);
            double[][] values = bars is null
                ? Array.ConvertAll(runs, run => MatrixArithmetic.Repeat(number, run.Values.Length))
                : Match(runs, RunsOf(bars, label), label == ColumnNames.Label ? where : $"{where}, output {CellText.Quote(label)}");
            data = Append(data, Beside(label, ColumnNames.Sd), values);
        }

        return (data, summary);
    }

    private static string Beside(string label, string column) => label == ColumnNames.Label ? column : ChannelColumns.Of(label, column);

    /// <summary>The bars are read as the values were, but for their features, which they need not have.</summary>
    private static CurveFileOptions OptionsOfBars(CurveFileOptions options, IDataView data, CurveFileSummary summary)
    {
        CurveFileOptions own = options.Copy();
        (own.FeatureNames, own.TextColumns, own.WeightColumn, own.GroupColumn) = ([], [], null, null);
        (own.DeviationColumn, own.TrainingSchema) = (null, data.Schema);

        // Without ids, the features tell the runs of a long table apart.
        if (summary.Layout == CurveFileLayout.LongForm && options.FeaturesPath is null && options.DeviationColumn is not null)
            (own.FeatureNames, own.TextColumns) =
                (data.Schema.GetColumnOrNull(ColumnNames.Features)?.SlotNames() ?? [], options.TextColumns);
        if (options.DeviationColumn is not { } column)
            return own;

        bool hasColumnOfValues = FileMemory.Of(data.Schema)?.ValueColumn is not null || summary.Layout == CurveFileLayout.Transposed;
        own.ValueColumn = hasColumnOfValues
            ? column
            : throw new FormatException(
                $"CurveFileOptions.StandardDeviations is the column {CellText.Quote(column)}, "
                    + "which takes a table with one column of values. "
                    + "Give a file that is laid out like the data."
            );
        return own;
    }

    private static Run[] RunsOf(IDataView data, string label)
    {
        string own = Beside(label, ColumnNames.Points);
        using DataViewRowCursor cursor = data.Open(ColumnNames.Id, label, own);
        Func<double[]> Reader(string name) => data.Schema.GetColumnOrNull(name) is { } column ? cursor.Numbers(column) : () => [];
        double[]? grid = data.Schema.GetColumnOrNull(label) is { } column ? Grid.Of(column)?.Points.ToArray() : null;
        Func<string> id = cursor.Text(data.Schema[ColumnNames.Id]);
        (Func<double[]> values, Func<double[]> points) = (Reader(label), Reader(own));
        List<Run> runs = [];
        while (cursor.MoveNext())
            runs.Add(new Run(id(), values(), grid ?? points()));
        return [.. runs];
    }

    /// <summary>Runs are matched by id, or else in order if the bars' are only numbered. Values are matched by point.</summary>
    private static double[][] Match(Run[] runs, Run[] bars, string where)
    {
        bool isInOrder = bars.Length == runs.Length && bars.Index().All(run => run.Item.Id == $"{run.Index + 1}")
            && !runs.Select(run => run.Id).ToHashSet().SetEquals(bars.Select(run => run.Id));
        Dictionary<string, Queue<Run>> byId = bars.GroupBy(run => run.Id).ToDictionary(same => same.Key, same => new Queue<Run>(same));
        return
        [
            .. runs.Select((run, index) =>
                Align(run, isInOrder ? bars[index] : byId.GetValueOrDefault(run.Id) is { Count: > 0 } same ? same.Dequeue() : null, where)
            ),
        ];
    }

    private static double[] Align(Run run, Run? bars, string where)
    {
        FormatException Error(string problem) => new($"{where}: the curve {CellText.Quote(run.Id)} {problem}");

        if (run.Values.All(double.IsNaN))
            return [.. run.Values];
        if (bars is null)
            throw Error("has no standard deviations. Add them under the same id.");
        bool byPoint = run.Points.Length > 0 && bars.Points.Length > 0;
        if (!byPoint && bars.Values.Length != run.Values.Length)
            throw Error($"has {run.Values.Length} values, but {bars.Values.Length} standard deviations.");

        Dictionary<string, Queue<double>> atPoint = bars.Values.Index()
            .GroupBy(bar => bars.Place(bar.Index, byPoint), bar => bar.Item)
            .ToDictionary(same => same.Key, same => new Queue<double>(same));
        double BarOf(double value, int index)
        {
            string place = run.Place(index, byPoint);
            double bar = atPoint.GetValueOrDefault(place) is { Count: > 0 } same ? same.Dequeue() : double.NaN;
            return double.IsNaN(value) || bar >= 0 ? bar
                : double.IsNaN(bar) ? throw Error($"has a value {place}, but no standard deviation there.")
                : throw Error(FormattableString.Invariant($"has the standard deviation {bar} {place}, but it must be zero or more."));
        }

        return [.. run.Values.Select(BarOf)];
    }

    private static IDataView Append(IDataView data, string name, double[][] values)
    {
        Delegate[] Getters(DataViewRow row)
        {
            // The id of a file's row is its number.
            ValueGetter<DataViewRowId> getId = row.GetIdGetter();
            DataViewRowId id = default;
            ReadOnlySpan<double> Current()
            {
                getId(ref id);
                return values[id.Low];
            }

            return [VectorGetters.Create(NumberDataViewType.Double, Current)];
        }

        return new ColumnMap(data.Schema, [], [new(name, new VectorDataViewType(NumberDataViewType.Double))], Getters).Apply(data);
    }

    private sealed record Run(string Id, double[] Values, double[] Points)
    {
        public string Place(int index, bool byPoint) =>
            byPoint ? $"at {new Grid(Points, Points.Length / Values.Length).Name(index)}" : $"in place {index + 1}";
    }
}
