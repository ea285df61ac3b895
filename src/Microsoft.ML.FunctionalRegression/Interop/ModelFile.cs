using System.IO.Compression;
using System.Reflection;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Interop;

/// <summary>Puts a transformer's <see cref="ModelEnvelope"/> into ML.NET's .zip, and takes it out again.</summary>
internal static class ModelFile<T>
    where T : ISavedTransformer<T>
{
    private const string EntryName = "Fields.bin";

    // The envelope carries the format version, so ML.NET's own never moves.
    private const uint HeaderVersion = 0x00010001;

    // With no version in the assembly's name, any later release can load the file.
    private static VersionInfo Header =>
        new("FUNC REG", HeaderVersion, HeaderVersion, HeaderVersion, typeof(T).Assembly.GetName().Name, T.Signature);

    public static void Save(ModelSaveContext context, Action<ModelWriter> writeFields)
    {
        ArgumentNullException.ThrowIfNull(context);
        context.SetVersionInfo(Header);
        context.SaveBinaryStream(EntryName, entry => ModelEnvelope.Write(entry.BaseStream, writeFields));
    }

    /// <summary>ML.NET calls this by name, and wraps what it throws: the cause is the base exception.</summary>
    public static T Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Header);
        try
        {
            if (ZipCheck.FindAltered(OtherEntries(context)) is { } damage)
                throw ModelReader.Damaged(T.Description, damage);
            T? loaded = default;
            context.TryLoadBinaryStream(EntryName, entry => loaded = ModelEnvelope.Read(entry.BaseStream, T.Description, T.Read));
            return loaded is null
                ? throw ModelReader.Damaged(T.Description, $"the .zip lacks its {EntryName}")
                : loaded.WarningThrough(new CatalogEnvironment(environment).WarningsOf(typeof(T).Name));
        }
        catch (InvalidDataException error)
        {
            // Marked as ML.NET's own, it arrives as an InvalidOperationException, like any other bad model.
            environment.Process(error);
            throw;
        }
    }

    /// <summary>
    /// The entries that no envelope protects, such as the schema and ML.NET's own steps. ML.NET keeps its archive private, so under a
    /// version that holds it otherwise there are none.
    /// </summary>
    private static IEnumerable<ZipArchiveEntry> OtherEntries(ModelLoadContext context)
    {
        static object? Field(object? owner, string name) =>
            owner?.GetType().GetField(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)?.GetValue(owner);
        return (Field(Field(context, "Repository"), "_archive") as ZipArchive)?.Entries.Where(entry =>
                !entry.FullName.EndsWith(EntryName, StringComparison.Ordinal)
            )
            ?? [];
    }
}
