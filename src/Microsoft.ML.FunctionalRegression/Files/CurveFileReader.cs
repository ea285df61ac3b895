using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Reads curves in six steps, each of which has a folder.</summary>
/// <remarks>
/// <list type="number">
/// <item>Sources: <see cref="FileList"/> lists the files, and <see cref="Unpacking"/> turns each into text.</item>
/// <item>Text: <see cref="DelimitedTable"/> finds the header, the rows of data and the way that numbers are written.</item>
/// <item>Layouts: <see cref="LayoutGuess"/> tells the layout, whose reader takes the columns of ids, points and values.</item>
/// <item>Channels: <see cref="ChannelReader"/> tells a file's outputs apart, where it has several.</item>
/// <item>Attributes: <see cref="CurveAttributes"/> makes features of the other columns, or of a second file's.</item>
/// <item>Memory: <see cref="FileMemory"/> records what was decided, so that the next file can be read in the same way.</item>
/// </list>
/// </remarks>
internal static class CurveFileReader
{
    public static (IDataView Data, CurveFileSummary Summary) Read(IReadOnlyList<string> paths, CurveFileOptions given)
    {
        Check(given);
        CurveFileOptions options = WithMemory(given);
        var list = new FileList(paths, options.FeaturesPath);
        Reading reading = ChannelReader.Read(list, options);
        (CurveTable file, FileCurves curves) = (reading.File, reading.Curves);
        file.Second?.NoteUnusedRows(reading.OtherSeconds);

        string[] notes = [.. list.Notes, .. reading.Notes, .. file.Second?.Notes ?? [], .. CheckAxes(curves, options.Memory, list.Name)];
        bool isSeveral = Math.Max(curves.Channels.Length, options.Outputs.Count) > 1;
        return (
            new CurveFileView(curves, reading.FeatureNames, options, FileMemory.Record(file, curves), isSeveral),
            new CurveFileSummary(reading.Layout, Describe(list.IsOneTable ? file.Table.Path : list.Name, reading), notes)
        );
    }

    private static CurveFileOptions WithMemory(CurveFileOptions given)
    {
        CurveFileOptions options = given.Copy();
        options.Memory = FileMemory.Of(given.TrainingSchema);
        options.MissingValues = [.. given.MissingValues.Union(options.Memory?.MissingValues ?? [])];
        options.Outputs = given.Outputs.Count > 0 ? given.Outputs : [.. options.Memory?.Channels?.Select(channel => channel.Name) ?? []];
        return options;
    }

    private static IEnumerable<string> CheckAxes(FileCurves curves, FileMemory? memory, string source) =>
        memory is null ? []
        : curves.Channels.Length == 0 ? memory.CheckAxes(curves.Axes, source)
        : curves.Channels.SelectMany(channel => memory.For(channel.Name).CheckAxes(channel.Axes, source)).Distinct();

    private static string Describe(string name, Reading reading)
    {
        (CurveTable file, FileCurves curves) = (reading.File, reading.Curves);
        DelimitedTable table = file.Table;
        string ids = file.IdColumn is { } id && !HeaderName.Same(table.Header[id], "id") ? $", ids from column {table.Name(id)}" : "";
        string texts = file.Options.TextColumns.Count > 0 ? $", text {CellText.QuoteAll(file.Options.TextColumns)}" : "";
        string order = file.Second is { IsMatchedByRow: true } ? " matched by row order" : "";
        string count = CellText.Counted(curves.Count, curves.Channels.Length > 1 ? "run" : "curve");
        return $"Read {name}: {count} {curves.Extent}, {file.Attributes}{order}{texts}{ids}; "
            + $"{reading.LayoutName}, {table.Description}.";
    }

    private static void Check(CurveFileOptions options)
    {
        static void Require(bool holds, string option, string rule)
        {
            if (!holds)
                throw new ArgumentException($"CurveFileOptions.{option} must be {rule}.");
        }

        Require(options.Layout is not { } layout || Enum.IsDefined(layout), nameof(options.Layout), "wide, long or transposed");
        Require(
            options.Separator is null or '\t' or (>= ' ' and <= '~' and not ('"' or '#')),
            nameof(options.Separator),
            "a tab or a printable ASCII character other than \" and #"
        );
        Require(options.DecimalMark is null or '.' or ',', nameof(options.DecimalMark), "'.' or ','");
        Require(options.SkipLines is not < 0, nameof(options.SkipLines), "zero or more");
        Require(options.HeaderRows is not < 0, nameof(options.HeaderRows), "zero or more");
        Require(options.DateOrder is not { } order || Enum.IsDefined(order), nameof(options.DateOrder), "day-first, month-first or none");
        Require(
            options.FeaturesSheet is null || options.FeaturesPath is not null,
            nameof(options.FeaturesPath),
            "set too, to read its sheet"
        );
        Require(options.FooterRows is not < 0, nameof(options.FooterRows), "zero or more");
        Require(
            !options.Outputs.Any(string.IsNullOrWhiteSpace) && options.Outputs.Distinct().Count() == options.Outputs.Count,
            nameof(options.Outputs),
            "free of blanks and repeats"
        );
        Require(
            options.Outputs.Count == 0 || options.CurvePrefix is null,
            nameof(options.CurvePrefix),
            "left unset beside CurveFileOptions.Outputs, whose names are the prefixes"
        );
        Require(options.FeaturesPath is not "", nameof(options.FeaturesPath), "the path of a file");
        Require(
            options.FeatureNames?.CountBy(name => name).All(name => name.Value == 1) != false,
            nameof(options.FeatureNames),
            "free of repeats"
        );
    }
}
