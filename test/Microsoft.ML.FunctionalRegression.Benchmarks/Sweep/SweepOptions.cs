using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

/// <summary>Which cases a sweep runs, and how.</summary>
internal sealed class SweepOptions(string[] arguments)
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public int Seed => NumberOf("--seed=") ?? 1;

    public Action<string>? Log => arguments.Contains("--log") ? Console.WriteLine : null;

    /// <summary>Those that --only lists, or else one in every --every.</summary>
    public int[] Among(int count) =>
        ValueOf("--only=") is { } list
            ? [.. list.Split(',').Select(text => int.Parse(text, CultureInfo.InvariantCulture))]
            : [.. Enumerable.Range(0, count).Where(number => number % (NumberOf("--every=") ?? 1) == 0)];

    public T[] Map<TCase, T>(TCase[] cases, Func<TCase, T> measure) =>
        [
            .. Partitioner
                .Create((IEnumerable<TCase>)cases, EnumerablePartitionerOptions.NoBuffering)
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(NumberOf("--threads=") ?? Environment.ProcessorCount)
                .Select(measure),
        ];

    /// <summary>--keep names a folder that holds results between runs, such as the yardstick's errors.</summary>
    public T Remembered<T>(string name, Func<T> compute)
    {
        if (ValueOf("--keep=") is not { } folder)
            return compute();

        var file = new FileInfo(Path.Combine(folder, name));
        file.Directory!.Create();
        if (!file.Exists)
            File.WriteAllText(file.FullName, JsonSerializer.Serialize(compute(), Json));
        return JsonSerializer.Deserialize<T>(File.ReadAllText(file.FullName), Json)!;
    }

    public int? NumberOf(string flag) => ValueOf(flag) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    public string? ValueOf(string flag) => Array.Find(arguments, text => text.StartsWith(flag, StringComparison.Ordinal))?[flag.Length..];
}
