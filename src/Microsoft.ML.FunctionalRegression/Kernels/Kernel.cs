using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>k(x, x′) = shape(distance) + <paramref name="LinearWeight"/> × the mean of x x′ over the dimensions.</summary>
/// <param name="Kind">The shape.</param>
/// <param name="Scales">One for each dimension.</param>
/// <param name="LinearWeight">Zero for no linear term.</param>
/// <param name="Threshold">Shape values at or below this become zero: the paper's truncation.</param>
internal sealed record Kernel(KernelKind Kind, double[] Scales, double LinearWeight = 0, double Threshold = 0)
{
    public bool IsIsotropic => Scales.All(scale => scale == Scales[0]);

    public static Kernel Isotropic(KernelKind kind, double scale, int dimension) => new(kind, MatrixArithmetic.Repeat(scale, dimension));

    public KernelOptions ToOptions() => new(Kind, IsIsotropic ? Scales[..1] : Scales);

    /// <summary>Sums of absolute differences for the Laplacian kernel, and of squared ones for the others.</summary>
    public Matrix Distances(Matrix destination, Matrix a, Matrix b, Workers workers) =>
        Kind == KernelKind.Laplacian
            ? Product.Into<AddAbsoluteDifferences>(destination, a, b, workers)
            : Product.Into<AddSquaredDifferences>(destination, a, b, workers);
}
