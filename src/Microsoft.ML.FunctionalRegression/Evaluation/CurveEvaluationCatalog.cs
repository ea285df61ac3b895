using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Evaluation;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.Runtime;

namespace Microsoft.ML;

/// <summary>Adds the evaluation of curves to <c>ml.Regression</c>, and their grouping to <c>ml.Data</c>.</summary>
public static class CurveEvaluationCatalog
{
    /// <summary>Compares scored curves with their labels, in one pass.</summary>
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">The scored data.</param>
    /// <param name="labelColumnName">The column of measured curves. Of several outputs, the name of one is enough.</param>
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
        if (data.Schema.GetColumnOrNull(scoreColumnName) is null && data.Schema.GetChannelNames() is [_, ..] outputs)
        {
            data = outputs.Contains(labelColumnName)
                ? data.SelectChannel(labelColumnName)
                : throw ColumnChecks.Error(
                    $"The data has several outputs. Use EvaluateChannels, or set labelColumnName to one of {ColumnChecks.List(outputs)}."
                );
            labelColumnName = ColumnNames.Label;
        }

        return new CurveEvaluator(data, labelColumnName, scoreColumnName, lowerBoundColumnName, upperBoundColumnName).Evaluate(catalog);
    }

    /// <summary>Evaluates each of several outputs, in its own units. One that no row has a measurement of is left out.</summary>
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">Data that a <see cref="MultiOutputTransformer"/> has scored.</param>
    /// <returns>The metrics by output, in the outputs' order.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The data has no such scores, or they are not at the labels' points.</exception>
    /// <exception cref="InvalidOperationException">A row's lengths disagree, or no output was measured.</exception>
    public static IReadOnlyDictionary<string, CurveMetrics> EvaluateChannels(this RegressionCatalog catalog, IDataView data)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(data);
        return ChannelEvaluator.Evaluate(catalog, data);
    }

    /// <summary>Cross-validates a pipeline by whole curves, in folds of nearly equal size, none of them empty.</summary>
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">The curves.</param>
    /// <param name="estimator">A curve trainer or a <see cref="MultiOutputTrainer"/>, or a pipeline that has one.</param>
    /// <param name="numberOfFolds">At least 2. With fewer curves or groups than this, each is a fold.</param>
    /// <param name="labelColumnName">The column of measured curves. Of several trainers, the one that fits it is judged.</param>
    /// <param name="samplingKeyColumnName">
    /// Rows with one value in this column share a fold. Unset, the trainer's group column serves. Rows with identical
    /// features share a fold too, as in <see cref="GroupRepeats"/>.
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

    /// <summary>
    /// Adds an Int32 column that numbers the groups of rows that a split must not part, from 0 in order of first appearance. Rows
    /// with identical features are one group, and so are rows with one value in the group column. Give the new column to ML.NET's
    /// own <c>TrainTestSplit</c> or <c>CrossValidate</c> as the sampling key.
    /// </summary>
    /// <param name="catalog">The data catalog.</param>
    /// <param name="data">The curves. They are read once, now.</param>
    /// <param name="outputColumnName">The new column.</param>
    /// <param name="numberOfFolds">If identical features would leave fewer groups than this, they are ignored with a warning.</param>
    /// <param name="featureColumnName">The column, of any type, in which repeats agree.</param>
    /// <param name="groupColumnName">A column of any type that marks related rows, if there is one.</param>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing, or there are fewer than 2 folds.</exception>
    public static IDataView GroupRepeats(
        this DataOperationsCatalog catalog,
        IDataView data,
        string outputColumnName,
        int numberOfFolds = 2,
        string featureColumnName = ColumnNames.Features,
        string? groupColumnName = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentOutOfRangeException.ThrowIfLessThan(numberOfFolds, 2);
        using IChannel log = new CatalogEnvironment(catalog).StartLog(nameof(GroupRepeats));
        DataViewSchema.Column? key = groupColumnName is null ? null : data.Schema.Require(groupColumnName, "group");
        var groups = new RepeatGroups(data, key, [data.Schema.Require(featureColumnName, "feature")]);
        return groups.AppendAs(outputColumnName, numberOfFolds, log);
    }
}
