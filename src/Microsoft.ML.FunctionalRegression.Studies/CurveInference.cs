using Microsoft.ML.FunctionalRegression.Studies.Inference;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>
/// The features behind some measured curves. A numeric feature is in the number columns, and a category in <c>Category</c>.
/// </summary>
public sealed class CurveInference
{
    internal CurveInference(InferredCurve[] curves, IDataView draws, IReadOnlyList<string> warnings)
    {
        Inferred = curves;
        Draws = draws;
        Warnings = warnings;
        Estimates = Describe([.. curves.SelectMany(curve => curve.Estimates)]).View;
        Solutions = Describe([.. curves.SelectMany(curve => curve.SolutionEstimates)])
            .Whole("Solution", estimate => estimate.Solution)
            .Number("Probability", estimate => estimate.Probability)
            .View;
        ChannelFit[] fits = [.. curves.SelectMany(curve => curve.Fits)];
        Fits = new Table<ChannelFit>(fits)
            .Text("Id", fit => fit.Measured.Id)
            .Channel(fits.Any(fit => fit.Channel.Name.Length > 0), fit => fit.Channel.Name)
            .Number("Noise", fit => fit.Noise)
            .Vector("Points", fit => fit.Measured.FlatPoints)
            .Vector("Measured", fit => fit.Measured.Values)
            .Vector("Fitted", fit => fit.Fitted)
            .Vector("Discrepancy", fit => fit.Discrepancy.Length > 0 ? fit.Discrepancy : new double[fit.Fitted.Length])
            .View;
        Curves = new Table<InferredCurve>([.. curves.Where(curve => curve.Fits.Length > 0)])
            .Text("Id", curve => curve.Id)
            .Whole("SolutionCount", curve => curve.Solutions.Length)
            .Number("Misfit", curve => curve.Misfit)
            .Flag("IsExplained", curve => curve.IsExplained)
            .View;
    }

    /// <summary>
    /// A row for each curve and unknown feature: <c>Id</c>, <c>Feature</c>, <c>Estimate</c>, <c>Lower</c>, <c>Upper</c> and
    /// <c>Category</c>. The estimate is the median of the likeliest solution, and the 95% interval is over all solutions.
    /// A shared feature has one row for each group, with the group as its id.
    /// </summary>
    public IDataView Estimates { get; }

    /// <summary>The same columns for each separate solution, with its number from 1, <c>Solution</c>, and its <c>Probability</c>.</summary>
    public IDataView Solutions { get; }

    /// <summary>
    /// A row for each curve: <c>Id</c>, <c>SolutionCount</c>, <c>IsExplained</c> and <c>Misfit</c>, which is the best fit's error
    /// over the error that the model expects.
    /// </summary>
    public IDataView Curves { get; }

    /// <summary>
    /// A row for each curve, and <c>Channel</c> if there are several: <c>Id</c>, the standard deviation of any <c>Noise</c> that was
    /// estimated, and the vectors <c>Points</c>, <c>Measured</c>, <c>Fitted</c> and the <c>Discrepancy</c> that reality adds to that.
    /// </summary>
    public IDataView Fits { get; }

    /// <summary>Equally likely posterior draws, 400 for each curve: <c>Id</c>, a column for each feature, and the model's inputs.</summary>
    public IDataView Draws { get; }

    /// <summary>Names the curves that have several solutions, or none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal InferredCurve[] Inferred { get; }

    private static Table<FeatureEstimate> Describe(FeatureEstimate[] estimates) =>
        new Table<FeatureEstimate>(estimates)
            .Text("Id", estimate => estimate.Id)
            .Text("Feature", estimate => estimate.Feature.Name)
            .Number("Estimate", estimate => estimate.Feature.NumberOf(estimate.Value))
            .Number("Lower", estimate => estimate.Feature.NumberOf(estimate.Lower))
            .Number("Upper", estimate => estimate.Feature.NumberOf(estimate.Upper))
            .Text("Category", estimate => estimate.Feature.CategoryOf(estimate.Value));
}
