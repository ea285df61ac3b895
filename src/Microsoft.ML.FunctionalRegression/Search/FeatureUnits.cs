namespace Microsoft.ML.FunctionalRegression.Search;

internal static class FeatureUnits
{
    /// <summary>
    /// The lengths along each feature that a search for scales starts from. Descriptors and fingerprints share one unit, and
    /// standardising them one by one inflates the rare ones. Their ranges recover that common scale without depending on any
    /// feature's unit, so many features get a second start from those.
    /// </summary>
    public static double[][] Candidates(KernelDomain features)
    {
        double[] deviations = features.Deviations;
        if (features.Relevant.Length <= ParameterSpace.ManyDimensions)
            return [deviations];

        double[] ranges = [.. features.Ranges.Select((range, j) => range.High > range.Low ? range.High - range.Low : deviations[j])];
        double typical = ranges.Zip(deviations, (range, deviation) => deviation / range).Average();
        return [deviations, Array.ConvertAll(ranges, range => range * typical)];
    }
}
