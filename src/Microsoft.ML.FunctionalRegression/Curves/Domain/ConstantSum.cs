namespace Microsoft.ML.FunctionalRegression;

/// <summary>Features that added up to the same total in the training rows, but for rounding: a mixture, or a category's slots.</summary>
public sealed class ConstantSum
{
    internal ConstantSum(int[] features, double total) => (Features, Total) = (features.AsReadOnly(), total);

    /// <summary>Their places in a row, counted from 0.</summary>
    public IReadOnlyList<int> Features { get; }

    /// <summary>What they add up to.</summary>
    public double Total { get; }
}
