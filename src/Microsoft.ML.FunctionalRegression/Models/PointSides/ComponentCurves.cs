namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The coefficients weigh curves that are kept at the nodes, with one row a node and one column a curve.</summary>
internal sealed record ComponentCurves(Matrix Table) : PointSide
{
    public const string Name = "components";

    public override int CoefficientCount => Table.Columns;

    protected override string Tag => Name;

    public static ComponentCurves ReadFields(ModelReader reader, Nodes nodes) => new(reader.ReadMatrix(rows: nodes.Count));

    public override PointMap At(Matrix points, Stencil stencil) => new LinearPointMap(stencil, stencil.Apply(Table));

    protected override void WriteFields(ModelWriter writer) => writer.Write(Table);
}
