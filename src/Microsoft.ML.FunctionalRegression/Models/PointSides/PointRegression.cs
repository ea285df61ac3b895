namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// KRFD's regression along the curve, as the weights (T + λ_T I)⁻¹τ(t) that it gives to values at the nodes. Solving for those, and
/// not for Θ, keeps 1 / λ_T out of the sum over the training curves, where it would magnify each row's rounding.
/// </summary>
internal sealed record PointRegression : PointSide
{
    public const string Name = "regression";

    private readonly Rebuilt<Cholesky> _factor;

    public PointRegression(Kernel kernel, double ridge, bool hasConstant, Nodes nodes)
    {
        Kernel = new WeightedKernel(kernel.On(nodes.Points), MatrixArithmetic.Repeat(1, nodes.Count), ridge);
        HasConstant = hasConstant;
        _factor = new Rebuilt<Cholesky>(Kernel.Factor);
    }

    public WeightedKernel Kernel { get; }

    public bool HasConstant { get; }

    public override int CoefficientCount => Kernel.Basis.Count + 1;

    protected override string Tag => Name;

    public static PointRegression ReadFields(ModelReader reader, Nodes nodes) =>
        new(Kernels.Kernel.Read(reader, nodes.Dimension), reader.ReadPositive(), reader.ReadBoolean(), nodes);

    public override PointMap At(Matrix points, Stencil stencil) => new LinearPointMap(stencil, WeightsAt(points, Workers.Serial));

    protected override void WriteFields(ModelWriter writer)
    {
        Kernel.Basis.Kernel.Write(writer);
        writer.Write(Kernel.Ridge);
        writer.Write(HasConstant);
    }

    public Cholesky Factor(Workers workers) => _factor.Get(workers);

    /// <summary>One row a point: a weight for each node, and then a 1 for the output that moves the whole curve.</summary>
    public Matrix WeightsAt(Matrix points, Workers workers)
    {
        Cholesky factor = Factor(workers);
        Matrix all = Basis.Of(Kernel.Basis, constant: true).Evaluate(points, workers);
        Matrix weights = factor.Solve(all.Leading(points.Rows, factor.Order), workers);
        if (HasConstant)
        {
            // A free constant makes each point's weights sum to one.
            double[] ones = Kernel.RootWeights;
            double[] ofConstant = factor.Solve(ones);
            double total = ofConstant.Sum();
            weights.AddOuter(Array.ConvertAll(Product.Apply(weights, ones), sum => (1 - sum) / total), ofConstant);
        }

        // The solve writes whole blocks, which may reach into the last column.
        all.SetColumn(factor.Order, MatrixArithmetic.Repeat(1, points.Rows));
        return all;
    }
}
