using Microsoft.ML.FunctionalRegression.Analysis.Drawing;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Inference;
using Plotly.NET;

namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>Plotly.NET charts of sensitivity, inferred features and suggested runs.</summary>
public static class StudyCharts
{
    /// <summary>The first-order and total Sobol indices of the whole curve, for the features that matter most.</summary>
    /// <param name="sensitivity">The result of <c>AnalyzeSensitivity</c>.</param>
    public static GenericChart Indices(CurveSensitivity sensitivity)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        return SensitivityCharts.Indices(sensitivity);
    }

    /// <summary>Their total indices along the curve.</summary>
    /// <param name="sensitivity">The result of <c>AnalyzeSensitivity</c>.</param>
    /// <param name="options">Axis titles.</param>
    public static GenericChart IndicesAlong(CurveSensitivity sensitivity, CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        return SensitivityCharts.Along(sensitivity, options ?? new());
    }

    /// <summary>The curve at several values of one feature, averaged over the others.</summary>
    /// <param name="sensitivity">The result of <c>AnalyzeSensitivity</c>.</param>
    /// <param name="feature">The feature's name.</param>
    /// <param name="options">Axis titles.</param>
    public static GenericChart MainEffect(CurveSensitivity sensitivity, string feature, CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        int index = RangeRules.Locate([.. sensitivity.Effects.Select(effect => effect.Feature.Name)], feature);
        return SensitivityCharts.Main(sensitivity.Effects[index], sensitivity.Model, options ?? new());
    }

    /// <summary>A histogram of one feature's posterior draws, with a colour for each separate solution.</summary>
    /// <param name="inference">The result of <c>InferFeatures</c>.</param>
    /// <param name="id">The curve's id, or for a shared feature the group's.</param>
    /// <param name="feature">The feature's name.</param>
    public static GenericChart Posterior(CurveInference inference, string id, string feature)
    {
        ArgumentNullException.ThrowIfNull(inference);
        InferredCurve curve =
            Array.Find(inference.Inferred, each => each.Id == id)
            ?? throw new ArgumentException($"No curve '{id}' was inferred.", nameof(id));
        return InferenceCharts.Posterior(curve, RangeRules.Locate([.. curve.Features.Select(each => each.Name)], feature));
    }

    /// <summary>The predicted curves and bands of the first suggested runs, for the first output that is a curve.</summary>
    /// <param name="model">The model that suggested them.</param>
    /// <param name="runs">The runs.</param>
    /// <param name="target">The curve that they aim at, if any.</param>
    /// <param name="options">Column names and axis titles.</param>
    public static GenericChart Suggestions(ITransformer model, IDataView runs, IDataView? target = null, CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(runs);
        var chain = new ModelChain(model);
        return SuggestionChart.Draw(chain, chain.Channels.MinBy(own => own.IsScalar)!, runs, target, options ?? new());
    }
}
