namespace Microsoft.ML.FunctionalRegression;

/// <summary>Where a model was trained: the values that each feature took, and the sums that the features kept.</summary>
public sealed class FeatureDomain
{
    internal FeatureDomain(long rowCount, FeatureValues[] features, ConstantSum[] sums) =>
        (RowCount, Features, Sums) = (rowCount, features.AsReadOnly(), sums.AsReadOnly());

    /// <summary>How many rows the training data had. Those with no measurement are counted here, and nowhere else.</summary>
    public long RowCount { get; }

    /// <summary>One for each feature.</summary>
    public IReadOnlyList<FeatureValues> Features { get; }

    /// <summary>They are looked for in rows of up to 100 features.</summary>
    public IReadOnlyList<ConstantSum> Sums { get; }

    internal static FeatureDomain Read(ModelReader reader, int featureCount)
    {
        long rowCount = (long)reader.ReadPositive();
        FeatureValues[] features = reader.ReadList(() => FeatureValues.Read(reader));
        ConstantSum[] sums = reader.ReadList(() => new ConstantSum(reader.ReadInt32s(), reader.ReadNumber()));
        bool areFeatures = sums.All(sum => sum.Features.Count > 1 && sum.Features.All(feature => (uint)feature < featureCount));
        reader.Require(features.Length == featureCount && areFeatures, "its feature domain does not match its features");
        return new FeatureDomain(rowCount, features, sums);
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write((double)RowCount);
        writer.WriteList(Features, feature => feature.Write(writer));
        writer.WriteList(Sums, sum =>
        {
            writer.Write(sum.Features.ToArray());
            writer.Write(sum.Total);
        });
    }
}
