namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>The whole numbers from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct Interval(int Start, int End)
{
    public int Length => End - Start;

    public static int CountOf(int total, int size) => (total + size - 1) / size;

    /// <summary>One of the consecutive chunks of the given size that cover a total.</summary>
    public static Interval Chunk(int index, int size, int total) => new(index * size, Math.Min(total, (index + 1) * size));

    public static IEnumerable<Interval> Chunks(int total, int size) =>
        Enumerable.Range(0, CountOf(total, size)).Select(index => Chunk(index, size, total));

    /// <summary>The stretches over which a label stays the same.</summary>
    public static Interval[] RunsOf(int[] labels)
    {
        int[] starts = [.. Enumerable.Range(0, labels.Length).Where(i => i == 0 || labels[i] != labels[i - 1]), labels.Length];
        return [.. starts.Zip(starts.Skip(1), (start, end) => new Interval(start, end))];
    }

    /// <summary>Consecutive intervals from 0 on.</summary>
    public static Interval[] EndingAt(int[] ends) => [.. ends.Select((end, i) => new Interval(i == 0 ? 0 : ends[i - 1], end))];

    public int[] ToArray() => [.. Enumerable.Range(Start, Length)];
}
