using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Evaluation;

namespace Microsoft.ML;

/// <summary>Adds the evaluation of curves to <c>ml.Regression</c>.</summary>
public static class CurveEvaluationCatalog
{
    /// <summary>Compares scored curves with their labels, in one pass.</summary>
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">The scored data.</param>
    /// <param name="labelColumnName">The column of measured curves.</param>
    /// <param name="scoreColumnName">The column of predicted curves, at the label's points.</param>
    /// <param name="lowerBoundColumnName">
    /// The band's lower edge. Under its default name it may be absent; <see langword="null"/> skips the band.
    /// </param>
    /// <param name="upperBoundColumnName">The band's upper edge, likewise.</param>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A column is missing or not numeric, or label and score lie on different grids.
    /// </exception>
    /// <exception cref="InvalidOperationException">A row's lengths disagree, or no point has both a label and a score.</exception>
    public static CurveMetrics EvaluateCurves(
        this RegressionCatalog catalog,
        IDataView data,
        string labelColumnName = ColumnNames.Label,
        string scoreColumnName = ColumnNames.Score,
        string? lowerBoundColumnName = ColumnNames.LowerBound,
        string? upperBoundColumnName = ColumnNames.UpperBound
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrWhiteSpace(labelColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(scoreColumnName);
        return new CurveEvaluator(data, labelColumnName, scoreColumnName, lowerBoundColumnName, upperBoundColumnName).Evaluate(catalog);
    }

    /// <summary>Cross-validates a pipeline by whole curves, in folds of nearly equal size, none of them empty.</summary>
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">The curves.</param>
    /// <param name="estimator">A curve trainer, or a pipeline that has one.</param>
    /// <param name="numberOfFolds">At least 2. With fewer curves or groups than this, each is a fold.</param>
    /// <param name="labelColumnName">The column of measured curves.</param>
    /// <param name="samplingKeyColumnName">
    /// Rows with one value in this column share a fold. Unset, the trainer's group column serves; without one, rows
    /// with identical features share a fold, provided that there are enough different rows to fill the folds.
    /// </param>
    /// <param name="seed">Fixes the folds. Unset, it is the <see cref="MLContext"/>'s seed.</param>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type, or there are fewer than 2 folds.</exception>
    /// <exception cref="InvalidOperationException">There are fewer than two curves or groups, or a row is at fault.</exception>
    public static IReadOnlyList<CurveCrossValidationResult> CrossValidateCurves(
        this RegressionCatalog catalog,
        IDataView data,
        IEstimator<ITransformer> estimator,
        int numberOfFolds = 5,
        string labelColumnName = ColumnNames.Label,
        string? samplingKeyColumnName = null,
        int? seed = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(estimator);
        ArgumentOutOfRangeException.ThrowIfLessThan(numberOfFolds, 2);
        ArgumentException.ThrowIfNullOrWhiteSpace(labelColumnName);
        return new CurveCrossValidator(catalog, data, estimator, labelColumnName).Run(numberOfFolds, samplingKeyColumnName, seed);
    }
}
