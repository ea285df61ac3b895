using System.IO.Enumeration;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>
/// A file that is replaced in one step, so a run that fails or is killed leaves the old one whole. Devices and pipes are
/// written to, never replaced.
/// </summary>
internal sealed class OutputFile
{
    private const int MostLinks = 40;

    private readonly string _target;
    private readonly string _draft;
    private readonly bool _isDevice;
    private readonly Stream? _standardOutput;
    private readonly CancellationToken _cancellation;

    public OutputFile(string path, IEnumerable<string> inputs, Stream standardOutput, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new UsageException($"the output '{path}' must name a file, not a folder.");
        Name = path;
        _cancellation = cancellation;

        string? device = LinksFrom(Path.GetFullPath(path)).FirstOrDefault(IsDevice);
        _isDevice = device is not null;

        // Opened anew, standard output would lose its place in a file that the shell appends to.
        _standardOutput = device is "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" ? standardOutput : null;
        _target = _isDevice ? path : Resolve(Path.GetFullPath(path));
        _draft = Path.Join(Path.GetDirectoryName(_target), $".funcreg-{Guid.NewGuid():N}.tmp");
        if (_isDevice)
            return;

        if (inputs.FirstOrDefault(IsOrHoldsTarget) is { } same)
            throw new UsageException($"the output {path} is read as the input {same}, and would be lost. Choose another name.");
        try
        {
            File.Create(_draft, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"cannot write {path}: its folder {(error is DirectoryNotFoundException ? "does not exist" : "cannot be written to")}."
            );
        }

        // Windows replaces no file that another program has open, as a spreadsheet has.
        if (OperatingSystem.IsWindows() && File.Exists(_target))
        {
            try
            {
                File.Open(_target, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new IOException($"{CannotReplace} Close it, or choose another name.");
            }
        }
    }

    public string Name { get; }

    /// <summary>The full path of the file that writing replaces, or null for a device.</summary>
    public string? Replaced => _isDevice ? null : _target;

    private string CannotReplace => $"cannot replace {Name}: another program has it open, or it is protected.";

    public void Write(Action<Stream> write)
    {
        if (_standardOutput is not null)
        {
            write(_standardOutput);
            return;
        }

        using FileStream? inPlace = OpenDeviceOrPipe();
        if (inPlace is not null)
            write(inPlace);
        else
            Replace(write);
    }

    private static bool IsDevice(string fullPath) =>
        fullPath.StartsWith(@"\\.\", StringComparison.Ordinal) || Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd" or "/proc/self/fd";

    private static IEnumerable<string> LinksFrom(string fullPath)
    {
        for (int links = 0; links < MostLinks; links++)
        {
            yield return fullPath;
            if (new FileInfo(fullPath).LinkTarget is not { } target)
                yield break;
            fullPath = Path.GetFullPath(target, Path.GetDirectoryName(fullPath)!);
        }
    }

    /// <summary>An input may be a folder or a pattern. A model or a page that was saved among its files is not one of them.</summary>
    private bool IsOrHoldsTarget(string input)
    {
        if (string.IsNullOrWhiteSpace(input) || !File.Exists(_target))
            return false;
        bool ignoreCase = !OperatingSystem.IsLinux();
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(input));
        bool Is(string? path) => Resolve(full).Equals(path, ignoreCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);
        if (File.Exists(input))
            return Is(_target);
        if (Path.GetExtension(_target) is ".zip" or ".html" or ".onnx")
            return false;
        return Directory.Exists(input)
            ? Is(Path.GetDirectoryName(_target))
            : FileSystemName.MatchesSimpleExpression(full.Replace('\\', '/'), Path.GetFullPath(Name).Replace('\\', '/'), ignoreCase);
    }

    /// <summary>Null for an ordinary file. A named pipe looks like an empty file until it is open, when it cannot seek.</summary>
    private FileStream? OpenDeviceOrPipe()
    {
        if (!_isDevice && new FileInfo(_target) is not { Exists: true, Length: 0, IsReadOnly: false })
            return null;
        var stream = new FileStream(_target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek)
            return stream;
        if (_isDevice)
        {
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private void Replace(Action<Stream> write)
    {
        // After Ctrl-C the process may be ended before the writer notices.
        using CancellationTokenRegistration tidy = _cancellation.Register(() => File.Delete(_draft));
        try
        {
            using (var draft = new FileStream(_draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(_target))
                    File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(_target));
                write(draft);
                draft.Flush(flushToDisk: true);
            }

            _cancellation.ThrowIfCancellationRequested();
            MoveDraftIn();
        }
        finally
        {
            File.Delete(_draft);
        }
    }

    /// <summary>If the file was opened while the work ran, the result is kept beside it.</summary>
    private void MoveDraftIn()
    {
        try
        {
            File.Move(_draft, _target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string beside = Enumerable
                .Range(1, int.MaxValue)
                .Select(number => Path.ChangeExtension(_target, $"{number}{Path.GetExtension(_target)}"))
                .First(path => !Path.Exists(path));
            File.Move(_draft, beside);
            throw new IOException($"{CannotReplace} The result is in {beside}.");
        }
    }

    /// <summary>Follows links, in folders too, so that two names of one file compare equal and a link stays a link.</summary>
    private static string Resolve(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
            return path;
        var entry = new FileInfo(Path.Join(Resolve(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null
            ? entry.FullName
            : Resolve(Path.TrimEndingDirectorySeparator(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName));
    }
}
