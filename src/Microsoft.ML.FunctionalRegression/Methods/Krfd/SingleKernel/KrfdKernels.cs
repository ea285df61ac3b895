namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>KRFD's hyperparameters on the side of the features. A standardised model also has a free constant in x and in t.</summary>
internal sealed record KrfdKernels(Kernel Input, double InputRidge, Kernel? Baseline, double BaselineRidge, bool Standardized)
{
    /// <summary>The baseline kernel's weight beside the input kernel, for a curve's level.</summary>
    public double BaselineRatio => InputRidge / BaselineRidge;

    public (WeightedKernel Input, WeightedKernel? Baseline) On(CurveSet curves) =>
        (
            new WeightedKernel(Input.On(curves.Features), curves.RootWeights, InputRidge),
            Baseline is null ? null : new WeightedKernel(Baseline.On(curves.Features), curves.RootWeights, BaselineRidge)
        );

    public KrfdKernels WithRidgesOfAtLeast(double least) =>
        this with
        {
            InputRidge = Math.Max(least, InputRidge),
            BaselineRidge = Math.Max(least, BaselineRidge),
        };
}
