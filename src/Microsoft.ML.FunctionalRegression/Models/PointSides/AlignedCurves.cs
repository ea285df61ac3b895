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
    public int LandmarkCount => Warp.Landmarks.Length;

    public override int CoefficientCount => LandmarkCount + Components.Columns;

    public override int ValuesPerPoint => 1;

    protected override string Tag => nameof(AlignedCurves);

    public static AlignedCurves ReadFields(ModelReader reader, Nodes nodes)
    {
        Warp warp = Warp.Read(reader);
        (double first, double step, double[] mean) = (reader.ReadNumber(), reader.ReadPositive(), reader.ReadFinite());
        reader.Require(nodes.Dimension == 1 && mean.Length > 1, "its aligned curves do not lie on a line");
        return new AlignedCurves(warp, new EvenPlaces(first, step, mean.Length), mean, reader.ReadMatrix(rows: mean.Length));
    }

    public override PointMap At(Matrix points, Stencil stencil) =>
        new Map(stencil, this, Array.ConvertAll(points.Column(0), Warp.Axis.PlaceOf));

    protected override void WriteFields(ModelWriter writer)
    {
        Warp.Write(writer);
        writer.Write(Template.First);
        writer.Write(Template.Step);
        writer.Write(Mean);
        writer.Write(Components);
    }

    private sealed record Map(Stencil Stencil, AlignedCurves Side, double[] Places) : PointMap(Stencil)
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
                values[i] = Side.Template.Interpolate(aligned, values[i]);
        }

        protected override Operand Formula(Operand coefficients)
        {
            Operand scores = coefficients.Gather(new Interval(Side.LandmarkCount, Side.CoefficientCount).ToArray());
            return Side.Template.Formula(scores.Dot(Side.Components) + Side.Mean, Side.Warp.Formula(coefficients, Places));
        }
    }
}
