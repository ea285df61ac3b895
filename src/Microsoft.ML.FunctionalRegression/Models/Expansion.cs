using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models.Storage;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Every fitted mean: offset(t) + c(x)ᵀτ(t), where c(x) is the sum of the terms. Without a point basis, τ interpolates
/// between the nodes, which gives each node a regression of its own.
/// </summary>
internal sealed record Expansion(Term[] Terms, Basis? PointBasis, Nodes Nodes, double[] Offset)
{
    public int OutputCount => PointBasis?.Width ?? Nodes.Count;

    public static Expansion Read(ModelReader reader, int featureCount, int pointDimension)
    {
        var nodes = new Nodes(reader.ReadMatrix(columns: pointDimension));
        Basis? pointBasis = reader.ReadOptional(() => Basis.Read(reader, pointDimension));
        double[] offset = reader.ReadFinite(nodes.Count);
        return new Expansion(
            reader.ReadList(() => Term.Read(reader, featureCount, pointBasis?.Width ?? nodes.Count)),
            pointBasis,
            nodes,
            offset
        );
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Nodes.Points);
        writer.WriteOptional(PointBasis, basis => basis.Write(writer));
        writer.Write(Offset);
        writer.WriteList(Terms, term => term.Write(writer));
    }

    /// <summary>c(x) for each row of features.</summary>
    public Matrix Coefficients(Matrix features, Workspace workspace)
    {
        Matrix total = workspace.Take(features, OutputCount).Clear();
        int inUse = workspace.InUse;
        foreach (Term term in Terms)
        {
            Matrix basis = term.Basis.Evaluate(features, workspace);
            Matrix part = Product.Into<AddProducts>(
                workspace.Take(features, term.Targets.Length),
                basis,
                term.Coefficients,
                workspace.Workers
            );
            for (int i = 0; i < term.Targets.Length; i++)
            {
                for (int row = 0; row < features.Rows; row++)
                    total[row, term.Targets[i]] += part[row, i];
            }

            workspace.InUse = inUse;
        }

        return total;
    }

    public PointSet At(Matrix points)
    {
        Stencil stencil = Nodes.StencilAt(points);
        return new PointSet(
            points,
            stencil,
            PointBasis?.Evaluate(points, Workers.Serial) ?? stencil.ToMatrix(Nodes.Count),
            stencil.Apply(Offset)
        );
    }

    /// <summary>One row of means for each row of features.</summary>
    public Matrix Predict(Matrix features, PointSet points, Workers workers) =>
        Product.Multiply(Coefficients(features, new Workspace(workers)), points.Basis, workers).AddToRows(points.Offset);
}
