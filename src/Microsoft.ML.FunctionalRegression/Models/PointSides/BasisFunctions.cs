namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The coefficients weigh functions that can be evaluated at any point.</summary>
internal sealed record BasisFunctions(Basis Basis) : PointSide
{
    public const string Name = "basis";

    public override int CoefficientCount => Basis.Width;

    protected override string Tag => Name;

    public static BasisFunctions ReadFields(ModelReader reader, Nodes nodes) => new(Basis.Read(reader, nodes.Dimension));

    public override PointMap At(Matrix points, Stencil stencil) => new LinearPointMap(stencil, Basis.Evaluate(points, Workers.Serial));

    protected override void WriteFields(ModelWriter writer) => Basis.Write(writer);
}
