namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>A flag's list, given with commas, by repeating the flag, or both.</summary>
internal static class CommaList
{
    public static string[] Split(string[]? lists) =>
        [.. (lists ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];
}
