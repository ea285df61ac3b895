namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Each node's own Gaussian process posterior, amplitude × v(x), independent of the other nodes.</summary>
/// <param name="novelties">One for each distinct regression.</param>
/// <param name="owners">Which of them each node uses.</param>
/// <param name="amplitudes">Each node's signal variance. Times its ridge, it is the node's noise variance.</param>
internal sealed class PointwisePosterior(Novelty[] novelties, int[] owners, double[] amplitudes) : NormalUncertainty
{
    protected override Form SavedForm => Form.PointwisePosterior;

    public IReadOnlyList<Novelty> Novelties => novelties;

    public static PointwisePosterior ReadFields(ModelReader reader, int featureCount, Expansion expansion)
    {
        Novelty[] novelties = reader.ReadList(() => Novelty.Read(reader, featureCount));
        int[] owners = reader.ReadInt32s();
        reader.Require(
            expansion.Side is NodeValues
                && owners.Length == expansion.Nodes.Count
                && owners.All(owner => owner >= 0 && owner < novelties.Length),
            "its uncertainty does not fit its mean"
        );
        return new PointwisePosterior(novelties, owners, reader.ReadFinite(owners.Length, 0));
    }

    public override Matrix Summarize(Matrix features, Workspace workspace)
    {
        Matrix summaries = workspace.Take(features, novelties.Length);
        Span<double> values = workspace.TakeVector(features.Rows).Values;
        for (int i = 0; i < novelties.Length; i++)
        {
            novelties[i].Evaluate(features, values, workspace);
            summaries.SetColumn(i, values);
        }

        return summaries;
    }

    public override PointProfile ProfileAt(PointSet points) =>
        new(
            points.Stencil.Apply(Matrix.Create(owners.Length, novelties.Length, (node, i) => owners[node] == i ? amplitudes[node] : 0)),
            points.Stencil.Apply([.. owners.Select((owner, node) => amplitudes[node] * novelties[owner].Kernel.Ridge)]),
            new Lazy<Matrix>(() => RootOfEntries(points.Stencil.ToMatrix(owners.Length)))
        );

    public override Matrix Factor(double[] summary, PointSet points, Workers workers) =>
        points
            .ProfileFor(this)
            .Factor.Value.Clone()
            .ScaleColumns([.. owners.Select((owner, node) => Math.Sqrt(amplitudes[node] * summary[owner]))]);

    protected override void WriteFields(ModelWriter writer)
    {
        writer.WriteList(novelties, novelty => novelty.Write(writer));
        writer.Write(owners);
        writer.Write(amplitudes);
    }

    private static Matrix RootOfEntries(Matrix matrix) => Matrix.Create(matrix.Rows, matrix.Columns, (i, j) => Math.Sqrt(matrix[i, j]));
}
