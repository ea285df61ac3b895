using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>For each of some points, the nodes that it is interpolated from and their weights, which sum to one.</summary>
internal sealed record Stencil((int Node, double Weight)[][] Neighbors, double[] NearestDistances)
{
    /// <summary>For each point, the node with the most weight.</summary>
    public int[] NearestNodes() => Array.ConvertAll(Neighbors, near => near.MaxBy(neighbor => neighbor.Weight).Node);

    public double[] Apply(double[] nodeValues)
    {
        var values = new double[Neighbors.Length];
        Apply(nodeValues, values);
        return values;
    }

    public void Apply(ReadOnlySpan<double> nodeValues, Span<double> destination)
    {
        for (int point = 0; point < Neighbors.Length; point++)
        {
            double sum = 0;
            foreach ((int node, double weight) in Neighbors[point])
                sum += weight * nodeValues[node];
            destination[point] = sum;
        }
    }

    public Operand Formula(Operand nodeValues) => nodeValues.WeightedSums(Neighbors);

    /// <summary>Interpolates a matrix that has one row a node.</summary>
    public Matrix Apply(Matrix nodeRows)
    {
        var rows = new Matrix(Neighbors.Length, nodeRows.Columns);
        double[] sum = new double[nodeRows.Columns],
            row = new double[nodeRows.Columns];
        for (int point = 0; point < Neighbors.Length; point++)
        {
            Array.Clear(sum);
            foreach ((int node, double weight) in Neighbors[point])
            {
                nodeRows.GetRow(node, row);
                TensorPrimitives.MultiplyAdd(row, weight, sum, sum);
            }

            rows.SetRow(point, sum);
        }

        return rows;
    }

    public Matrix ToMatrix(int nodeCount)
    {
        var weights = new Matrix(Neighbors.Length, nodeCount);
        for (int point = 0; point < Neighbors.Length; point++)
        {
            foreach ((int node, double weight) in Neighbors[point])
                weights[point, node] += weight;
        }

        return weights;
    }
}
