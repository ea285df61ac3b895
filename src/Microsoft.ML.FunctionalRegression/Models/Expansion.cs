namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// One fitted mean. Its regressor, the sum of the parts, takes the features to coefficients c(x). Its point side takes those to values
/// along the curve, to which the offset is added.
/// </summary>
/// <param name="Parts">The regressor.</param>
/// <param name="Side">The point side.</param>
/// <param name="Nodes">Where the offset is kept.</param>
/// <param name="Offset">What every curve has.</param>
internal sealed record Expansion(Part[] Parts, PointSide Side, Nodes Nodes, double[] Offset)
{
    public Expansion(Part[] parts, PointSide side, Nodes nodes)
        : this(parts, side, nodes, new double[nodes.Count]) { }

    public static Expansion Read(ModelReader reader, int featureCount, int pointDimension)
    {
        var nodes = new Nodes(reader.ReadMatrix(columns: pointDimension));
        (PointSide side, double[] offset) =
            reader.Version < 3 ? UntaggedPointSides.Read(reader, nodes) : (PointSide.Read(reader, nodes), reader.ReadFinite(nodes.Count));
        return new Expansion(reader.ReadList(() => Part.Read(reader, featureCount, side.CoefficientCount)), side, nodes, offset);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Nodes.Points);
        Side.Write(writer);
        writer.Write(Offset);
        writer.WriteList(Parts, part => part.Write(writer));
    }

    /// <inheritdoc cref="Part.WithLinearKernelSummed"/>
    public Expansion WithLinearKernelsSummed() => this with { Parts = Array.ConvertAll(Parts, part => part.WithLinearKernelSummed()) };

    /// <summary>c(x) for each row of features.</summary>
    public Matrix Coefficients(Matrix features, Workspace workspace)
    {
        Matrix total = workspace.Take(features, Side.CoefficientCount).Clear();
        foreach (Part part in Parts)
            part.AddTo(total, features, workspace);
        return total;
    }

    public Operand Coefficients(Operand x)
    {
        List<(int Place, double Weight)>[] sources = [.. Enumerable.Range(0, Side.CoefficientCount).Select(_ => new List<(int, double)>())];
        foreach ((int place, int target) in Parts.SelectMany(part => part.Targets).Index())
            sources[target].Add((place, 1));

        Operand[] outputs = Array.ConvertAll(Parts, part => part.Basis.Formula(x).Dot(part.Coefficients));
        return outputs.Length == 0 ? new double[sources.Length] : Operand.Concat(outputs).WeightedSums(sources);
    }

    public PointMap At(Matrix points)
    {
        Stencil stencil = Nodes.StencilAt(points, Side.IsCubic);
        return Side.At(points, stencil) with { Offset = stencil.Apply(Offset) };
    }

    /// <summary>Each curve's prediction, on the grid or at its own points.</summary>
    public double[][] Predict(CurveSet curves, Workers workers) =>
        Predict(Coefficients(curves.Features, new Workspace(workers)), curves, workers);

    /// <summary>The same from given coefficients, with one row a curve.</summary>
    public double[][] Predict(Matrix coefficients, CurveSet curves, Workers workers)
    {
        var workspace = new Workspace(workers);
        PointMap? onGrid = curves.Grid is { } grid ? At(grid.Points) : null;
        var predictions = new double[curves.Count][];
        for (int i = 0; i < curves.Count; i++)
        {
            workers.ThrowIfCancelled();
            predictions[i] = new double[curves[i].Values.Length];
            PointMap map = onGrid ?? At(Matrix.FromRows(curves[i].Points, Nodes.Dimension));
            map.Apply(coefficients, i, predictions[i], workspace);
        }

        return predictions;
    }
}
