using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// What a design cannot tell of a quadratic response surface: curvature where a feature has two levels, or an interaction where two
/// were never varied together. With φ(x) the products of pairs among 1 and the features, its variance is |Directions φ(x)|².
/// </summary>
/// <param name="Features">The features that have terms.</param>
/// <param name="Ranges">Takes each one's training range to −1 and 1.</param>
/// <param name="Directions">One row for each combination of the terms that is unknown, as long as its standard deviation.</param>
/// <param name="Start">The variance that held-out curves had too, and that their errors therefore include.</param>
internal sealed record UntestedTerms(int[] Features, Scaling Ranges, Matrix Directions, double Start)
{
    public const int MostFeatures = 12;

    /// <summary>In half ranges. It keeps the fourth power of a far row finite.</summary>
    public const double Farthest = 10;

    /// <summary>The two factors of each term, where 0 is the constant and 1 the first feature.</summary>
    public (int First, int Second)[] Pairs { get; } = PairsOf(Features.Length);

    public static (int First, int Second)[] PairsOf(int featureCount) =>
        [.. from second in Enumerable.Range(0, featureCount + 1) from first in Enumerable.Range(0, second + 1) select (first, second)];

    public static UntestedTerms Read(ModelReader reader, int featureCount)
    {
        int[] features = reader.ReadInt32s();
        reader.Require(features.Length <= MostFeatures && features.All(j => j >= 0 && j < featureCount), "it names a wrong feature");
        Scaling ranges = Scaling.Read(reader);
        reader.Require(ranges.Dimension == features.Length, "a table has the wrong shape");
        return new UntestedTerms(features, ranges, reader.ReadMatrix(columns: PairsOf(features.Length).Length), reader.ReadNonNegative());
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Features);
        Ranges.Write(writer);
        writer.Write(Directions);
        writer.Write(Start);
    }

    /// <summary>As a share of the labels' variance.</summary>
    public double ShareOf(Matrix features, int row, Workspace workspace)
    {
        int inUse = workspace.InUse;
        Matrix terms = workspace.TakeVector(Pairs.Length);
        WriteTerms(features, row, terms.Values);
        Matrix unknown = Product.RowPairsInto<AddProducts>(workspace.TakeVector(Directions.Rows), terms, Directions, Workers.Serial);
        workspace.InUse = inUse;
        return Math.Clamp(TensorPrimitives.SumOfSquares<double>(unknown.Values) - Start, 0, 1);
    }

    /// <summary>φ(x).</summary>
    public void WriteTerms(Matrix features, int row, Span<double> terms)
    {
        Span<double> factors = stackalloc double[Features.Length + 1];
        factors[0] = 1;
        for (int j = 0; j < Features.Length; j++)
            factors[j + 1] = Math.Clamp((features[row, Features[j]] - Ranges.Offsets[j]) * Ranges.Factors[j], -Farthest, Farthest);
        for (int term = 0; term < Pairs.Length; term++)
            terms[term] = factors[Pairs[term].First] * factors[Pairs[term].Second];
    }
}
