using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>Turns sums of differences into kernel values or derivatives, a vector at a time. Spans hold whole blocks.</summary>
internal static class KernelShape
{
    // exp(−69) is 1e-30. Anything less is flushed to zero, since subnormal numbers slow a product badly.
    private const double LargestExponent = 69;

    /// <summary>The kernel's value at each distance × factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Values(DistanceKernel kernel, double factor, ReadOnlySpan<double> distances, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(distances);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(destination);
        (KernelKind kind, Vector<double> threshold) = (kernel.Kind, Vector.Create(kernel.Threshold));
        for (int i = 0; i < source.Length; i++)
        {
            Vector<double> value = Decay(kind, source[i] * factor, out Vector<double> r) * Polynomial(kind, r);
            target[i] = Vector.ConditionalSelect(Vector.GreaterThan<double>(value, threshold), value, Vector<double>.Zero);
        }
    }

    /// <summary>The same values, as a formula.</summary>
    public static Operand Formula(DistanceKernel kernel, Operand distances)
    {
        Operand exponent = kernel.Kind switch
        {
            KernelKind.Gaussian => distances * 0.5,
            KernelKind.Laplacian => distances,
            _ => (distances * (kernel.Kind == KernelKind.Matern32 ? 3 : 5)).Sqrt(),
        };
        Operand r = exponent.Min(LargestExponent);
        Operand polynomial = kernel.Kind switch
        {
            KernelKind.Matern32 => 1 + r,
            KernelKind.Matern52 => 1 + r + r.Squared() * (1.0 / 3),
            _ => 1,
        };
        Operand values = (r * -1).Exp() * polynomial;
        return kernel.Threshold > 0 ? values * values.Greater(kernel.Threshold) : values;
    }

    /// <summary>Replaces each distance by weight × h, where ∂k/∂log(scale) is h × that dimension's term of the scaled distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WeightedDerivatives(DistanceKernel kernel, ReadOnlySpan<double> weights, Span<double> distances)
    {
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(weights);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(distances);
        (KernelKind kind, Vector<double> threshold) = (kernel.Kind, Vector.Create(kernel.Threshold));
        for (int i = 0; i < target.Length; i++)
        {
            Vector<double> decay = Decay(kind, target[i], out Vector<double> r);
            Vector<double> isKept = Vector.GreaterThan<double>(decay * Polynomial(kind, r), threshold);
            if (kind == KernelKind.Matern32)
                decay *= 3;
            else if (kind == KernelKind.Matern52)
                decay *= (Vector<double>.One + r) * (5.0 / 3);
            target[i] = (decay * source[i]) & isKept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Polynomial(KernelKind kind, Vector<double> r) =>
        kind switch
        {
            KernelKind.Matern32 => Vector<double>.One + r,
            KernelKind.Matern52 => Vector<double>.One + r + r * r * (1.0 / 3),
            _ => Vector<double>.One,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Decay(KernelKind kind, Vector<double> distance, out Vector<double> r)
    {
        r = kind switch
        {
            KernelKind.Gaussian => distance * 0.5,
            KernelKind.Laplacian => distance,
            _ => Vector.SquareRoot(distance * (kind == KernelKind.Matern32 ? 3.0 : 5.0)),
        };

        // Out-of-range lanes, padding included, would send the whole vector down Exp's scalar path and change its neighbours' bits.
        Vector<double> inRange = Vector.LessThan<double>(Vector.Abs(r), Vector.Create(LargestExponent));
        r &= inRange;
        return Vector.Exp(-r) & inRange;
    }
}
