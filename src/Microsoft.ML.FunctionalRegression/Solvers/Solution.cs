using Microsoft.ML.FunctionalRegression.Models;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>What every solver returns.</summary>
/// <param name="Mean">The fitted mean. On a standardised grid it predicts deviations from the mean curve.</param>
/// <param name="SquaredResidual">The weighted sum of squared training residuals.</param>
/// <param name="ObservationCount">How many measurements that sum has.</param>
/// <param name="Posterior">The paper's uncertainty, given the noise variance.</param>
internal sealed record Solution(Expansion Mean, double SquaredResidual, long ObservationCount, Func<double, Uncertainty> Posterior);
