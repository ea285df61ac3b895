using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Effects;
using Microsoft.ML.FunctionalRegression.Studies.Inference;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;
using Microsoft.ML.FunctionalRegression.Studies.Sensitivity;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;

namespace Microsoft.ML;

/// <summary>Questions to ask of a fitted model: one of one output or of several, or a chain that holds it.</summary>
/// <remarks>
/// Suggested runs come best first. They have an <c>Id</c>, a column for each feature, and the columns that the model reads, so
/// <c>Transform</c> predicts them. Candidates keep all of their own columns. Bad options throw <see cref="ArgumentException"/>.
/// </remarks>
public static class CurveStudyCatalog
{
    /// <summary>Finds which features matter, and where: Sobol indices and main effects, with the features independent.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="options">The ranges, among others. <see cref="SensitivityOptions"/> add sums and quantities.</param>
    public static CurveSensitivity AnalyzeSensitivity(this RegressionCatalog catalog, ITransformer model, StudyOptions? options = null) =>
        SensitivityStudy.Run(new StudiedModel(model, options ?? new(), StudyLog.Of(catalog, options)));

    /// <summary>The difference that changing one feature makes to the curve, averaged over the training runs, with a band.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="change">The feature, and its two values.</param>
    /// <param name="options">The training data that a chain may need, progress and cancellation.</param>
    /// <returns>
    /// One row, or one for each <c>Channel</c>, with the vectors <c>Points</c>, <c>Estimate</c>, <c>Lower</c> and <c>Upper</c>. The band
    /// has the model's <see cref="CurveModel.ConfidenceLevel"/> and <see cref="CurveModel.Band"/>.
    /// </returns>
    public static IDataView EstimateEffect(
        this RegressionCatalog catalog,
        ITransformer model,
        FeatureChange change,
        StudyOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(change);
        return EffectStudy.Run(new StudiedModel(model, options ?? new(), StudyLog.Of(catalog, options)), change);
    }

    /// <summary>Finds the features that produced each measured curve.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="measured">Whole or partial curves. Features that they have are known, and absent or NaN ones are inferred.</param>
    /// <param name="options">The ranges. <see cref="InferenceOptions"/> add noise, shared features and a discrepancy.</param>
    public static CurveInference InferFeatures(
        this RegressionCatalog catalog,
        ITransformer model,
        IDataView measured,
        StudyOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(measured);
        return InferenceStudy.Run(new StudiedModel(model, options ?? new(), StudyLog.Of(catalog, options)), measured);
    }

    /// <summary>Suggests runs whose curves should come closer to a target, in root mean square, than any so far.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="target">One curve, which may cover only part of the model's range.</param>
    /// <param name="options">How many runs, and from what.</param>
    public static IDataView SuggestForTarget(
        this RegressionCatalog catalog,
        ITransformer model,
        IDataView target,
        SuggestionOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(target);
        return SuggestionStudy.ForTarget(model, target, options ?? new(), StudyLog.Of(catalog, options));
    }

    /// <summary>Suggests runs whose curves should score higher than any so far.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="objective">
    /// Scores a curve's values at <see cref="CurveModel.Points"/>, or those of several outputs one after another. It is called by one
    /// thread at a time.
    /// </param>
    /// <param name="options">How many runs, and from what.</param>
    public static IDataView SuggestToMaximize(
        this RegressionCatalog catalog,
        ITransformer model,
        Func<double[], double> objective,
        SuggestionOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(objective);
        return SuggestionStudy.ToMaximize(model, objective, options ?? new(), StudyLog.Of(catalog, options));
    }

    /// <summary>Suggests runs that should raise or lower a quantity, and meet requirements on others.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="options">
    /// The quantity and the requirements. With <see cref="StudyOptions.TrainingData"/> each run's own quantities are regressed, which
    /// needs far fewer runs than reading them from predicted curves.
    /// </param>
    /// <returns>
    /// The runs, with the vectors <c>Predicted</c>, <c>PredictedLower</c> and <c>PredictedUpper</c>, whose slot names are the quantities.
    /// Given requirements there is the <c>Chance</c> of meeting them, and given failed runs the <c>ChanceOfFailure</c>.
    /// </returns>
    public static IDataView SuggestForQuantities(this RegressionCatalog catalog, ITransformer model, SuggestionOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return SuggestionStudy.ForQuantities(model, options, StudyLog.Of(catalog, options));
    }

    /// <summary>Suggests the runs that should most reduce the model's uncertainty.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="options">How many runs, and from what.</param>
    public static IDataView SuggestToImprove(this RegressionCatalog catalog, ITransformer model, SuggestionOptions? options = null) =>
        SuggestionStudy.ToImprove(model, options ?? new(), StudyLog.Of(catalog, options));

    /// <summary>Spreads first runs evenly, before there is a model. The inputs are one <c>Features</c> vector.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="options">A range for every feature, or candidates.</param>
    public static IDataView SuggestFirstRuns(this RegressionCatalog catalog, SuggestionOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return FirstDesign.Run(options, StudyLog.Of(catalog, options));
    }

    /// <summary>The peak's height and position and the area of each row's predicted curve, at the model's points.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="data">The rows to predict.</param>
    /// <param name="options">The id column, progress and cancellation.</param>
    /// <returns>
    /// <c>Id</c>, <c>Quantity</c> (peak, peakAt or area), <c>Estimate</c>, and <c>Lower</c> and <c>Upper</c> at the model's
    /// <see cref="CurveModel.ConfidenceLevel"/>.
    /// </returns>
    public static IDataView SummarizeCurves(
        this RegressionCatalog catalog,
        ITransformer model,
        IDataView data,
        StudyOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return QuantityStudy.Run(new ModelChain(model), data, null, options ?? new(), StudyLog.Of(catalog, options));
    }

    /// <summary>Numbers that are read from each row's underlying curve, with intervals.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="model">The model.</param>
    /// <param name="data">The rows to predict.</param>
    /// <param name="quantities">
    /// Any of <c>peak</c>, <c>peakAt</c>, <c>trough</c>, <c>troughAt</c>, <c>area</c>, <c>width</c>, <c>at(t)</c>, <c>slope(t)</c>,
    /// <c>cross(level)</c> and <c>halfLife</c>. With several outputs they are like <c>drag.peak</c>, or a scalar's name.
    /// </param>
    /// <param name="options">Whether to follow each row's own measurements, among others.</param>
    /// <returns>The columns of <see cref="SummarizeCurves"/>. A quantity that a curve lacks is NaN, with a warning in the log.</returns>
    public static IDataView PredictQuantities(
        this RegressionCatalog catalog,
        ITransformer model,
        IDataView data,
        IEnumerable<string> quantities,
        QuantityOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(quantities);
        return QuantityStudy.Run(new ModelChain(model), data, quantities, options ?? new(), StudyLog.Of(catalog, options));
    }
}
