namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>How some processes on irregular curves see the features.</summary>
/// <param name="Features">Those that they ignore, and the others' ranges.</param>
/// <param name="Bends">The priors of the features' bends; null to learn none.</param>
/// <param name="IsPlain">Whether it is that of the plain process, which bends no points either.</param>
internal sealed record ProcessFamily(KernelDomain Features, Prior[]? Bends, bool IsPlain)
{
    /// <summary>Many features start from their ranges, since standardising one by one inflates the rare entries of a descriptor.</summary>
    public double[] Units { get; } = Array.ConvertAll(FeatureUnits.Candidates(Features)[^1], CanonicalRows.Round);

    public static ProcessFamily PlainOn(KernelDomain features) => new(features, Bends: null, IsPlain: true);

    public static ProcessFamily On(KernelDomain features, TrainingData data)
    {
        bool areMany = features.Relevant.Length > ParameterSpace.ManyDimensions;
        Prior[]? bends = areMany ? null : BendPriors.For(features, data.Sample.EvenSubset(KrsfdBudgets.SurveyedRows).Features);
        return new ProcessFamily(features, bends, IsPlain: false);
    }
}
