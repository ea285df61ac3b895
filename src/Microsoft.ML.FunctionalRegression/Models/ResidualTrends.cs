namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The least-squares trend of the training residuals in the features and their squares. A model shrinks a weak effect, and what it takes
/// away is in that trend, so the two together are unbiased. Predictions do not use it.
/// </summary>
/// <param name="Squared">The features that have a square among the terms.</param>
/// <param name="Nodes">Points, one a row.</param>
/// <param name="Slopes">One row a term and one column a node, in the label's units.</param>
/// <param name="Covariance">Of the slopes at one node, if its errors had a deviation of 1.</param>
/// <param name="Deviations">Of the held-out errors at each node.</param>
/// <param name="Freedom">The degrees of freedom behind those.</param>
internal sealed record ResidualTrends(int[] Squared, Matrix Nodes, Matrix Slopes, Matrix Covariance, double[] Deviations, double Freedom)
{
    /// <summary>The terms of a row in the model's units.</summary>
    public static double[] Terms(double[] row, int[] squared) => [.. row, .. squared.Select(feature => row[feature] * row[feature])];

    public static ResidualTrends Read(ModelReader reader, Standardization units)
    {
        int[] squared = reader.ReadInt32s();
        reader.Require(squared.All(feature => (uint)feature < units.Features.Dimension), "it squares a feature that it does not have");
        int terms = units.Features.Dimension + squared.Length;
        Matrix nodes = reader.ReadMatrix(columns: units.Points.Dimension);
        (Matrix slopes, Matrix covariance) = (reader.ReadMatrix(terms, nodes.Rows), reader.ReadMatrix(terms, terms));
        return new ResidualTrends(squared, nodes, slopes, covariance, reader.ReadFinite(nodes.Rows, 0), reader.ReadPositive());
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Squared);
        writer.Write(Nodes);
        writer.Write(Slopes);
        writer.Write(Covariance);
        writer.Write(Deviations);
        writer.Write(Freedom);
    }
}
