using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>
/// The descriptor is linear in the weights, so each component's own is computed once and a mixture's is their weighted mean.
/// </summary>
internal sealed class KernelMeanEmbedding
{
    public const int MaximumGridSize = 1_000;

    /// <summary>Components × properties × grid points.</summary>
    public const int MaximumValues = 20_000_000;

    private readonly double[] _ofComponents;

    public KernelMeanEmbedding(ComponentTable table, int gridSize)
    {
        Table = table;
        GridSize = gridSize;
        _ofComponents = new double[table.Components.Count * Size];
        for (int property = 0; property < table.Properties.Count; property++)
            Embed(property);
    }

    public ComponentTable Table { get; }

    public int GridSize { get; }

    public int Size => Table.Properties.Count * GridSize;

    public string SlotName(int slot) => $"{Table.Properties[slot / GridSize]}_{slot % GridSize}";

    public static bool Fits(ComponentTable table, int gridSize) =>
        gridSize is >= 2 and <= MaximumGridSize && (long)table.Components.Count * table.Properties.Count * gridSize <= MaximumValues;

    /// <summary>A mixture of nothing, or one with an amount that is not finite, is missing: its descriptor is NaN.</summary>
    public void Describe(List<Amount> mixture, Span<double> descriptor)
    {
        double total = mixture.Sum(amount => amount.Value);
        descriptor.Fill(total > 0 && double.IsFinite(total) ? 0 : double.NaN);
        foreach ((int component, double amount) in mixture)
            TensorPrimitives.MultiplyAdd(_ofComponents.AsSpan(component * Size, Size), amount / total, descriptor, descriptor);
    }

    private void Embed(int property)
    {
        // Halved, so that the range of any finite values is finite.
        double[] values = [.. Enumerable.Range(0, Table.Components.Count).Select(component => Table.ValueAt(component, property) / 2)];
        double least = TensorPrimitives.MinNumber<double>(values);
        double range = TensorPrimitives.MaxNumber<double>(values) - least;
        for (int component = 0; component < values.Length; component++)
        {
            if (double.IsNaN(values[component]))
                continue;

            double position = range > 0 ? (values[component] - least) / range * (GridSize - 1) : 0;
            Span<double> bumps = _ofComponents.AsSpan((component * Size) + (property * GridSize), GridSize);
            for (int k = 0; k < bumps.Length; k++)
                bumps[k] = Math.Exp(-(position - k) * (position - k));
        }
    }
}
