namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>A fitted pipeline as a flat list of steps.</summary>
internal static class Chains
{
    /// <summary>The steps of every scope, however they are nested: one that prepares labels is among them.</summary>
    public static ITransformer[] Steps(this ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? [.. chain.SelectMany(Steps)] : [model];

    public static IDataView Transform(this IEnumerable<ITransformer> steps, IDataView data) =>
        steps.Aggregate(data, (view, step) => step.Transform(view));
}
