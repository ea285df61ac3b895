using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Files of one run each, in which an output is a column; or of one curve each, whose paths name the output.</summary>
internal static class FolderChannels
{
    public static Reading Read(FileList list, CurveFileOptions options)
    {
        if (options.Outputs.Count == 0)
            return LayoutReader.ReadSamples(list, options.Copy());

        // A folder that all the files are in says nothing of any.
        HashSet<string> common = [.. FileList.Folders(list.Files[0])];
        Array.ForEach(list.Files, file => common.IntersectWith(FileList.Folders(file)));
        string? NamedByPath(string file) =>
            FileList.Folders(file).Except(common).Append(FileList.Stem(file))
                .Select(part => ChannelNames.Match(options, part))
                .LastOrDefault(name => name is not null)
            ?? ChannelNames.In(FileList.Stem(file), options.Outputs);

        ILookup<string?, string> byPath = list.Files.ToLookup(NamedByPath);
        ILookup<string, string> byColumn = byPath[null]
            .SelectMany(file => ColumnsOf(file, options).Select(name => (name, file)))
            .ToLookup(found => found.name, found => found.file);

        Reading? ReadOutput(string name)
        {
            string? IdIn(string stem) => ChannelNames.Match(options, stem) == name ? null : ChannelNames.Beside(stem, name) ?? stem;

            CurveFileOptions own = options.Copy();
            if (byPath.Contains(name))
                return LayoutReader.ReadSamples(list.Only(byPath[name], IdIn), own);
            own.ValueColumn = name;
            return byColumn.Contains(name) ? LayoutReader.ReadSamples(list.Only(byColumn[name], stem => stem), own) : null;
        }

        (string, Reading)[] parts =
        [
            .. from name in options.Outputs let read = ReadOutput(name) where read is not null select (name, read),
        ];
        if (parts.Length == 0)
            return LayoutReader.ReadSamples(list, options.Copy());
        Reading joined = SeparateChannels.Join(parts, options);
        string[] unused = [.. byPath[null].Except(byColumn.SelectMany(files => files))];
        return unused.Length == 0
            ? joined
            : joined with { Notes = [.. joined.Notes, $"Skipped {CellText.List(unused)}, with none of the outputs."] };
    }

    private static IEnumerable<string> ColumnsOf(string file, CurveFileOptions options)
    {
        var columns = new ColumnPool(LayoutReader.Open(LayoutReader.Unpack(file, options), options.Copy()));
        return options.Outputs.Where(name => columns.FindGiven(name) is not null);
    }
}
