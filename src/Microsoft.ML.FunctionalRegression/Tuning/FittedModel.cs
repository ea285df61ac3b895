using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>What each method's fitter returns.</summary>
/// <param name="Solution">Its mean includes the mean curve.</param>
/// <param name="Hyperparameters">As given or learned.</param>
/// <param name="HeldOut">Null if neither calibration nor tuning called for it.</param>
/// <param name="InducingCount">Null for an exact fit.</param>
internal sealed record FittedModel(
    Solution Solution,
    CurveHyperparameters Hyperparameters,
    HeldOutErrors? HeldOut,
    int? InducingCount = null
);
