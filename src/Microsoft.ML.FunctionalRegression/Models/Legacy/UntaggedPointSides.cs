namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Point sides as formats 1 and 2 saved them: an optional field for each type, around the offset.</summary>
internal static class UntaggedPointSides
{
    public static (PointSide Side, double[] Offset) Read(ModelReader reader, Nodes nodes)
    {
        PointSide? basis = reader.ReadOptional(() => BasisFunctions.ReadFields(reader, nodes));
        double[] offset = reader.ReadFinite(nodes.Count);
        if (reader.Version == 1)
            return (basis ?? new NodeValues(nodes.Count), offset);

        PointSide? components = reader.ReadOptional(() => ComponentCurves.ReadFields(reader, nodes));
        PointSide? regression = reader.ReadOptional(() => PointRegression.ReadFields(reader, nodes));
        PointSide[] saved = [.. new[] { basis, components, regression }.OfType<PointSide>()];
        reader.Require(saved.Length <= 1, "a mean has two kinds of function along the curve");
        return (saved.SingleOrDefault(new NodeValues(nodes.Count)) with { IsCubic = reader.ReadBoolean() }, offset);
    }
}
