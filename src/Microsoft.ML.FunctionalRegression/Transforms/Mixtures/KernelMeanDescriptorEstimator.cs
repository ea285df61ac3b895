using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Transforms;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>Turns a chemical formula, or the weights of any mixture, into features. It learns nothing from the rows.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Column</term><description>Type</description></listheader>
/// <item><term>Input</term><description>Text (a formula), or a numeric vector of weights in any unit. Weights are matched
/// to the table's components by slot name, or else by position.</description></item>
/// <item><term>Output</term><description>A Double vector of properties × grid size, with slot names such as
/// <c>density_3</c>. It is NaN for a blank formula, a NaN weight, or weights that are all zero.</description></item>
/// </list>
/// </remarks>
public sealed class KernelMeanDescriptorEstimator : IEstimator<KernelMeanDescriptorTransformer>
{
    private readonly string _outputColumnName;
    private readonly string _inputColumnName;
    private readonly KernelMeanEmbedding _embedding;

    internal KernelMeanDescriptorEstimator(string outputColumnName, string inputColumnName, ComponentTable table, int gridSize)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(inputColumnName);
        if (!KernelMeanEmbedding.Fits(table, gridSize))
        {
            throw new ArgumentOutOfRangeException(
                nameof(gridSize),
                gridSize,
                $"The grid size must be from 2 to {KernelMeanEmbedding.MaximumGridSize}, "
                    + $"and components × properties × grid size at most {KernelMeanEmbedding.MaximumValues}."
            );
        }

        _outputColumnName = outputColumnName;
        _inputColumnName = inputColumnName;
        _embedding = new KernelMeanEmbedding(table, gridSize);
    }

    /// <summary>Checks the input column, and notes which component each of its weights belongs to.</summary>
    /// <param name="input">The data.</param>
    /// <returns>The transformer.</returns>
    public KernelMeanDescriptorTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        int[] components = MixtureColumn.ComponentsOfSlots(
            MixtureColumn.Require(input.Schema, _inputColumnName),
            _embedding.Table,
            unnamed: null
        );
        return new KernelMeanDescriptorTransformer(_outputColumnName, _inputColumnName, _embedding, components);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        MixtureColumn.Check(inputSchema, _inputColumnName);
        return inputSchema.With(
            Shapes.Column(_outputColumnName, SchemaShape.Column.VectorKind.Vector, NumberDataViewType.Double, hasSlotNames: true)
        );
    }
}
