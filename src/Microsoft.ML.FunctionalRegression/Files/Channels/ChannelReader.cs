using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Reads the outputs that the options name or that a file shows. A file with neither is read as one output.</summary>
internal static class ChannelReader
{
    public static Reading Read(FileList list, CurveFileOptions options)
    {
        Reading reading = list.IsOneTable
            ? ReadFile(LayoutReader.Unpack(list.Files[0], options), options)
            : FolderChannels.Read(list, options);
        return options.Outputs.Count > 0 || reading.Curves.Channels.Length > 0 ? Complete(reading, options, list.Name) : reading;
    }

    /// <summary>The forms of a plate reader are looked for only in a file that is not plainly one table.</summary>
    private static Reading ReadFile(TextSource source, CurveFileOptions options)
    {
        Reading? TryPlate() =>
            BannerRow.Merge(source, options) is { } merged ? ReadTable(merged, options.Copy()) : StackedTables.TryRead(source, options);

        Reading reading;
        try
        {
            reading = ReadTable(source, options.Copy());
        }
        catch (FormatException) when (StartsWithShortLine(source))
        {
            if (TryPlate() is { } rescued)
                return rescued;
            throw;
        }

        DelimitedTable table = reading.File.Table;
        bool isPlain = !table.HasBreaks && table.Sample[0].Line <= 2;
        return isPlain || reading.Curves.Channels.Length > 0 ? reading : TryPlate() ?? reading;
    }

    // A title or a row of names is short, and a line that is refused for its length must not be read again.
    private static bool StartsWithShortLine(TextSource source)
    {
        using StreamReader text = source.Open();
        var start = new char[Limits.PointsPerCurve];
        return start.AsSpan(0, text.ReadBlock(start)).ContainsAny('\n', '\r');
    }

    private static Reading ReadTable(TextSource source, CurveFileOptions options)
    {
        if (TryReadBlocks(source, options) is { } blocks)
            return blocks;
        CurveTable file = LayoutReader.OpenTable(source, options, LayoutReader.OpenSecond(options));
        return file.Table.Form is not null ? LayoutReader.ReadTable(file)
            : ChannelColumn.TryRead(file)
                ?? TransposedChannels.TryRead(file)
                ?? LongChannels.TryReadValueColumns(file)
                ?? WideChannels.TryRead(file)
                ?? LayoutReader.ReadTable(file);
    }

    private static Reading? TryReadBlocks(TextSource source, CurveFileOptions options)
    {
        Reading? Read(string? valueColumn)
        {
            CurveFileOptions own = options.Copy();
            own.ValueColumn = valueColumn;
            return LayoutReader.TryReadBlocks(source, own, LayoutReader.OpenSecond(own));
        }

        if (ParameterBlocks.Find(source, options) is not { } blocks)
            return null;
        if (options.Outputs.Count == 0)
            return Read(options.ValueColumn);
        var columns = new ColumnPool(LayoutReader.Open(blocks.Numbers, options.Copy()));
        (string Name, Reading? Read)[] parts =
        [
            .. options.Outputs.Where(name => columns.Find(name) is not null).Select(name => (name, Read(name))),
        ];
        return parts is [] ? Read(options.ValueColumn)
            : parts[0].Read is null ? null
            : SeparateChannels.Join([.. parts.Select(part => (part.Name, part.Read!))], options);
    }

    /// <summary>
    /// Adds the scalars of a second file, gives a curve with no name the one that is left, and puts the outputs in order.
    /// </summary>
    private static Reading Complete(Reading reading, CurveFileOptions options, string source)
    {
        FileCurves curves = reading.Curves;
        List<FileChannel> channels = [.. curves.Channels];
        channels.AddRange(
            reading.File.Attributes.Scalars.Select((scalar, i) => FileChannel.Scalar(scalar.Name, record => record.Scalars[i]))
        );
        if (curves.Channels.Length == 0 && curves.HasValues && ChannelNames.LeftForCurve(options, channels) is { } left)
            channels.Add(FileChannel.Of(left, curves, record => record));
        else if (curves is { Channels: [], OwnPointDimension: not null } && channels.Count > 0)
            channels.Add(FileChannel.Of("", curves, record => record) with { HasValues = false });

        if (channels.CountBy(channel => channel.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new FormatException($"{source}: the output {CellText.Quote(twice)} is in both files. Leave one out.");
        if (!options.IsForModel && options.Outputs.Except(channels.Select(channel => channel.Name)).ToArray() is [_, ..] absent)
            throw new FormatException(
                $"{source}: there is no output {CellText.QuoteAll(absent)}, named by CurveFileOptions.Outputs. An output is a series of "
                    + "headers such as lift@0.5, a column, a value of the column 'channel', a table's title or a part of the files' names. "
                    + $"The columns are {CellText.QuoteAll(reading.File.Table.Header)}."
            );
        if (channels.Count == 0)
            return reading;

        List<string> order = [.. options.Outputs];
        FileChannel[] sorted = [.. channels.OrderBy(channel => order.IndexOf(channel.Name))];
        string extent = FileChannel.Describe(sorted.Where(channel => channel.Name.Length > 0));
        return reading with { Curves = curves with { Channels = sorted, Extent = extent } };
    }
}
