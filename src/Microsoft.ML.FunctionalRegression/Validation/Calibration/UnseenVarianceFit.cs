using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// A held-out run of a designed experiment has neighbours that a new run lacks, and a rare category has too few runs to show in the
/// errors' trends. So a row that is more novel than most held-out curves gets the variance that the Gaussian process itself expects.
/// </summary>
internal static class UnseenVarianceFit
{
    /// <summary>The share of the held-out curves that count as usual. The rest may be a rare category.</summary>
    public const double UsualShare = 0.8;

    // The variance comes in between these shares of unusual probe rows. Rows like the held-out ones would have about the first.
    private const double ChanceUnusual = 0.25;
    private const double SurelyUnusual = 0.5;

    private const int MostNodes = 64;

    public static UnseenVariance Of(
        NoveltyFit novelty,
        HeldOutErrors heldOut,
        LabelProfile labels,
        Blend mean,
        TrainingData data,
        Workers workers
    )
    {
        Nodes nodes = heldOut.Nodes.Thinned(MostNodes);
        PointSet points = mean.At(nodes.Points);
        double variance = labels.At(heldOut.Nodes.StencilAt(nodes.Points)).Deviations.Average(deviation => deviation * deviation);
        double errorShare = Math.Pow(HeldOutCurve.RootMeanSquare(heldOut.Curves), 2) / variance;

        Novelty process = novelty.Scale.Process;
        Matrix centers = process.Kernel.Basis.Centers;
        Matrix Predict(Matrix rows) => mean.Predict(rows, points, workers);
        UntestedTerms? untested = UntestedTermsFit.Of(centers, data.Features, Predict, errorShare, workers);
        UnseenVariance beyond = UnseenVariance.Beyond(novelty.Scale) with { Untested = untested };

        if (!data.IsDesigned)
            return beyond;

        double usual = novelty.HeldOut.Quantile(UsualShare);
        double unusual = process.Evaluate(ProbeRows.Over(data.Sample).Features, workers).Average(value => value > usual ? 1.0 : 0);
        double doubt = Math.Min(1, (unusual - ChanceUnusual) / (SurelyUnusual - ChanceUnusual));
        double slope = doubt > 0 ? doubt * AmplitudeOf(process, mean.Predict(centers, points, workers), workers) / variance : 0;
        return slope > 0 && double.IsFinite(slope) ? new UnseenVariance(usual, Math.Min(beyond.Rise, 1 / slope), untested) : beyond;
    }

    // The kernel's variance by MacKay's rule: the fitted curves' energy, over the number of directions that the data decided.
    private static double AmplitudeOf(Novelty process, Matrix fitted, Workers workers)
    {
        Cholesky factor = process.Factor(workers);
        double[] precisions = factor.InverseDiagonalBlocks([.. Interval.Chunks(factor.Order, 1)], workers).Diagonal;
        double decided = Math.Max(1, factor.Order - process.Kernel.Ridge * precisions.Sum());
        Matrix whitened = factor.Forward(fitted.AddToRows(fitted.MeanRow(), -1).Transpose(workers), workers);
        return whitened.Dot(whitened) / whitened.Rows / decided;
    }
}
