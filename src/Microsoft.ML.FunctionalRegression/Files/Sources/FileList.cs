using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>The files that some paths, folders and patterns stand for.</summary>
internal sealed partial class FileList
{
    private static readonly EnumerationOptions Visible = new() { MatchType = MatchType.Simple };

    private readonly List<string> _notes = [];
    private Func<string, string?> _idOfStem = stem => stem;

    /// <param name="paths">Files, folders, or patterns with *, ? and ** for folders to any depth.</param>
    /// <param name="sampleSheet">A file that may lie among the others, but is not one of them.</param>
    public FileList(IReadOnlyList<string> paths, string? sampleSheet)
    {
        Name = paths is [var only] ? only : $"{paths[0]} to {paths[^1]}";
        IsOneTable = paths is [var path] && !Directory.Exists(path) && !IsPattern(path);
        string? sheet = sampleSheet is null || IsOneTable ? null : Path.GetFullPath(sampleSheet);
        Files = [.. paths.SelectMany(given => Expand(given, file => Path.GetFullPath(file) != sheet)).DistinctBy(Path.GetFullPath)];
        if (Files.Length > FileLimits.SampleFiles)
            throw new FormatException($"{Name}: {Files.Length} files are more than the limit of {FileLimits.SampleFiles}.");
        if (Files.Length == 0)
            throw new IOException($"{Name}: there are no files of curves here.");
    }

    /// <summary>What messages call them all.</summary>
    public string Name { get; }

    /// <summary>Whether one file was named. Otherwise each file is a curve.</summary>
    public bool IsOneTable { get; }

    public string[] Files { get; private set; }

    public IReadOnlyList<string> Notes => _notes;

    /// <summary>A file's name without its folder and its endings.</summary>
    public static string Stem(string path) => Ending().Replace(path[(path.AsSpan().LastIndexOfAny('/', '\\') + 1)..], "");

    /// <summary>
    /// The ways to give each file a name of its own, the plainest first: its own, its folder's where the files are all named alike, the
    /// first folder in which the paths differ, and all of the path that differs.
    /// </summary>
    public string[][] Namings()
    {
        string[][] paths =
        [
            .. Files.Select(file => (string[])[.. Folders(file), .. _idOfStem(Stem(file)) is { } id ? [id] : Array.Empty<string>()]),
        ];
        int shortest = paths.Min(path => path.Length);
        int Shared(Func<string[], int, string> part, int most) =>
            Enumerable.Range(0, most).TakeWhile(i => paths.All(path => part(path, i) == part(paths[0], i))).Count();
        int start = Shared((path, i) => path[i], shortest - 1),
            end = Shared((path, i) => path[^(i + 1)], shortest - 1 - start);
        Func<string[], string>[] ways =
        [
            path => path[^1],
            path => path[end > 0 ? ^2 : ^1],
            path => path[start],
            path => string.Join('/', path[start..^end]),
        ];
        string[][] namings = [.. ways.Select(way => paths.Select(way).ToArray())];
        if (Array.FindAll(namings, ids => ids.Distinct().Count() == ids.Length) is [_, ..] distinct)
            return distinct;
        string[] same = [.. Files.Zip(namings[^1]).GroupBy(file => file.Second, file => file.First).First(id => id.Count() > 1)];
        throw new FormatException($"{same[0]} and {same[1]} would give their curves one name. Rename one.");
    }

    /// <summary>Some of the files.</summary>
    /// <param name="files">Which.</param>
    /// <param name="idOfStem">The part of a file's name that names its curve, or null if only its folders do.</param>
    public FileList Only(IEnumerable<string> files, Func<string, string?> idOfStem)
    {
        var some = (FileList)MemberwiseClone();
        (some.Files, some._idOfStem) = ([.. files], idOfStem);
        return some;
    }

    public static string[] Folders(string file) => Path.GetFullPath(file).Split(Path.DirectorySeparatorChar)[..^1];

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    private static IEnumerable<string> Matches(string pattern, bool folders)
    {
        if (!IsPattern(pattern))
            return pattern.Length == 0 || (folders ? Directory.Exists(pattern) : File.Exists(pattern)) ? [pattern] : [];
        IEnumerable<string> parents = Matches(Path.GetDirectoryName(pattern) ?? "", folders: true);
        string name = Path.GetFileName(pattern);
        if (name == "**")
            parents = parents.SelectMany(AndBelow);
        return name == "**" && folders ? parents : parents.SelectMany(parent => Inside(parent, name, folders));
    }

    private static IEnumerable<string> Inside(string folder, string pattern, bool folders) =>
        new DirectoryInfo(folder.Length == 0 ? "." : folder)
            .EnumerateFileSystemInfos(pattern, Visible)
            .Where(entry => entry is DirectoryInfo == folders)
            .Select(entry => Path.Join(folder, entry.Name));

    // A link is not searched further, since it may lead back.
    private static IEnumerable<string> AndBelow(string folder) =>
        Inside(folder, "*", folders: true)
            .SelectMany(inner => new DirectoryInfo(inner).LinkTarget is null ? AndBelow(inner) : [inner])
            .Prepend(folder);

    [GeneratedRegex(@"(?<=.)(\.[A-Za-z][A-Za-z0-9]*)?(\.gz)?$")]
    private static partial Regex Ending();

    private IEnumerable<string> Expand(string path, Func<string, bool> isWanted)
    {
        bool isFolder = Directory.Exists(path);
        if (!isFolder && !IsPattern(path))
            return isWanted(path) ? [path] : [];

        // Excel keeps a lock file, ~$name, beside an open workbook.
        string[] files =
        [
            .. Matches(isFolder ? Path.Join(path, "*") : path, folders: false)
                .Where(file => isWanted(file) && !Path.GetFileName(file).StartsWith("~$", StringComparison.Ordinal)),
        ];
        files = [.. new NameOrder(files).Sort(files)];
        if (files.DistinctBy(file => Folders(file).Length).Count() > 1)
            _notes.Add($"In {path}, ** matched folders at several depths. For one depth, write * for each folder.");
        return isFolder && files.Length > 0 ? OfCommonestKind(files) : files;
    }

    private IEnumerable<string> OfCommonestKind(string[] files)
    {
        static string Kind(string file) => Ending().Match(Path.GetFileName(file)).Groups[1].Value.ToUpperInvariant();
        string kind = files.CountBy(Kind).MaxBy(alike => alike.Value).Key;
        string[] others = [.. files.Where(file => Kind(file) != kind).Select(file => Path.GetFileName(file))];
        if (others.Length > 0)
            _notes.Add(
                $"Skipped {CellText.QuoteAll(others)}, as most files end otherwise. To choose, give a pattern such as folder/*.txt."
            );
        return files.Where(file => Kind(file) == kind);
    }
}
