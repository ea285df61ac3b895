using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Models.Storage;

/// <summary>The saved form of kernels and factors, whose own folders know nothing of files.</summary>
internal static class KernelStorage
{
    public static void WriteKernel(this ModelWriter writer, KernelBasis basis)
    {
        writer.Write((int)basis.Kernel.Kind);
        writer.Write(basis.Kernel.Scales);
        writer.Write(basis.Kernel.LinearWeight);
        writer.Write(basis.Kernel.Threshold);
        writer.Write(basis.Centers);
    }

    public static KernelBasis ReadKernel(this ModelReader reader, int dimension) =>
        new(
            new Kernel(
                reader.ReadEnum<KernelKind>(),
                reader.ReadFinite(dimension, double.Epsilon),
                reader.ReadNonNegative(),
                reader.ReadNonNegative()
            ),
            reader.ReadMatrix(columns: dimension)
        );

    public static Cholesky ReadFactor(this ModelReader reader, int order)
    {
        Matrix lower = reader.ReadMatrix(order, order, lower: true);
        reader.Require(lower.Diagonal().All(entry => entry > 0), "a factor is singular");
        return Cholesky.FromFactor(lower);
    }
}
