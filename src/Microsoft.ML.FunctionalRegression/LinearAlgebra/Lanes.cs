using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>Three vectors down one column of a strip, held in registers.</summary>
internal struct Lanes<TSimd, TVector>
    where TSimd : ISimd<TVector>
    where TVector : struct
{
    public TVector First;
    public TVector Second;
    public TVector Third;

    public static int Count => 3 * TSimd.Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<TSimd, TVector> Load(ref double source, int offset, bool negate = false)
    {
        Lanes<TSimd, TVector> lanes;
        lanes.First = Read(ref source, offset, negate);
        lanes.Second = Read(ref source, offset + TSimd.Width, negate);
        lanes.Third = Read(ref source, offset + 2 * TSimd.Width, negate);
        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(ref double destination, int offset, bool negate = false)
    {
        Write(First, ref destination, offset, negate);
        Write(Second, ref destination, offset + TSimd.Width, negate);
        Write(Third, ref destination, offset + 2 * TSimd.Width, negate);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Step<TStep>(in Lanes<TSimd, TVector> column, double value)
        where TStep : IAccumulation
    {
        TVector repeated = TSimd.Broadcast(value);
        First = TStep.Step<TSimd, TVector>(column.First, repeated, First);
        Second = TStep.Step<TSimd, TVector>(column.Second, repeated, Second);
        Third = TStep.Step<TSimd, TVector>(column.Third, repeated, Third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProducts(in Lanes<TSimd, TVector> left, in Lanes<TSimd, TVector> right)
    {
        First = TSimd.MultiplyAdd(left.First, right.First, First);
        Second = TSimd.MultiplyAdd(left.Second, right.Second, Second);
        Third = TSimd.MultiplyAdd(left.Third, right.Third, Third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Sum() => TSimd.Sum(TSimd.Add(TSimd.Add(First, Second), Third));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Read(ref double source, int offset, bool negate)
    {
        TVector value = Unsafe.ReadUnaligned<TVector>(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref source, offset)));
        return negate ? TSimd.Negate(value) : value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(TVector value, ref double destination, int offset, bool negate) =>
        Unsafe.WriteUnaligned(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref destination, offset)), negate ? TSimd.Negate(value) : value);
}
