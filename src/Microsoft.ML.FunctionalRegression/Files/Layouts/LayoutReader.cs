using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Reads one output in any layout. It writes what it recognises into the options that it is given.</summary>
internal static class LayoutReader
{
    public static TextSource Unpack(string path, CurveFileOptions options)
    {
        FileMemory? memory = options.Memory;
        string? sheet = memory is { HadFeaturesFile: true } && options.NeedsFeaturesInTable ? memory.FeaturesSheet : memory?.Sheet;
        return new TextSource(path, options, new SheetChoice(nameof(options.Sheet), options.Sheet, sheet));
    }

    public static DelimitedTable Open(TextSource source, CurveFileOptions options) =>
        options.Memory?.Open(source, options) ?? new DelimitedTable(source, options);

    public static FeaturesFile? OpenSecond(CurveFileOptions options) => options.FeaturesPath is { } path ? new(path, options) : null;

    public static CurveTable OpenTable(TextSource source, CurveFileOptions options, FeaturesFile? second) =>
        new(BareTables.AsData(Open(source, options), second), options, second);

    /// <summary>Null unless the file holds runs in blocks. A second file takes the place of their parameters.</summary>
    public static Reading? TryReadBlocks(TextSource source, CurveFileOptions given, FeaturesFile? second)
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

    public static Reading ReadTable(TextSource source, CurveFileOptions options)
    {
        FeaturesFile? second = OpenSecond(options);
        return TryReadBlocks(source, options, second) ?? ReadTable(OpenTable(source, options, second));
    }

    public static Reading ReadTable(CurveTable file)
    {
        CurveFileLayout layout = file.Options.Layout ?? LayoutGuess.Layout(file);
        (string name, FileCurves curves) = layout switch
        {
            CurveFileLayout.Wide => ("wide layout", WideLayout.Read(file)),
            CurveFileLayout.LongForm => ("long layout", LongLayout.Read(file)),
            _ => ("transposed layout", TransposedLayout.Read(file)),
        };
        return new(file, curves, layout, name, file.Table.Notes);
    }

    public static Reading ReadSamples(FileList list, CurveFileOptions options)
    {
        FeaturesFile? second = OpenSecond(options);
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
}
