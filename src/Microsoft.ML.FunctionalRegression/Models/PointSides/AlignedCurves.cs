using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// For curves whose peaks or fronts move. The first coefficients are a curve's landmarks, and the others weigh the components of the
/// aligned curves. Its value at a point is the aligned curve's, at the place that the landmarks warp that point to.
/// </summary>
/// <param name="Warp">The warp.</param>
/// <param name="Template">The places at which the aligned curves are kept.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Components">One row a place, and one column a component.</param>
internal sealed record AlignedCurves(Warp Warp, EvenPlaces Template, double[] Mean, Matrix Components) : PointSide
{
    public const string Name = "aligned";

    /// <summary>What the values at each node are multiplied by, for curves whose size changes greatly along them. Empty for 1.</summary>
    public double[] Units { get; init; } = [];

    public int LandmarkCount => Warp.Landmarks.Length;

    public override int CoefficientCount => LandmarkCount + Components.Columns;

    public override int ValuesPerPoint => 1;

    protected override string Tag => Name;

    public static AlignedCurves ReadFields(ModelReader reader, Nodes nodes)
    {
        Warp warp = Warp.Read(reader);
        (double first, double step, double[] mean) = (reader.ReadNumber(), reader.ReadPositive(), reader.ReadFinite());
        reader.Require(nodes.Dimension == 1 && mean.Length > 1, "its aligned curves do not lie on a line");
        return new AlignedCurves(warp, new EvenPlaces(first, step, mean.Length), mean, reader.ReadMatrix(rows: mean.Length))
        {
            Units = reader.ReadBoolean() ? reader.ReadFinite(nodes.Count) : [],
        };
    }

    public override PointMap At(Matrix points, Stencil stencil)
    {
        double[] units = Units.Length > 0 ? stencil.Apply(Units) : MatrixArithmetic.Repeat(1, points.Rows);
        return new Map(stencil, this, Array.ConvertAll(points.Column(0), Warp.Axis.PlaceOf), units);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        Warp.Write(writer);
        writer.Write(Template.First);
        writer.Write(Template.Step);
        writer.Write(Mean);
        writer.Write(Components);
        writer.WriteOptional(Units.Length > 0 ? Units : null, units => writer.Write(units));
    }

    private sealed record Map(Stencil Stencil, AlignedCurves Side, double[] Places, double[] Units) : PointMap(Stencil)
    {
        protected override void Evaluate(Matrix coefficients, int row, Span<double> values, Workspace workspace)
        {
            Span<double> own = workspace.TakeVector(coefficients.Columns).Values;
            coefficients.GetRow(row, own);
            Matrix scores = workspace.TakeVector(Side.Components.Columns);
            own[Side.LandmarkCount..].CopyTo(scores.Values);
            Span<double> aligned = workspace.TakeVector(Side.Mean.Length).Values;
            Product.ApplyToRow(Side.Components, scores, 0, aligned, workspace);
            TensorPrimitives.Add(aligned, Side.Mean, aligned);

            Side.Warp.Apply(own[..Side.LandmarkCount], Places, values);
            for (int i = 0; i < values.Length; i++)
                values[i] = Units[i] * Side.Template.Interpolate(aligned, values[i]);
        }

        protected override Operand Formula(Operand coefficients)
        {
            Operand scores = coefficients.Gather(new Interval(Side.LandmarkCount, Side.CoefficientCount).ToArray());
            return Side.Template.Formula(scores.Dot(Side.Components) + Side.Mean, Side.Warp.Formula(coefficients, Places)) * Units;
        }
    }
}
