namespace Microsoft.ML.FunctionalRegression.Tests;

internal static class TestPaths
{
    public static string Repository { get; } = FindRepository();

    public static string Fixture(string relative) =>
        Path.Combine(Repository, "test", "Microsoft.ML.FunctionalRegression.Tests", "Fixtures", relative);

    /// <summary>Other people's data, kept beside the repository. Skips the calling [SkippableFact] where it is absent.</summary>
    public static string Shared(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(Repository, "..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"Third-party data is absent: ../shared/{relative}");
        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Microsoft.ML.FunctionalRegression.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the repository.");
        return folder.FullName;
    }
}
