using Microsoft.ML.FunctionalRegression.Kernels;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Operands;
using Microsoft.ML.FunctionalRegression.Storage;

namespace Microsoft.ML.FunctionalRegression.Tests.Seams;

/// <summary>Cauchy's kernel, 1 / (1 + ‖x − x′‖² / scale²).</summary>
internal sealed record ToyKernel(double Scale) : Kernel
{
    public const KernelKind Kind = (KernelKind)100;

    public static KernelType Type { get; } =
        new((reader, _, _) => new ToyKernel(reader.ReadPositive())) { Kinds = [Kind], Create = (_, scales, _) => new ToyKernel(scales[0]) };

    protected override string Tag => nameof(ToyKernel);

    public override KernelBasis On(Matrix centers) => new Functions(this, centers);

    public override Operand Formula(Matrix centers, Operand x) => 1 / (1 + x.SquaredDistances(centers) / (Scale * Scale));

    public override void AddGradient(KernelGradient gradient, WeightedPairs pairs) => throw new NotSupportedException("Give its scale.");

    protected override void WriteFields(ModelWriter writer) => writer.Write(Scale);

    private sealed class Functions(ToyKernel kernel, Matrix centers) : KernelBasis(kernel, centers)
    {
        public override Matrix Evaluate(Matrix x, Matrix destination, Workspace workspace)
        {
            Product.RowPairsInto<AddSquaredDifferences>(destination, x, Centers, workspace.Workers);
            for (int strip = 0; strip < destination.StripCount; strip++)
            {
                foreach (ref double entry in destination.Strip(strip))
                    entry = 1 / (1 + entry / (kernel.Scale * kernel.Scale));
            }

            return destination;
        }
    }
}
