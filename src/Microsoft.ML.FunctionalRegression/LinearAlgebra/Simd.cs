using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>The few operations that the inner loops need, so that each loop is written once for every vector width.</summary>
internal interface ISimd<TVector>
    where TVector : struct
{
    static abstract int Width { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Abs(TVector value);

    static abstract TVector Negate(TVector value);

    static abstract double Sum(TVector value);
}

internal readonly struct Simd512 : ISimd<Vector512<double>>
{
    public static int Width => Vector512<double>.Count;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> Add(Vector512<double> left, Vector512<double> right) => left + right;

    public static Vector512<double> Subtract(Vector512<double> left, Vector512<double> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(Vector512<double> left, Vector512<double> right, Vector512<double> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Vector512<double> Abs(Vector512<double> value) => Vector512.Abs(value);

    public static Vector512<double> Negate(Vector512<double> value) => -value;

    public static double Sum(Vector512<double> value) => Vector512.Sum(value);
}

internal readonly struct Simd256 : ISimd<Vector256<double>>
{
    public static int Width => Vector256<double>.Count;

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> Add(Vector256<double> left, Vector256<double> right) => left + right;

    public static Vector256<double> Subtract(Vector256<double> left, Vector256<double> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MultiplyAdd(Vector256<double> left, Vector256<double> right, Vector256<double> addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);

    public static Vector256<double> Abs(Vector256<double> value) => Vector256.Abs(value);

    public static Vector256<double> Negate(Vector256<double> value) => -value;

    public static double Sum(Vector256<double> value) => Vector256.Sum(value);
}

internal readonly struct Simd128 : ISimd<Vector128<double>>
{
    public static int Width => Vector128<double>.Count;

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> Add(Vector128<double> left, Vector128<double> right) => left + right;

    public static Vector128<double> Subtract(Vector128<double> left, Vector128<double> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> MultiplyAdd(Vector128<double> left, Vector128<double> right, Vector128<double> addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);

    public static Vector128<double> Abs(Vector128<double> value) => Vector128.Abs(value);

    public static Vector128<double> Negate(Vector128<double> value) => -value;

    public static double Sum(Vector128<double> value) => Vector128.Sum(value);
}

/// <summary>A loop that can run at any vector width.</summary>
internal interface ISimdLoop
{
    void Run<TSimd, TVector>()
        where TSimd : ISimd<TVector>
        where TVector : struct;
}

internal static class Simd
{
    /// <summary>Runs a loop at the widest width that this processor has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TLoop>(TLoop loop)
        where TLoop : ISimdLoop, allows ref struct
    {
        // The runtime prefers 256 bits on some AVX-512 processors, but dense arithmetic is faster at 512 on those too.
        if (System.Runtime.Intrinsics.X86.Avx512F.IsSupported)
            loop.Run<Simd512, Vector512<double>>();
        else if (Vector256.IsHardwareAccelerated)
            loop.Run<Simd256, Vector256<double>>();
        else
            loop.Run<Simd128, Vector128<double>>();
    }
}
