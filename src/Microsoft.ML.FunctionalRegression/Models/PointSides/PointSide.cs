using System.Collections.Concurrent;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>How a member turns one row's coefficients into values along the curve.</summary>
internal abstract record PointSide
{
    /// <summary>How each type of point side is read, by the tag that it is saved under.</summary>
    public static ConcurrentDictionary<string, Func<ModelReader, Nodes, PointSide>> Types { get; } =
        new()
        {
            [AlignedCurves.Name] = AlignedCurves.ReadFields,
            [BasisFunctions.Name] = BasisFunctions.ReadFields,
            [ComponentCurves.Name] = ComponentCurves.ReadFields,
            [NodeValues.Name] = NodeValues.ReadFields,
            [PointRegression.Name] = PointRegression.ReadFields,
        };

    public abstract int CoefficientCount { get; }

    /// <summary>How many numbers each point that is predicted at needs.</summary>
    public virtual int ValuesPerPoint => CoefficientCount;

    /// <summary>Whether values between the nodes follow local cubics. Otherwise they follow straight lines.</summary>
    public bool IsCubic { get; init; }

    protected abstract string Tag { get; }

    public static PointSide Read(ModelReader reader, Nodes nodes) =>
        reader.ReadTagged(Types, read => read(reader, nodes) with { IsCubic = reader.ReadBoolean() });

    public void Write(ModelWriter writer) =>
        writer.WriteSection(Tag, () =>
        {
            WriteFields(writer);
            writer.Write(IsCubic);
        });

    /// <summary>Prepares what does not depend on the row, for some points and their stencil among the nodes.</summary>
    public abstract PointMap At(Matrix points, Stencil stencil);

    protected abstract void WriteFields(ModelWriter writer);
}
