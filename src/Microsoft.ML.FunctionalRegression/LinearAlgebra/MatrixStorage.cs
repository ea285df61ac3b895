using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Managed arrays laid out for the processor. Both measures here affect speed only.</summary>
internal static unsafe class MatrixStorage
{
    private const int CacheLineDoubles = 8;
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    private static readonly delegate* unmanaged<nuint, nuint, int, int> Advise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? (delegate* unmanaged<nuint, nuint, int, int>)address
            : null;

    public static long MaximumLength => Array.MaxLength - CacheLineDoubles;

    /// <returns>An array, and the index in it at which a cache line starts.</returns>
    public static (double[] Data, int Start) Allocate(int length, bool zeroed)
    {
        double[] data = GC.AllocateUninitializedArray<double>(length + CacheLineDoubles);

        // Large arrays stay where they are allocated. If a small one moves, it is merely read unaligned.
        var first = (nuint)Unsafe.AsPointer(ref data[0]);
        long bytes = (long)length * sizeof(double);
        if (Advise is not null && bytes >= 2 * HugePageBytes)
        {
            // First touching memory in 4 KB pages costs as much as hundreds of operations on each number.
            nuint aligned = (first + HugePageBytes - 1) & ~(nuint)(HugePageBytes - 1);
            _ = Advise(aligned, (first + (nuint)bytes - aligned) & ~(nuint)(HugePageBytes - 1), AdviseHugePages);
        }

        if (zeroed)
            Array.Clear(data);
        return (data, (int)((0 - first) % (CacheLineDoubles * sizeof(double)) / sizeof(double)));
    }
}
