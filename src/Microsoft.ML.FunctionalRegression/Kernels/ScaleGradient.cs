using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Kernels;

/// <summary>How a weighted sum of kernel values changes with each length scale.</summary>
internal static class ScaleGradient
{
    private const int Block = Matrix.Block;

    /// <summary>∂ Σ weights[i, j] k(x[i], centre[j]) / ∂ log(scale), for each dimension.</summary>
    /// <remarks>A lower matrix of weights stands for a symmetric one. The scratch matrix has its shape, and is overwritten.</remarks>
    public static double[] Of(Kernel kernel, Matrix x, Matrix centers, Matrix weights, Matrix scratch, Workers workers)
    {
        double[] reciprocals = [.. kernel.Scales.Select(scale => 1 / scale)];
        Matrix a = x.Clone().ScaleColumns(reciprocals).ClearPadding(),
            b = centers.Clone().ScaleColumns(reciprocals).ClearPadding();
        Matrix slopes = kernel.Distances(scratch, a, b, workers);
        double work = (double)x.Rows * centers.Rows;
        workers.For(slopes.StripCount, 50 * work, strip =>
            KernelShape.WeightedSlopes(kernel.Kind, weights.Strip(strip), slopes.Strip(strip))
        );
        slopes.ClearPadding();

        var partial = new double[slopes.StripCount][];
        workers.For(slopes.StripCount, 4 * work * x.Columns, strip =>
        {
            partial[strip] = new double[x.Columns];
            for (int block = 0; block < Matrix.Blocks(slopes.ColumnsIn(strip)); block++)
            {
                double factor = slopes.IsLower && block < strip ? 2 : 1;
                if (kernel.Kind == KernelKind.Laplacian)
                    Simd.Run(
                        new TermLoop<AddAbsoluteDifferences>(
                            a.Strip(strip),
                            b.Strip(block),
                            slopes.BlockAt(strip, block),
                            factor,
                            partial[strip]
                        )
                    );
                else
                    Simd.Run(
                        new TermLoop<AddSquaredDifferences>(
                            a.Strip(strip),
                            b.Strip(block),
                            slopes.BlockAt(strip, block),
                            factor,
                            partial[strip]
                        )
                    );
            }
        });

        var gradient = new double[x.Columns];
        foreach (double[] sums in partial)
            TensorPrimitives.Add(gradient, sums, gradient);
        return gradient;
    }

    private readonly ref struct TermLoop<TTerm>(Span<double> a, Span<double> b, Span<double> slopes, double factor, double[] sums)
        : ISimdLoop
        where TTerm : IAccumulation
    {
        private readonly Span<double> _a = a;
        private readonly Span<double> _b = b;
        private readonly Span<double> _slopes = slopes;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void ISimdLoop.Run<TSimd, TVector>()
        {
            ref double weights = ref _slopes[0];
            for (int dimension = 0; dimension < sums.Length; dimension++)
            {
                Span<double> others = _b.Slice(dimension * Block, Block);
                Lanes<TSimd, TVector> total = default;
                for (int lane = 0; lane < Block; lane += Lanes<TSimd, TVector>.Count)
                {
                    var own = Lanes<TSimd, TVector>.Load(ref _a[dimension * Block], lane);
                    for (int j = 0; j < others.Length; j++)
                    {
                        Lanes<TSimd, TVector> term = default;
                        term.Step<TTerm>(own, others[j]);
                        total.AddProducts(term, Lanes<TSimd, TVector>.Load(ref weights, j * Block + lane));
                    }
                }

                sums[dimension] += factor * total.Sum();
            }
        }
    }
}
