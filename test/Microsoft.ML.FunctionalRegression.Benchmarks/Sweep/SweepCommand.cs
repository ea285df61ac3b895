namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>
/// sweep [cases] [cliffs] [invariance] [structure] [--seed=S] [--every=K | --only=N,…] [--threads=T] [--keep=FOLDER] [--log]
/// </summary>
internal static class SweepCommand
{
    private static readonly Dictionary<string, Func<SweepOptions, IEnumerable<string>>> Parts = new()
    {
        ["cases"] = CaseSweep.Run,
        ["cliffs"] = CliffSweep.Run,
        ["invariance"] = InvarianceSweep.Run,
        ["structure"] = StructureSweep.Run,
    };

    public static int Run(string[] arguments)
    {
        string[] names = [.. arguments.Where(argument => !argument.StartsWith("--", StringComparison.Ordinal))];
        if (names.Except(Parts.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"The sweep has no part '{unknown}'. Name any of {string.Join(", ", Parts.Keys)}, or none for all.");
            return 2;
        }

        var options = new SweepOptions(arguments);
        string[] broken = [.. (names.Length > 0 ? names : [.. Parts.Keys]).SelectMany(name => Parts[name](options))];
        foreach (string rule in broken)
            Console.Error.WriteLine($"It does not hold that {rule}.");
        return broken.Length == 0 ? 0 : 1;
    }
}
