namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// A root of gᵀ(G² + λG)⁻¹g. With G = R Rᵀ it is |C⁻¹R⁻¹g|², where C Cᵀ = RᵀR + λI: a sum of squares, so it is never
/// negative, and no difference of large numbers is divided by λ. A low-rank fit puts its own sums in the place of RᵀR.
/// </summary>
internal sealed class WeightCovariance
{
    private readonly WeightedKernel _kernel;
    private readonly Cholesky? _summedPrecision;
    private readonly Rebuilt<Factors> _factors;

    public WeightCovariance(WeightedKernel kernel, Cholesky? summedPrecision = null)
    {
        (_kernel, _summedPrecision) = (kernel, summedPrecision);
        _factors = new Rebuilt<Factors>(workers =>
        {
            Cholesky root = Whitening(kernel, workers);
            return new Factors(
                root,
                summedPrecision ?? Cholesky.Factor(_ => root.ReversedProduct(workers).AddToDiagonal(kernel.Ridge), workers)
            );
        });
    }

    public WeightedKernel Kernel => _kernel;

    public Factors FactorsFor(Workers workers) => _factors.Get(workers);

    public static Cholesky Whitening(WeightedKernel kernel, Workers workers) =>
        Cholesky.Factor(reuse => kernel.Gram(workers, reuse), workers);

    public static WeightCovariance Read(ModelReader reader, int dimension)
    {
        WeightedKernel kernel = WeightedKernel.Read(reader, dimension);
        return new WeightCovariance(kernel, reader.ReadOptional(() => reader.ReadFactor(kernel.Basis.Count)));
    }

    public void Write(ModelWriter writer)
    {
        _kernel.Write(writer);
        writer.WriteOptional(_summedPrecision, factor => writer.Write(factor.Lower));
    }

    public Matrix Root(Matrix x, Workspace workspace)
    {
        Factors factors = _factors.Get(workspace.Workers);
        return factors.Precision.Forward(factors.Whitening.Forward(_kernel.Evaluate(x, workspace), workspace.Workers), workspace.Workers);
    }

    public sealed record Factors(Cholesky Whitening, Cholesky Precision);
}
