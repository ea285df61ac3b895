namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>
/// How one output's errors go with the others'. Its held-out errors, as normal scores, are Z ≈ U V, with a row of U for each run. All
/// outputs draw the same normal vector g, one number a run, and take Uᵀg as the sizes of their own shapes V. Those sizes are independent
/// standard normal numbers within an output, and between two outputs they correlate as they did over the held-out runs.
/// </summary>
/// <param name="Runs">Uᵀ: orthonormal rows, one for each shape.</param>
/// <param name="Shapes">V: one row a shape, at the nodes, as long as the shape is large.</param>
/// <param name="Nodes">One row a node, in the model's units.</param>
/// <param name="Strength">The share of a size's variance that comes from g. It is less than 1 as the evidence is weaker.</param>
internal sealed record ErrorCoupling(Matrix Runs, Matrix Shapes, Matrix Nodes, double Strength)
{
    public static ErrorCoupling Read(ModelReader reader, int pointDimension)
    {
        Matrix runs = reader.ReadMatrix();
        Matrix shapes = reader.ReadMatrix(rows: runs.Rows);
        var coupling = new ErrorCoupling(runs, shapes, reader.ReadMatrix(shapes.Columns, pointDimension), reader.ReadPositive());
        reader.Require(coupling.Strength <= 1 && runs.Rows <= CouplingFit.MostShapes, "its outputs' correlation is out of range");
        return coupling;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Runs);
        writer.Write(Shapes);
        writer.Write(Nodes);
        writer.Write(Strength);
    }

    /// <summary>For each point, the index of the node that is nearest to it.</summary>
    public static int[] Nearest(Matrix points, Matrix nodes)
    {
        double[][] places = nodes.ToRows();
        return Array.ConvertAll(points.ToRows(), point =>
            Enumerable.Range(0, places.Length).MinBy(node => MathNet.Numerics.Distance.SSD(point, places[node]))
        );
    }

    /// <summary>The shapes at other points, one row a shape.</summary>
    public Matrix ShapesAt(Matrix points) => Shapes.SelectColumns(Nearest(points, Nodes));
}
