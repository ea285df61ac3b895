using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

namespace Microsoft.ML.FunctionalRegression.Trainers;

/// <summary>A fit whose columns have been checked.</summary>
/// <param name="Source">The curves.</param>
/// <param name="Settings">What the core is told.</param>
/// <param name="Columns">What the transformer will read and write.</param>
/// <param name="WantedPoints">Where a model of irregular curves is to predict, if that was given.</param>
/// <param name="Bars">The values' error bars, if they have any.</param>
internal sealed record PreparedFit(
    ICurveSource Source,
    FitSettings Settings,
    ScoringColumns Columns,
    double[]? WantedPoints,
    ErrorBars? Bars
)
{
    public CurveTransformer Run()
    {
        CurveModel model = Bars?.Fit(Source, Settings) ?? CurveFitter.Fit(Source, Settings);
        return new CurveTransformer(WantedPoints is null ? model : model.At(WantedPoints), Columns);
    }
}
