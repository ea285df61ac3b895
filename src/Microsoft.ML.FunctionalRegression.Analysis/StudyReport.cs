using Microsoft.ML.FunctionalRegression.Analysis.Drawing;
using Microsoft.ML.FunctionalRegression.Analysis.Reporting;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Inference;
using Microsoft.ML.FunctionalRegression.Studies.Sensitivity;
using Microsoft.ML.FunctionalRegression.Studies.Suggestions;
using GenericChart = Plotly.NET.GenericChart;

namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>The charts of a study as one HTML page that needs no network. Each method returns the page, to be saved as UTF-8.</summary>
public static class StudyReport
{
    private const int MostCurves = 8;
    private const int MostFeatures = 11;

    /// <summary>The Sobol indices, and the main effects of the features that matter most.</summary>
    /// <param name="sensitivity">The result of <c>AnalyzeSensitivity</c>.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Axis titles.</param>
    public static string OfSensitivity(CurveSensitivity sensitivity, string title = "Sensitivity", CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        options ??= new();
        var page = new HtmlPage(title);
        foreach (Channel channel in sensitivity.Channels.Select(own => own.Channel))
        {
            CurveSensitivity own = sensitivity.ForChannel(channel.Name);
            AddIndices(page, own, options, channel.Of);
            page.Heading($"Main effects{channel.Of}");
            page.Paragraph("The curve at several values of one feature, averaged over the others.");
            (GenericChart, string) Figure(FeatureEffect effect) =>
                (SensitivityCharts.Main(effect, own.Model, options), $"First-order index {Wording.Percent(effect.First)}.");
            page.Figures(SensitivityCharts.Leading(own, MostFeatures).Select(Figure));
        }

        return page.ToString();
    }

    /// <summary>The best fit and the posterior of a few curves, unexplained and ambiguous ones first.</summary>
    /// <param name="inference">The result of <c>InferFeatures</c>.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Axis titles.</param>
    public static string OfInference(CurveInference inference, string title = "Inferred features", CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(inference);
        var page = new HtmlPage(title);
        foreach (string warning in inference.Warnings)
            page.Warning(warning);
        if (inference.Inferred.Length > MostCurves)
            page.Paragraph($"{MostCurves} of {ChartStyle.Count(inference.Inferred.Length)} curves are shown, doubtful ones first.");
        var shown = inference.Inferred.OrderBy(own => (own.Fits.Length > 0, own.IsExplained, own.Solutions.Length == 1));
        foreach (InferredCurve curve in shown.Take(MostCurves))
        {
            page.Heading(curve.Fits.Length > 0 ? $"Curve {curve.Id}" : $"Shared by {curve.Id}");
            page.Figures([
                .. curve.Fits.Take(MostFeatures).SelectMany(fit => Figures(fit, curve.Misfit, options ?? new())),
                .. curve
                    .Unknown.Zip(curve.Estimates, (feature, estimate) => (InferenceCharts.Posterior(curve, feature), Caption(estimate)))
                    .Take(MostFeatures),
            ]);
        }

        return page.ToString();
    }

    /// <summary>The predicted curves of suggested runs, beside their target.</summary>
    /// <param name="model">The model that suggested them.</param>
    /// <param name="runs">The runs.</param>
    /// <param name="target">The curve that they aim at, if any.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Column names and axis titles.</param>
    public static string OfSuggestions(
        ITransformer model,
        IDataView runs,
        IDataView? target = null,
        string title = "Suggested runs",
        CurveViewOptions? options = null
    )
    {
        var page = new HtmlPage(title);
        ArgumentNullException.ThrowIfNull(runs);
        var chain = new ModelChain(model);
        GenericChart Draw(Channel channel) => SuggestionChart.Draw(chain, channel, runs, target, options ?? new());
        page.Figures(chain.Channels.Take(MostFeatures).Select(own => (Draw(own), "A wide band marks a run to learn from.")));
        foreach (string line in BatchForecast.Describe(runs))
            page.Paragraph(line);
        return page.ToString();
    }

    internal static void AddIndices(HtmlPage page, CurveSensitivity sensitivity, CurveViewOptions options, string of = "")
    {
        page.Heading(of.Length > 0 ? $"Sensitivity{of}" : "Which features matter, and where");
        page.Paragraph(sensitivity.Distribution);
        foreach (string warning in sensitivity.Warnings)
            page.Warning(warning);
        page.Figures([
            (
                SensitivityCharts.Indices(sensitivity),
                "A feature's share of the variance: alone (first-order), and with its interactions (total)."
            ),
            (SensitivityCharts.Along(sensitivity, options), "The total index at each point."),
        ]);
    }

    private static IEnumerable<(GenericChart, string)> Figures(ChannelFit fit, double misfit, CurveViewOptions options)
    {
        string noise = fit.Noise > 0 ? $", with an estimated noise of {Wording.Number(fit.Noise)}" : "";
        yield return (InferenceCharts.Fit(fit, options), $"The error is {Wording.Number(misfit)} times what the model expects{noise}.");
        if (fit.Discrepancy.Length > 0)
        {
            string caption = $"Reality differs from the model by {Wording.Number(fit.DiscrepancySize)}, which the intervals allow for.";
            yield return (InferenceCharts.Discrepancy(fit, options), caption);
        }
    }

    private static string Caption(FeatureEstimate estimate) =>
        estimate.Feature.Describe(estimate.Value)
        + (
            estimate.Feature.IsCategory
                ? "."
                : $", with a 95% interval of {Wording.Number(estimate.Lower)} to {Wording.Number(estimate.Upper)}."
        );
}
