using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>
/// How a file was read. It travels as JSON in an annotation of the id column, and so in the schema that is saved with a model.
/// The next file may be of another make, so each part is used only where that file bears it out.
/// </summary>
internal sealed record FileMemory
{
    /// <summary>The options that found the table. They apply to a file that shows the same <see cref="Landmarks"/> under them.</summary>
    public Framing Framing { get; set; } = new();

    public string[] Landmarks { get; set; } = [];

    public BareForm? Form { get; set; }

    public string? Sheet { get; set; }

    public string? FeaturesSheet { get; set; }

    public bool HadFeaturesFile { get; set; }

    /// <summary>Whether its runs lay in blocks, so that a file of one such block is a run too.</summary>
    public bool? HadBlocks { get; set; }

    /// <summary>For a file that is not UTF-8.</summary>
    public string? Encoding { get; set; }

    /// <summary>By separator, for a file whose own numbers leave the mark open.</summary>
    public Dictionary<char, char> DecimalMarks { get; set; } = [];

    /// <summary>For a file whose own dates leave it open.</summary>
    public DateOrder? DateOrder { get; set; }

    public string[] MissingValues { get; set; } = [];

    public string[] IgnoreColumns { get; set; } = [];

    public string? IdColumn { get; set; }

    public string[] PointColumns { get; set; } = [];

    public string? ValueColumn { get; set; }

    public string? CurvePrefix { get; set; }

    public FileAxis[] Points { get; set; } = [];

    public string? ValueTitle { get; set; }

    public Dictionary<string, TimeFormat> DateFeatures { get; set; } = [];

    /// <summary>The outputs, where the file named them.</summary>
    public ChannelMemory[]? Channels { get; set; }

    public static FileMemory? Of(DataViewSchema? schema) =>
        Parse(schema?.Select(column => column.Text(ColumnAnnotations.CurveFile)).LastOrDefault(text => text is not null));

    public static FileMemory? Parse(string? json)
    {
        try
        {
            return json is null ? null : JsonSerializer.Deserialize(json, FileMemoryJson.Default.FileMemory);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("The schema's record of how its file was read is damaged. Train the model again.", error);
        }
    }

    /// <summary>What a file to score lacks, such as the axes in a file of features, it takes from the model.</summary>
    public static FileMemory Record(CurveTable file, FileCurves curves)
    {
        CurveFileOptions options = file.Options;
        FileMemory? model = options.Memory;
        DelimitedTable[] tables = file.Second is { } second ? [file.Table, second.Table] : [file.Table];
        Dictionary<string, TimeFormat> dates = file.Attributes.DateFeatures;
        FileAxis[] axes =
        [
            .. curves.Axes.Select((axis, d) => axis with { Title = BestTitle(axis.Title, model?.Points.ElementAtOrDefault(d)?.Title) }),
        ];
        ChannelMemory[] channels =
        [
            .. curves.Channels.Select(channel => ChannelMemory.Of(channel, model?.Channel(channel.Name))).UnionBy(
                model?.Channels ?? [],
                channel => channel.Name
            ),
        ];
        var memory = new FileMemory
        {
            Framing = Framing.Of(options),
            Landmarks = file.Table.Landmarks,
            Form = file.Table.Form,
            Sheet = file.Table.Source.Sheet,
            FeaturesSheet = file.Second?.Table.Source.Sheet,
            HadFeaturesFile = file.Second is not null,
            HadBlocks = file.Second is not null && options.FeaturesPath is null ? true : null,
            Encoding = options.Encoding,
            DecimalMarks = tables
                .Where(table => table.Source.Form is null && table.Numbers.IsSettled)
                .DistinctBy(table => table.Dialect.Separator)
                .ToDictionary(table => table.Dialect.Separator, table => table.Numbers.Mark),
            DateOrder = axes.Select(axis => axis.Times)
                .Concat(dates.Values)
                .Select(times => times?.Order)
                .FirstOrDefault(order => order is not null),
            MissingValues = [.. options.MissingValues],
            IgnoreColumns = [.. options.IgnoreColumns, .. new[] { options.DeviationColumn }.OfType<string>()],
            IdColumn = options.IdColumn,
            PointColumns = [.. options.PointColumns],
            ValueColumn = options.ValueColumn,
            CurvePrefix = options.CurvePrefix,
            Points = axes.Length > 0 ? axes : model?.Points ?? [],
            ValueTitle = BestTitle(curves.ValueTitle, model?.ValueTitle),
            DateFeatures = dates,
            Channels = channels.Length > 0 ? channels : null,
        };
        return channels is [var only] ? memory.For(only.Name) with { Channels = channels } : memory;
    }

