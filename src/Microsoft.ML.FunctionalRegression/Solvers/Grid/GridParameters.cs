using Microsoft.ML.FunctionalRegression.Kernels;

namespace Microsoft.ML.FunctionalRegression.Solvers;

/// <summary>KRFD's hyperparameters on the side of the features. A standardised model also has a free constant in x and in t.</summary>
internal sealed record GridParameters(Kernel Input, double InputRidge, Kernel? Baseline, double BaselineRidge, bool Standardized)
{
    /// <summary>The baseline kernel's weight beside the input kernel, for a curve's level.</summary>
    public double BaselineGain => InputRidge / BaselineRidge;

    public GridParameters WithRidgesOfAtLeast(double least) =>
        this with
        {
            InputRidge = Math.Max(least, InputRidge),
            BaselineRidge = Math.Max(least, BaselineRidge),
        };
}
