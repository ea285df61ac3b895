using System.Diagnostics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks;

internal static class Timing
{
    public static double PeakGigabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;

    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        T result = work();
        return (result, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>The least time of several runs, since other work on the machine only ever adds to it.</summary>
    public static double Best<T>(int runs, Func<T> work) =>
        Enumerable
            .Range(0, runs)
            .Min(_ =>
            {
                GC.Collect();
                return Once(work).Seconds;
            });
}
