namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// A blend's weights suit its large values, whose errors would swamp the small ones. So one member, the leader, takes over where
/// values are small: its share is 1 / (1 + ρ²), where ρ is the lesser of its own value over the value scale, and the point's ratio.
/// </summary>
/// <param name="Leader">The member's index.</param>
/// <param name="ValueScale">Zero if labels can be negative, since a value near zero is then no smaller than any other.</param>
/// <param name="Nodes">Where the ratios are kept.</param>
/// <param name="PointRatios">How much the label varies at each node, relative to what counts as small.</param>
internal sealed record SmallValueRule(int Leader, double ValueScale, Nodes Nodes, double[] PointRatios)
{
    public static SmallValueRule Read(ModelReader reader, int memberCount, int pointDimension)
    {
        int leader = reader.ReadInt32();
        reader.Require(leader >= 0 && leader < memberCount, "it names a member that it does not hold");
        double valueScale = reader.ReadNonNegative();
        var nodes = new Nodes(reader.ReadMatrix(columns: pointDimension));
        return new SmallValueRule(leader, valueScale, nodes, reader.ReadFinite(nodes.Count, minimum: 0));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Leader);
        writer.Write(ValueScale);
        writer.Write(Nodes.Points);
        writer.Write(PointRatios);
    }

    public double[] RatiosAt(Matrix points) => Nodes.StencilAt(points).Apply(PointRatios);

    public Operand Formula(Operand blended, Operand leading, double[] pointRatios)
    {
        Operand square = (ValueScale > 0 ? (leading.Abs() / ValueScale).Min(pointRatios) : pointRatios).Squared();
        return leading + (blended - leading) * square / (1 + square);
    }

    /// <summary>Moves the blend's values toward the leader's, in place.</summary>
    public void Apply(Span<double> blended, ReadOnlySpan<double> leading, ReadOnlySpan<double> pointRatios)
    {
        for (int i = 0; i < blended.Length; i++)
        {
            double ratio = ValueScale > 0 ? Math.Min(Math.Abs(leading[i]) / ValueScale, pointRatios[i]) : pointRatios[i];
            double square = ratio * ratio;
            blended[i] = leading[i] + (blended[i] - leading[i]) * square / (1 + square);
        }
    }
}
