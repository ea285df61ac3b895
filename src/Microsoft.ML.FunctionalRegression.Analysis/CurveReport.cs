using Microsoft.ML.FunctionalRegression.Analysis.Reading;
using Microsoft.ML.FunctionalRegression.Analysis.Reporting;

namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>Metrics and charts of scored curves as one HTML page that needs no network. Its size does not grow with the data.</summary>
public static class CurveReport
{
    /// <summary>Reports on one data set.</summary>
    /// <param name="scored">The output of a curve model's <c>Transform</c>.</param>
    /// <param name="model">The model, to add its description, warnings and feature relevance.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Column names and axis titles.</param>
    /// <returns>The page, to be saved as UTF-8.</returns>
    public static string ToHtml(IDataView scored, CurveModel? model = null, string? title = null, CurveViewOptions? options = null) =>
        ToHtml([scored], model, title, options);

    /// <summary>Reports on several data sets as one, such as the held-out sets of a cross-validation.</summary>
    /// <param name="scored">Outputs of <c>Transform</c>.</param>
    /// <param name="model">The model, to add its description, warnings and feature relevance.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Column names and axis titles.</param>
    /// <returns>The page, to be saved as UTF-8.</returns>
    public static string ToHtml(
        IEnumerable<IDataView> scored,
        CurveModel? model = null,
        string? title = null,
        CurveViewOptions? options = null
    ) => ReportWriter.Write(ScoredData.ByChannel(scored, options), channel => channel is null ? model : null, title);

    /// <summary>Reports on each of several outputs, with what its model learned.</summary>
    /// <param name="scored">The output of the model's <c>Transform</c>.</param>
    /// <param name="model">The model.</param>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="options">Column names and axis titles.</param>
    /// <returns>The page, to be saved as UTF-8.</returns>
    public static string OfChannels(IDataView scored, MultiOutputTransformer model, string? title = null, CurveViewOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ReportWriter.Write(ScoredData.ByChannel([scored], options), channel => channel is null ? null : model[channel].Model, title);
    }
}
