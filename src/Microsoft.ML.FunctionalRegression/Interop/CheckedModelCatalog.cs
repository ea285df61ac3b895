using System.IO.Compression;

namespace Microsoft.ML;

/// <summary>Adds to <see cref="MLContext.Model"/> a way to load a model that checks the whole file first.</summary>
public static class CheckedModelCatalog
{
    /// <summary>
    /// Loads a model as <c>ml.Model.Load</c> does, once every entry of its .zip has passed its checksum. <c>Load</c> itself parses the
    /// saved schema unchecked, and a damaged one can keep it from ever returning.
    /// </summary>
    /// <param name="catalog">The <see cref="MLContext.Model"/> catalog.</param>
    /// <param name="path">The model's file.</param>
    /// <param name="inputSchema">The schema that was saved with the model, or <see langword="null"/> if none was.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or is no .zip.</exception>
    public static ITransformer LoadChecked(this ModelOperationsCatalog catalog, string path, out DataViewSchema? inputSchema)
    {
        using FileStream file = File.OpenRead(path);
        return Load(catalog, file, $"model {path}", out inputSchema);
    }

    /// <inheritdoc cref="LoadChecked(ModelOperationsCatalog, string, out DataViewSchema)"/>
    /// <param name="catalog">The <see cref="MLContext.Model"/> catalog.</param>
    /// <param name="stream">The model's bytes.</param>
    /// <param name="inputSchema">The schema that was saved with the model, or <see langword="null"/> if none was.</param>
    public static ITransformer LoadChecked(this ModelOperationsCatalog catalog, Stream stream, out DataViewSchema? inputSchema) =>
        Load(catalog, stream, "model", out inputSchema);

    private static ITransformer Load(ModelOperationsCatalog catalog, Stream stream, string name, out DataViewSchema? inputSchema)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(stream);

        // A pipe can be read only once.
        using var copy = new MemoryStream();
        if (!stream.CanSeek)
            stream.CopyTo(copy);
        Stream file = stream.CanSeek ? stream : copy;
        if (FindDamage(file) is { } damage)
            throw ModelReader.Damaged(name, damage);
        file.Position = 0;
        return catalog.Load(file, out inputSchema);
    }

    private static string? FindDamage(Stream file)
    {
        try
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            return ZipCheck.FindRenamed(zip, file) ?? ZipCheck.FindAltered(zip.Entries);
        }
        catch (InvalidDataException)
        {
            return "it is cut short, or is not a .zip";
        }
    }
}
