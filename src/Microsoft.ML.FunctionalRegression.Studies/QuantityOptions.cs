namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>What <c>PredictQuantities</c> and <c>SummarizeCurves</c> can be told besides what every study can.</summary>
public sealed class QuantityOptions : StudyOptions
{
    /// <summary>Whether each curve follows its own measurements as well as its features, as with <c>FillInCurves</c>.</summary>
    public bool FillIn { get; init; }

    /// <summary>A column of those measurements' standard deviations. Without it, they are as noisy as the training values.</summary>
    public string? StandardDeviationColumnName { get; init; }

    internal override string? DeviationColumn => StandardDeviationColumnName;
}
