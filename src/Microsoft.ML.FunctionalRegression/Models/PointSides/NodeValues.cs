using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The coefficients are the values at the nodes, which are interpolated, and then one that moves the whole curve.</summary>
internal sealed record NodeValues(int NodeCount) : PointSide
{
    public const string Name = "nodes";

    public override int CoefficientCount => NodeCount + 1;

    public override int ValuesPerPoint => 1;

    protected override string Tag => Name;

    public static NodeValues ReadFields(ModelReader reader, Nodes nodes) => new(nodes.Count);

    public override PointMap At(Matrix points, Stencil stencil) => new Map(stencil);

    protected override void WriteFields(ModelWriter writer) { }

    private sealed record Map(Stencil Stencil) : PointMap(Stencil)
    {
        protected override void Evaluate(Matrix coefficients, int row, Span<double> values, Workspace workspace)
        {
            Span<double> atNodes = workspace.TakeVector(coefficients.Columns).Values;
            coefficients.GetRow(row, atNodes);
            Stencil.Apply(atNodes, values);
            TensorPrimitives.Add(values, atNodes[^1], values);
        }

        protected override Operand Formula(Operand coefficients) =>
            Stencil.Formula(coefficients) + coefficients.Gather(coefficients.Length - 1);
    }
}
