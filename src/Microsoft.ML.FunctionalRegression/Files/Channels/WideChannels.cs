using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A row a run, in which each output is a series of headers or one column. It streams, as one output does.</summary>
internal static class WideChannels
{
    private static readonly string[] Joiners = ["@", "_", " ", "=", ":", "(", "["];

    /// <summary>Null if the table has none of the outputs.</summary>
    public static Reading? TryRead(CurveTable file)
    {
        CurveFileOptions options = file.Options;
        if (options.Layout is not (null or CurveFileLayout.Wide))
            return null;
        SortedDictionary<int, PointLabel> plain = PointLabel.FindIn(file.Table, file.Columns.Free, prefix: null);
        string[] marked = MarkedNames(file);
        bool discovers = ChannelNames.MayDiscover(options) && options.ValueColumn is null && marked.Length > 1 && plain.Count < 2;
        string[] names = discovers ? marked : [.. options.Outputs.Except(file.Attributes.Scalars.Select(scalar => scalar.Name))];

        // The longest names choose first, so that lift_2_0.5 is not a point of lift beside an output lift_2.
        List<int> values = [];
        FileChannel[] found =
        [
            .. names.OrderByDescending(name => name.Length).Select(name => Take(file, name, values)).OfType<FileChannel>(),
        ];
        if (found.Length == 0)
            return null;
        if (plain.Count > 0 && found.All(channel => channel.IsScalar) && LeftForCurve(file, found) is { } left)
            found = [.. found, Series(file, left, plain, prefix: "", values)];

        SkipOtherOutputs(file, marked);
        WideLayout.NoteOtherOutputs(file);
        file.TakeIdAndFeatures([], [.. values]);
        FileCurves curves = WideLayout.ReadRows(file, [.. values], extent: "");
        FileChannel[] channels = [.. found.OrderBy(channel => Array.IndexOf(names, channel.Name))];
        return new(file, curves with { Channels = channels }, CurveFileLayout.Wide, "wide layout", file.Table.Notes);
    }

    private static string? LeftForCurve(CurveTable file, FileChannel[] found) =>
        ChannelNames.LeftForCurve(
            file.Options,
            [.. found, .. file.Attributes.Scalars.Select(scalar => FileChannel.Scalar(scalar.Name, _ => 0))]
        );

    /// <summary>The names in headers such as lift@0.5.</summary>
    private static string[] MarkedNames(CurveTable file) =>
        [
            .. (
                from column in file.Columns.Free
                let header = file.Table.Header[column]
                let mark = header.LastIndexOf(ChannelNames.Mark)
                where mark > 0 && PointLabel.Parse(0, header[(mark + 1)..].Trim()) is not null
                select header[..mark]
            ).Distinct(),
        ];

    /// <summary>Takes an output's columns, and adds them to the row's values. Null if it has none.</summary>
    private static FileChannel? Take(CurveTable file, string name, List<int> values)
    {
        FileChannel? TrySeries(string prefix) =>
            PointLabel.FindIn(file.Table, file.Columns.Free, prefix) is { Count: > 0 } labels
                ? Series(file, name, labels, prefix, values)
                : null;

        FileChannel? TryScalar()
        {
            if (file.Columns.TryTake(name) is not { } column)
                return null;
            int place = values.Count;
            values.Add(column);
            return FileChannel.Scalar(name, record => record.Values[place]) with { ValueTitle = file.Table.Title(column) };
        }

        return file.Options.Memory?.Channel(name)?.IsScalar == true
            ? TryScalar()
            : Joiners.Select(joiner => TrySeries(name + joiner)).FirstOrDefault(series => series is not null)
                ?? (file.Options.Memory?.Channel(name) is null ? TryScalar() : null)
                ?? TrySeries(name);
    }

    private static FileChannel Series(
        CurveTable file,
        string name,
        SortedDictionary<int, PointLabel> labels,
        string prefix,
        List<int> values
    )
    {
        PointLabel[] points = prefix.Length > 0 ? DottedHeaders.Settle(file.Table, labels, prefix) : [.. labels.Values];
        FileGrid grid = FileGrid.Of(file.Table, points, [file.Table.AxisTitle, .. points[0].Axes]);
        Range places = values.Count..(values.Count + labels.Count);
        values.AddRange(labels.Keys.Select(file.Columns.Take));
        return new(name, record => new CurveRecord { Values = record.Values[places] })
        {
            Grid = grid,
            Axes = grid.Axes,
            Extent = grid.Description,
        };
    }

    /// <summary>Headers that can only be points are never features.</summary>
    private static void SkipOtherOutputs(CurveTable file, string[] marked)
    {
        int[] others =
        [
            .. marked
                .Select(name => name + ChannelNames.Mark)
                .SelectMany(prefix => PointLabel.FindIn(file.Table, file.Columns.Free, prefix).Keys)
                .Concat(PointLabel.FindIn(file.Table, file.Columns.Free, prefix: null) is { Count: > 1 } plain ? plain.Keys : [])
                .Distinct(),
        ];
        if (others.Length > 0)
            file.Table.Note($"Skipped columns {CellText.List([.. others.Select(file.Table.Name)])}, whose outputs were not asked for.");
        Array.ForEach(others, column => file.Columns.Take(column));
    }
}
