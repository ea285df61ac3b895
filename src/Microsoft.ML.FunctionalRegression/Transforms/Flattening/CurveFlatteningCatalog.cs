using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML;

/// <summary>Adds <see cref="FlattenCurves"/> to <c>ml.Transforms</c>.</summary>
public static class CurveFlatteningCatalog
{
    /// <inheritdoc cref="CurveFlatteningEstimator"/>
    /// <param name="catalog">The transforms' catalog.</param>
    /// <param name="labelColumnName">The column of measured curves.</param>
    /// <param name="scoreColumnName">The column of predicted curves.</param>
    public static CurveFlatteningEstimator FlattenCurves(
        this TransformsCatalog catalog,
        string labelColumnName = ColumnNames.Label,
        string scoreColumnName = ColumnNames.Score
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(labelColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(scoreColumnName);
        return new(labelColumnName, scoreColumnName);
    }
}
