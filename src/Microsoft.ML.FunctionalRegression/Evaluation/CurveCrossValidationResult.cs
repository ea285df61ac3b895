namespace Microsoft.ML.FunctionalRegression;

/// <summary>One fold of a cross-validation over curves.</summary>
public sealed class CurveCrossValidationResult
{
    internal CurveCrossValidationResult(int fold, CurveMetrics metrics, ITransformer model, IDataView scoredHoldOutSet)
    {
        Fold = fold;
        Metrics = metrics;
        Model = model;
        ScoredHoldOutSet = scoredHoldOutSet;
    }

    /// <summary>The fold's number, from 0.</summary>
    public int Fold { get; }

    /// <summary>
    /// The metrics on the fold's own curves. Of several outputs, they are those of the label that was named, or else the first.
    /// </summary>
    public CurveMetrics Metrics { get; }

    /// <summary>The metrics of each of several outputs that the fold has measurements of. A model of one output has none.</summary>
    public IReadOnlyDictionary<string, CurveMetrics> Channels { get; internal init; } = new Dictionary<string, CurveMetrics>();

    /// <summary>The model, fitted on all other folds.</summary>
    public ITransformer Model { get; }

    /// <summary>The fold's own curves, scored by <see cref="Model"/>.</summary>
    public IDataView ScoredHoldOutSet { get; }
}
