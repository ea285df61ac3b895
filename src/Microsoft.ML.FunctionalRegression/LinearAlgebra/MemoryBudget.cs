namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Refuses work that cannot fit before any of it is allocated.</summary>
internal static class MemoryBudget
{
    private const double Gigabyte = 1 << 30;

    /// <summary>The machine's memory, or its container's or the runtime's limit.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static string Describe(double bytes) => FormattableString.Invariant($"{bytes / Gigabyte:0.0#} GB");

    public static void Require(double bytes, string work, string remedy)
    {
        if (bytes > Available)
            throw new InsufficientMemoryException(
                $"{work} needs about {Describe(bytes)} of memory, and this process may use {Describe(Available)}. {remedy}"
            );
    }
}
