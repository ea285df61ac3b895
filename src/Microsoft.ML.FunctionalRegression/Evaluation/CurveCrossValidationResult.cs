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

    /// <summary>The metrics on the fold's own curves.</summary>
    public CurveMetrics Metrics { get; }

    /// <summary>The model, fitted on all other folds.</summary>
    public ITransformer Model { get; }

    /// <summary>The fold's own curves, scored by <see cref="Model"/>.</summary>
    public IDataView ScoredHoldOutSet { get; }
}