    public static string? BestTitle(string? own, string? trained) => own is null or "t" or "y" ? trained ?? own : own;

    public ChannelMemory? Channel(string name) => Channels?.FirstOrDefault(channel => channel.Name == name);

    /// <summary>As if the file had held this output alone.</summary>
    public FileMemory For(string name) =>
        Channel(name) is { } channel
            ? this with { Channels = null, Points = channel.Points, ValueTitle = channel.ValueTitle }
            : this with { Channels = null, ValueTitle = name };

    /// <summary>Refuses points of another kind than the model's, and gives a note for each axis in another unit.</summary>
    public IEnumerable<string> CheckAxes(FileAxis[] axes, string source)
    {
        foreach ((FileAxis axis, FileAxis trained) in axes.Zip(Points))
        {
            if (axis.Kind() != trained.Kind())
                throw new FormatException(
                    $"{source}: the points are {axis.Kind()}, but the model was trained on {trained.Kind()}. Write them as in training."
                );
            if (axis.DiffersInUnit(trained))
                yield return $"The points are {CellText.Quote(axis.Title)}, but the model was trained on "
                    + $"{CellText.Quote(trained.Title)}. They were not converted.";
            if (axis.Times?.DiffersInZone(trained.Times) == true)
                yield return "Only one of this file and the training file gives its times a zone. The other's were read as UTC.";
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, FileMemoryJson.Default.FileMemory);

    /// <summary>Opens a table with the remembered framing if it fits, and then adds that to the options.</summary>
    public DelimitedTable Open(TextSource source, CurveFileOptions options)
    {
        if (Framing == new Framing() || TryFramed(source, options) is not { } table)
            return new DelimitedTable(source, options);
        Framing.AddTo(options);
        return table;
    }

    /// <summary>Gives their old roles to the columns that this table has too, where the options do not say otherwise.</summary>
    public void NameColumns(ColumnPool columns, CurveFileOptions options)
    {
        bool Has(string? name) => name is { Length: > 0 } && columns.Find(name) is not null;

        foreach (string name in IgnoreColumns.Where(name => name != options.ValueColumn))
            columns.Drop(name);
        if (Has(IdColumn))
            options.IdColumn ??= IdColumn;
        if (CurvePrefix is "" || (CurvePrefix is not null && PointLabel.FindIn(columns.Table, columns.Free, CurvePrefix).Count > 0))
            options.CurvePrefix ??= CurvePrefix;

        // In a wide table, a column of that name is something else.
        if (options.Layout is null && PointLabel.FindIn(columns.Table, columns.Free, options.CurvePrefix).Count > 1)
            return;
        if (options.PointColumns.Count == 0 && PointColumns.All(Has))
            options.PointColumns = PointColumns;
        if (Has(ValueColumn))
            options.ValueColumn ??= ValueColumn;
    }

    private DelimitedTable? TryFramed(TextSource source, CurveFileOptions options)
    {
        CurveFileOptions framed = options.Copy();
        Framing.AddTo(framed);
        try
        {
            var table = new DelimitedTable(source, framed);

            // With no header, nothing but its width tells a table of features from the training file.
            bool isFeatures =
                Framing.HeaderRows == 0
                && options.NeedsFeaturesInTable
                && HadBlocks is null
                && (Form != BareForm.Measurements || table.Header.Length != options.FeatureNames?.Count + 2);
            return table.Landmarks.SequenceEqual(Landmarks) && !isFeatures ? table : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(FileMemory))]
internal sealed partial class FileMemoryJson : JsonSerializerContext;
