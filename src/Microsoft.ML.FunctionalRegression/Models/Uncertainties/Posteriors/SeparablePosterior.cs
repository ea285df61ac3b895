namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The paper's KRFD covariance, σ² [s(x) C(t, t′) + r(x) / L], where r(x) comes from the baseline term.</summary>
internal sealed class SeparablePosterior(
    double noiseVariance,
    WeightCovariance input,
    WeightCovariance point,
    WeightCovariance? baseline,
    int gridSize
) : NormalUncertainty
{
    protected override Form SavedForm => Form.SeparablePosterior;

    public WeightCovariance Input => input;

    public WeightCovariance? Baseline => baseline;

    public static SeparablePosterior ReadFields(ModelReader reader, int featureCount, Expansion expansion) =>
        new(
            reader.ReadNonNegative(),
            WeightCovariance.Read(reader, featureCount),
            WeightCovariance.Read(reader, expansion.Nodes.Dimension),
            reader.ReadOptional(() => WeightCovariance.Read(reader, featureCount)),
            expansion.Nodes.Count
        );

    public override Matrix Summarize(Matrix features, Workspace workspace)
    {
        Matrix summaries = workspace.Take(features, 2).Clear();
        Span<double> squares = workspace.TakeVector(features.Rows).Values;
        for (int part = 0, inUse = workspace.InUse; part < (baseline is null ? 1 : 2); part++, workspace.InUse = inUse)
        {
            Matrix root = (part == 1 && baseline is not null ? baseline : input).Root(features, workspace);
            root.RowDots(root, squares);
            summaries.SetColumn(part, squares);
        }

        return summaries;
    }

    public override PointProfile ProfileAt(PointSet points)
    {
        Matrix root = point.Root(points.Points, new Workspace(Workers.Serial));
        double[] squares = root.RowDots(root);
        Matrix weights = Matrix.Create(points.Count, 2, (i, part) => noiseVariance * (part == 0 ? squares[i] : 1.0 / gridSize));
        return new PointProfile(weights, MatrixArithmetic.Repeat(noiseVariance, points.Count), new Lazy<Matrix>(root));
    }

    public override Matrix Factor(double[] summary, PointSet points, Workers workers)
    {
        Matrix root = points.ProfileFor(this).Factor.Value;
        Matrix factor = root.Grow(root.Rows, root.Columns + 1).Scale(Math.Sqrt(noiseVariance * summary[0]));
        factor.SetColumn(root.Columns, MatrixArithmetic.Repeat(Math.Sqrt(noiseVariance * summary[1] / gridSize), root.Rows));
        return factor;
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(noiseVariance);
        input.Write(writer);
        point.Write(writer);
        writer.WriteOptional(baseline, spread => spread.Write(writer));
    }
}
