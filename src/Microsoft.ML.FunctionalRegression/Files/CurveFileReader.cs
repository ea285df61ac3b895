using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Reads curves in five steps, each of which has a folder.</summary>
/// <remarks>
/// <list type="number">
/// <item>Sources: <see cref="FileList"/> lists the files, and <see cref="Unpacking"/> turns each into text.</item>
/// <item>Text: <see cref="DelimitedTable"/> finds the header, the rows of data and the way that numbers are written.</item>
/// <item>Layouts: <see cref="LayoutGuess"/> tells the layout, whose reader takes the columns of ids, points and values.</item>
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
        FeaturesFile? second = options.FeaturesPath is { } path ? new FeaturesFile(path, options) : null;
        Reading reading = list.IsOneTable ? ReadTable(list.Files[0], options, second) : ReadSamples(list, options, second);
        second?.NoteUnusedRows();

        (CurveTable file, FileCurves curves) = (reading.File, reading.Curves);
        string[] notes =
        [
            .. list.Notes,
            .. reading.Notes,
            .. file.Second?.Notes ?? [],
            .. options.Memory?.CheckAxes(curves.Axes, list.Name) ?? [],
        ];
        return (
            new CurveFileView(curves, file.Attributes.FeatureNames, options, FileMemory.Record(file, curves)),
            new CurveFileSummary(reading.Layout, Describe(list.IsOneTable ? file.Table.Path : list.Name, reading), notes)
        );
    }

    private static CurveFileOptions WithMemory(CurveFileOptions given)
    {
        CurveFileOptions options = given.Copy();
        options.Memory = FileMemory.Of(given.TrainingSchema);
        options.MissingValues = [.. given.MissingValues.Union(options.Memory?.MissingValues ?? [])];
        return options;
    }

    private static TextSource Unpack(string path, CurveFileOptions options)
    {
        FileMemory? memory = options.Memory;
        string? sheet = memory is { HadFeaturesFile: true } && options.NeedsFeaturesInTable ? memory.FeaturesSheet : memory?.Sheet;
        return new TextSource(path, options, new SheetChoice(nameof(options.Sheet), options.Sheet, sheet));
    }

    private static DelimitedTable Open(TextSource source, CurveFileOptions options) =>
        options.Memory?.Open(source, options) ?? new DelimitedTable(source, options);

    /// <summary>Null unless the file holds runs in blocks. A second file takes the place of their parameters.</summary>
    private static Reading? TryReadBlocks(TextSource source, CurveFileOptions given, FeaturesFile? second)
    {
        if (ParameterBlocks.Find(source, given) is not { } blocks)
            return null;
        CurveFileOptions options = given.Copy();
        DelimitedTable table = Open(blocks.Numbers, options);
        table = table.Form is null ? table : table.As(BareForm.ColumnsBesidePoints);
        if (!BlockLayout.Fits(table, blocks))
            return null;
        string idName = options.IdColumn is [_, ..] name ? name : "id";
        var file = new CurveTable(table, options, second ?? new FeaturesFile(blocks.AsTable(idName), options));
        return new(file, BlockLayout.Read(file, blocks, blocks.Ids(idName)), CurveFileLayout.Transposed, "a block a curve", table.Notes);
    }

    private static Reading ReadTable(string path, CurveFileOptions options, FeaturesFile? second)
    {
        TextSource source = Unpack(path, options);
        if (TryReadBlocks(source, options, second) is { } blocks)
            return blocks;
        var file = new CurveTable(BareTables.AsData(Open(source, options), second), options, second);
        CurveFileLayout layout = options.Layout ?? LayoutGuess.Layout(file);
        (string name, FileCurves curves) = layout switch
        {
            CurveFileLayout.Wide => ("wide layout", WideLayout.Read(file)),
            CurveFileLayout.LongForm => ("long layout", LongLayout.Read(file)),
            _ => ("transposed layout", TransposedLayout.Read(file)),
        };
        return new(file, curves, layout, name, file.Table.Notes);
    }

    private static Reading ReadSamples(FileList list, CurveFileOptions options, FeaturesFile? second)
    {
        if (options.Layout is not (null or CurveFileLayout.Transposed))
            throw new FormatException(
                $"{list.Name}: each of several files must hold one curve in columns, so CurveFileOptions.Layout cannot be wide or long. "
                    + "Join such tables into one file."
            );
        options.Layout = CurveFileLayout.Transposed;
        var samples = new SampleFiles(list, path =>
        {
            CurveFileOptions own = options.Copy();
            DelimitedTable table = Open(Unpack(path, own), own);
            return new CurveTable(table is { Form: not null, Header.Length: 1 } ? table.As(BareForm.Columns) : table, own, second);
        });
        FileCurves curves = samples.Gather();

        // The layout went without saying, and would not suit one table.
        samples.First.Options.Layout = null;
        return new(samples.First, curves, CurveFileLayout.Transposed, "a file a curve", samples.Notes);
    }

    private static string Describe(string name, Reading reading)
    {
        (CurveTable file, FileCurves curves) = (reading.File, reading.Curves);
        DelimitedTable table = file.Table;
        string ids = file.IdColumn is { } id && !HeaderName.Same(table.Header[id], "id") ? $", ids from column {table.Name(id)}" : "";
        string texts = file.Options.TextColumns.Count > 0 ? $", text {CellText.QuoteAll(file.Options.TextColumns)}" : "";
        string order = file.Second is { IsMatchedByRow: true } ? " matched by row order" : "";
        return $"Read {name}: {CellText.Counted(curves.Count, "curve")} {curves.Extent}, {file.Attributes}{order}{texts}{ids}; "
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
        Require(options.FeaturesPath is not "", nameof(options.FeaturesPath), "the path of a file");
        Require(
            options.FeatureNames?.CountBy(name => name).All(name => name.Value == 1) != false,
            nameof(options.FeatureNames),
            "free of repeats"
        );
    }

    private sealed record Reading(CurveTable File, FileCurves Curves, CurveFileLayout Layout, string LayoutName, IEnumerable<string> Notes);
}
