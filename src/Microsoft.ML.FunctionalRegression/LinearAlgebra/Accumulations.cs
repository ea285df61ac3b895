using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.LinearAlgebra;

/// <summary>What a product adds up for each pair of entries. Distances are products too, and get the same blocking.</summary>
internal interface IAccumulation
{
    /// <summary>Whether the sum is taken from the destination instead of being added to it.</summary>
    static abstract bool Subtracts { get; }

    static abstract TVector Step<TSimd, TVector>(TVector a, TVector b, TVector sum)
        where TSimd : ISimd<TVector>
        where TVector : struct;
}

internal readonly struct AddProducts : IAccumulation
{
    public static bool Subtracts => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TVector IAccumulation.Step<TSimd, TVector>(TVector a, TVector b, TVector sum) => TSimd.MultiplyAdd(a, b, sum);
}

internal readonly struct SubtractProducts : IAccumulation
{
    public static bool Subtracts => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TVector IAccumulation.Step<TSimd, TVector>(TVector a, TVector b, TVector sum) => TSimd.MultiplyAdd(a, b, sum);
}

/// <summary>Differences are taken directly: expanding the square would lose the distance between close rows.</summary>
internal readonly struct AddSquaredDifferences : IAccumulation
{
    public static bool Subtracts => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TVector IAccumulation.Step<TSimd, TVector>(TVector a, TVector b, TVector sum)
    {
        TVector difference = TSimd.Subtract(a, b);
        return TSimd.MultiplyAdd(difference, difference, sum);
    }
}

internal readonly struct AddAbsoluteDifferences : IAccumulation
{
    public static bool Subtracts => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TVector IAccumulation.Step<TSimd, TVector>(TVector a, TVector b, TVector sum) => TSimd.Add(sum, TSimd.Abs(TSimd.Subtract(a, b)));
}
