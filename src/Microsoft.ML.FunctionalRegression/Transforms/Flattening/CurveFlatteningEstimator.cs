using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>
/// Makes one row of each measured point of scored curves, so that ML.NET's own evaluator and cross-validation can score them.
/// </summary>
/// <remarks>
/// The label and score become Single scalars, as do <c>Variance</c>, <c>LowerBound</c> and <c>UpperBound</c> where they exist.
/// <c>PointIndex</c> is the point's place in its curve. Every other column is repeated.
/// </remarks>
public sealed class CurveFlatteningEstimator : IEstimator<CurveFlatteningTransformer>
{
    private readonly CurveFlatteningTransformer _transformer;

    internal CurveFlatteningEstimator(string label, string score) => _transformer = new(label, score);

    /// <summary>Checks the columns. There is nothing to learn, so no row is read.</summary>
    /// <param name="input">Scored curves.</param>
    /// <exception cref="ArgumentOutOfRangeException">The label or score is missing or not numeric.</exception>
    public CurveFlatteningTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        GetOutputSchema(Shapes.Of(input.Schema));
        return _transformer;
    }

    /// <inheritdoc cref="CurveTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        inputSchema.RequireNumbers(_transformer.Label, "label");
        return inputSchema.With([
            .. _transformer.CurveNames(inputSchema).Select(name => Shapes.Column(name, VectorKind.Scalar, NumberDataViewType.Single)),
            Shapes.Column(ColumnNames.PointIndex, VectorKind.Scalar, NumberDataViewType.Int32),
        ]);
    }
}
