namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>The share of the labels' variance that a row is given for being unlike the held-out curves.</summary>
/// <param name="Start">The novelty v(x) from which the share grows.</param>
/// <param name="Rise">The further novelty over which it grows to 1.</param>
/// <param name="Untested">A further share, for a design that leaves curvature or interactions untested.</param>
internal sealed record UnseenVariance(double Start, double Rise, UntestedTerms? Untested)
{
    // Even where held-out curves were nearly as novel as any row can be, the labels' variance comes in gradually.
    private const double ShortestRise = 0.1;

    /// <summary>From the most novel held-out curve to a row that the training rows say nothing about. Format 2 has only this.</summary>
    public static UnseenVariance Beyond(NoveltyScale novelty) => new(novelty.Greatest, Math.Max(1 - novelty.Greatest, ShortestRise), null);

    public static UnseenVariance Read(ModelReader reader, NoveltyScale novelty, int featureCount) =>
        reader.Version < 3
            ? Beyond(novelty)
            : new(reader.ReadNonNegative(), reader.ReadPositive(), reader.ReadOptional(() => UntestedTerms.Read(reader, featureCount)));

    public void Write(ModelWriter writer)
    {
        writer.Write(Start);
        writer.Write(Rise);
        writer.WriteOptional(Untested, terms => terms.Write(writer));
    }

    public double ShareOf(Matrix features, int row, double novelty, Workspace workspace) =>
        Math.Clamp((novelty - Start) / Rise, 0, 1) + (Untested?.ShareOf(features, row, workspace) ?? 0);
}
