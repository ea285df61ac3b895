using System.Collections.Concurrent;
using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Which cases a sweep runs, and how.</summary>
internal sealed class SweepOptions(string[] arguments)
{
    public int Seed => NumberOf("--seed=") ?? 1;

    public Action<string>? Log => arguments.Contains("--log") ? Console.WriteLine : null;

    /// <summary>Those that --only lists, or else one in every --every.</summary>
    public int[] Among(int count) =>
        ValueOf("--only=") is { } list
            ? [.. list.Split(',').Select(text => int.Parse(text, CultureInfo.InvariantCulture))]
            : [.. Enumerable.Range(0, count).Where(number => number % (NumberOf("--every=") ?? 1) == 0)];

    public T[] Map<T>(int[] numbers, Func<int, T> measure) =>
        [
            .. Partitioner
                .Create(numbers, EnumerablePartitionerOptions.NoBuffering)
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(NumberOf("--threads=") ?? Environment.ProcessorCount)
                .Select(measure),
        ];

    /// <summary>The yardstick's errors do not depend on the library, so --keep names a folder that holds them between runs.</summary>
    public double Remembered(string name, Func<double> compute)
    {
        if (ValueOf("--keep=") is not { } folder)
            return compute();

        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, name);
        if (!File.Exists(path))
            File.WriteAllText(path, compute().ToString(CultureInfo.InvariantCulture));
        return double.Parse(File.ReadAllText(path), CultureInfo.InvariantCulture);
    }

    private int? NumberOf(string flag) => ValueOf(flag) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    private string? ValueOf(string flag) => Array.Find(arguments, text => text.StartsWith(flag, StringComparison.Ordinal))?[flag.Length..];
}
