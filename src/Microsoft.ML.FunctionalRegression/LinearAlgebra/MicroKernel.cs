using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>
/// The innermost loops. Each entry is one chain of operations in column order that continues from the destination's value,
/// so a result has the same bits however the work is blocked or shared out, and for one row as for many.
/// </summary>
internal static unsafe class MicroKernel
{
    private const int Block = Matrix.Block;

    /// <summary>
    /// block[i, j] += Σ step(a[i, k], b[j, k]) over the columns k from <paramref name="from"/> up to <paramref name="to"/> of two
    /// strips.
    /// </summary>
    /// <remarks>Meanwhile it draws <paramref name="upcoming"/> into the cache.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Strips<TStep>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        int from,
        int to,
        Span<double> block,
        ReadOnlySpan<double> upcoming = default
    )
        where TStep : IAccumulation =>
        Simd.Run(
            new BlockLoop<TStep>(
                a[(from * Block)..(to * Block)],
                b[(from * Block)..(to * Block)],
                block[..(Block * Block)],
                upcoming.IsEmpty ? a[(from * Block)..] : upcoming
            )
        );

    /// <summary>column[i] += Σ step(strip[i, k], values[k × stride]) over the strip's first <paramref name="depth"/> columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StripAndRow<TStep>(
        ReadOnlySpan<double> strip,
        ReadOnlySpan<double> values,
        int stride,
        int depth,
        Span<double> column
    )
        where TStep : IAccumulation
    {
        if (depth > 0)
            Simd.Run(new ColumnLoop<TStep>(strip[..(depth * Block)], values[..((depth - 1) * stride + 1)], stride, column[..Block]));
    }

    /// <summary>sums[k] += Σ strip[i, k] column[i], over as many of the strip's rows as the column has.</summary>
    public static void AddColumnDots(ReadOnlySpan<double> strip, ReadOnlySpan<double> column, Span<double> sums)
    {
        if (column.Length == Block)
        {
            Simd.Run(new DotLoop(strip[..(sums.Length * Block)], column, sums));
            return;
        }

        for (int k = 0; k < sums.Length; k++)
            sums[k] += TensorPrimitives.Dot(strip.Slice(k * Block, column.Length), column);
    }

    private readonly ref struct BlockLoop<TStep>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> block,
        ReadOnlySpan<double> upcoming
    ) : ISimdLoop
        where TStep : IAccumulation
    {
        private readonly ReadOnlySpan<double> _a = a;
        private readonly ReadOnlySpan<double> _b = b;
        private readonly Span<double> _block = block;
        private readonly ReadOnlySpan<double> _upcoming = upcoming;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void ISimdLoop.Run<TSimd, TVector>()
        {
            int depth = _a.Length / Block;

            // Only ever a hint to the cache, so it does not matter if the address is stale or past the end.
            var upcoming = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(_upcoming));
            for (int column = 0; column < Block; column += TSimd.Width == 8 ? 8 : 4)
            {
                for (int row = 0; row < Block; row += Lanes<TSimd, TVector>.Count)
                {
                    Tile<TSimd, TVector>(
                        ref Unsafe.Add(ref MemoryMarshal.GetReference(_a), row),
                        ref Unsafe.Add(ref MemoryMarshal.GetReference(_b), column),
                        ref _block[column * Block + row],
                        depth,
                        upcoming + column * depth
                    );
                }
            }
        }

        // 24 of AVX-512's 32 registers hold sums; narrower processors hold 12.
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static void Tile<TSimd, TVector>(ref double a, ref double b, ref double c, int depth, double* upcoming)
            where TSimd : ISimd<TVector>
            where TVector : struct
        {
            Lanes<TSimd, TVector> c4 = default,
                c5 = default,
                c6 = default,
                c7 = default;
            var c0 = Lanes<TSimd, TVector>.Load(ref c, 0, TStep.Subtracts);
            var c1 = Lanes<TSimd, TVector>.Load(ref c, Block, TStep.Subtracts);
            var c2 = Lanes<TSimd, TVector>.Load(ref c, 2 * Block, TStep.Subtracts);
            var c3 = Lanes<TSimd, TVector>.Load(ref c, 3 * Block, TStep.Subtracts);
            if (TSimd.Width == 8)
            {
                c4 = Lanes<TSimd, TVector>.Load(ref c, 4 * Block, TStep.Subtracts);
                c5 = Lanes<TSimd, TVector>.Load(ref c, 5 * Block, TStep.Subtracts);
                c6 = Lanes<TSimd, TVector>.Load(ref c, 6 * Block, TStep.Subtracts);
                c7 = Lanes<TSimd, TVector>.Load(ref c, 7 * Block, TStep.Subtracts);
            }

            for (; depth > 0; depth--)
            {
                var column = Lanes<TSimd, TVector>.Load(ref a, 0);
                c0.Step<TStep>(column, b);
                c1.Step<TStep>(column, Unsafe.Add(ref b, 1));
                c2.Step<TStep>(column, Unsafe.Add(ref b, 2));
                c3.Step<TStep>(column, Unsafe.Add(ref b, 3));
                if (TSimd.Width == 8)
                {
                    c4.Step<TStep>(column, Unsafe.Add(ref b, 4));
                    c5.Step<TStep>(column, Unsafe.Add(ref b, 5));
                    c6.Step<TStep>(column, Unsafe.Add(ref b, 6));
                    c7.Step<TStep>(column, Unsafe.Add(ref b, 7));
                }

                if (Sse.IsSupported)
                    Sse.Prefetch1(upcoming);
                upcoming += TSimd.Width == 8 ? 8 : 4;
                a = ref Unsafe.Add(ref a, Block);
                b = ref Unsafe.Add(ref b, Block);
            }

            c0.Store(ref c, 0, TStep.Subtracts);
            c1.Store(ref c, Block, TStep.Subtracts);
            c2.Store(ref c, 2 * Block, TStep.Subtracts);
            c3.Store(ref c, 3 * Block, TStep.Subtracts);
            if (TSimd.Width == 8)
            {
                c4.Store(ref c, 4 * Block, TStep.Subtracts);
                c5.Store(ref c, 5 * Block, TStep.Subtracts);
                c6.Store(ref c, 6 * Block, TStep.Subtracts);
                c7.Store(ref c, 7 * Block, TStep.Subtracts);
            }
        }
    }

    private readonly ref struct ColumnLoop<TStep>(ReadOnlySpan<double> strip, ReadOnlySpan<double> values, int stride, Span<double> column)
        : ISimdLoop
        where TStep : IAccumulation
    {
        private readonly ReadOnlySpan<double> _strip = strip;
        private readonly ReadOnlySpan<double> _values = values;
        private readonly Span<double> _column = column;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void ISimdLoop.Run<TSimd, TVector>()
        {
            ref double entries = ref MemoryMarshal.GetReference(_strip);
            ReadOnlySpan<double> row = _values;
            for (int lane = 0, step = stride; lane < Block; lane += Lanes<TSimd, TVector>.Count)
            {
                var sums = Lanes<TSimd, TVector>.Load(ref _column[lane], 0, TStep.Subtracts);
                for (int k = 0, at = lane; k < row.Length; k += step, at += Block)
                    sums.Step<TStep>(Lanes<TSimd, TVector>.Load(ref entries, at), row[k]);
                sums.Store(ref _column[lane], 0, TStep.Subtracts);
            }
        }
    }

    private readonly ref struct DotLoop(ReadOnlySpan<double> strip, ReadOnlySpan<double> column, Span<double> sums) : ISimdLoop
    {
        private readonly ReadOnlySpan<double> _strip = strip;
        private readonly ReadOnlySpan<double> _column = column;
        private readonly Span<double> _sums = sums;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void ISimdLoop.Run<TSimd, TVector>()
        {
            ref double entries = ref MemoryMarshal.GetReference(_strip);
            ref double factors = ref MemoryMarshal.GetReference(_column);
            Span<double> totals = _sums;
            for (int k = 0; k < totals.Length; k++)
            {
                // Strips are read in order, and this loop is too short for the processor to run far ahead by itself.
                for (int line = 0; Sse.IsSupported && line < Block; line += 8)
                    Sse.Prefetch1((double*)Unsafe.AsPointer(ref entries) + (k + 96) * Block + line);
                Lanes<TSimd, TVector> products = default;
                for (int lane = 0; lane < Block; lane += Lanes<TSimd, TVector>.Count)
                    products.AddProducts(
                        Lanes<TSimd, TVector>.Load(ref entries, k * Block + lane),
                        Lanes<TSimd, TVector>.Load(ref factors, lane)
                    );
                totals[k] += products.Sum();
            }
        }
    }
}
