using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A column for each output of each run, under a header such as lift@run1, lift_run1 or run1_lift.</summary>
internal static class TransposedChannels
{
    /// <summary>Null if the table is not one.</summary>
    public static Reading? TryRead(CurveTable file)
    {
        (DelimitedTable table, CurveFileOptions options) = (file.Table, file.Options);
        bool discovers = ChannelNames.MayDiscover(options);
        if ((!discovers && options.Outputs.Count == 0) || options.Layout is not (null or CurveFileLayout.Transposed))
            return null;
        if (options.NeedsFeaturesInTable || !table.Header.Any(header => discovers ? header.Contains(ChannelNames.Mark) : true))
            return null;
        if (LayoutGuess.FindAxis(file.Columns, options) is not { } axis)
            return null;

        string[] headers =
        [
            .. file.Columns.Free.Where(column => column != axis && !table.IsText(column))
                .Select(column => table.Header[column])
                .Except([""]),
        ];
        string[] names = discovers ? [.. headers.Select(MarkedName).OfType<string>().Distinct()] : [.. options.Outputs];
        string? OutputOf(string header) => discovers ? MarkedName(header) : ChannelNames.In(header, names);

        string[] others = [.. headers.Where(header => OutputOf(header) is null)];
        bool isInDoubt = discovers && (names.Length < 2 || others.Length > 0 || file.Second?.ShareListed(headers) > 0);
        if (others.Length == headers.Length || isInDoubt)
            return null;
        string[] beside = [.. headers.Except(others).Select(header => ChannelNames.Beside(header, OutputOf(header)!)!)];
        if (options.Layout is null && !RunsDown(file, axis, beside))
            return null;
        if (others.Length > 0)
            table.Note($"Skipped columns {CellText.QuoteAll(others)}, whose outputs were not asked for.");

        Reading Read(string name)
        {
            CurveFileOptions own = options.Copy();
            var part = new CurveTable(table, own, LayoutReader.OpenSecond(own));
            FileCurves curves = TransposedLayout.Read(part, header => OutputOf(header) == name ? ChannelNames.Beside(header, name) : null);
            return new(part, curves, CurveFileLayout.Transposed, "transposed layout", table.Notes);
        }

        return SeparateChannels.Join([.. headers.Select(OutputOf).OfType<string>().Distinct().Select(name => (name, Read(name)))], options);
    }

    private static string? MarkedName(string header) =>
        header.LastIndexOf(ChannelNames.Mark) is > 0 and int mark && mark + 1 < header.Length ? header[..mark] : null;

    /// <summary>What is beside the names is ids if it is not points, or if a second file lists it and not the first column.</summary>
    private static bool RunsDown(CurveTable file, int axis, string[] beside)
    {
        DelimitedTable table = file.Table;
        string[] points = [.. table.Sample.Select(row => row.Text(axis))];
        bool areIds =
            beside.Count(text => PointLabel.Parse(0, text) is null) * 2 > beside.Length
            || (file.Second?.ShareListed(beside) == 1 && (HeaderName.IsAxis(table.Header[axis]) || file.Second.ShareListed(points) < 1));
        return areIds && HeaderFinder.IsMonotonic(points);
    }
}
