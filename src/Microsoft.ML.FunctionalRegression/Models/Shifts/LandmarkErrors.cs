using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// How far an aligned member misplaces its landmarks. The errors are normal, and independent of those that the model's
/// <see cref="Uncertainty"/> describes, which are what is left once the landmarks are right. Each axis is followed on its own, at a few
/// nodes, since the curve is far from linear in a shift of its own width.
/// </summary>
/// <param name="Member">The aligned member's index.</param>
/// <param name="Axes">The errors' principal axes, each as long as its standard deviation.</param>
internal sealed record LandmarkErrors(int Member, double[][] Axes)
{
    /// <summary>Standard normal scores and their weights. With the rest of the weight at zero, they give a variance of 1.</summary>
    public static readonly (double Score, double Weight)[] Nodes = NodesAt([-2.4, -1.6, -0.8, 0.8, 1.6, 2.4]);

    // Of the band's reach: a peak may stand anywhere on the way to its farthest place.
    private static readonly double[] ReachShares = [-1, -2 / 3.0, -1 / 3.0, 1 / 3.0, 2 / 3.0, 1];

    public static LandmarkErrors Read(ModelReader reader, Blend mean)
    {
        int member = reader.ReadInt32();
        var side = mean.Members.ElementAtOrDefault(member)?.Mean.Side as AlignedCurves;
        reader.Require(side is not null, "it has errors of landmarks that it lacks");
        double[][] axes = reader.ReadList(() => reader.ReadFinite(side.LandmarkCount));
        reader.Require(axes.Length > 0 && axes.Length <= side.LandmarkCount, "its landmarks have the wrong errors");
        return new LandmarkErrors(member, axes);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Member);
        writer.WriteList(Axes, axis => writer.Write(axis));
    }

    public void AddVariance(ShiftedMean mean, Span<double> variance)
    {
        foreach (double[] axis in Axes)
        {
            foreach ((double score, double weight) in Nodes)
            {
                ReadOnlySpan<double> change = mean.Change(axis, score);
                for (int i = 0; i < change.Length; i++)
                    variance[i] += weight * change[i] * change[i];
            }
        }
    }

    /// <summary>Adds to each side of a band, in squares, the farthest that each axis takes the curve within the band's level.</summary>
    public void Widen(ShiftedMean mean, UncertaintySettings settings, Span<double> lower, Span<double> upper)
    {
        foreach (double[] axis in Axes)
        {
            (double[] below, double[] above) = (new double[lower.Length], new double[upper.Length]);
            foreach (double share in ReachShares)
            {
                ReadOnlySpan<double> change = mean.Change(axis, share * Reach(settings));
                for (int i = 0; i < change.Length; i++)
                    (below[i], above[i]) = (Math.Min(below[i], change[i]), Math.Max(above[i], change[i]));
            }

            for (int i = 0; i < lower.Length; i++)
            {
                double center = mean.Unshifted[i];
                lower[i] = mean.Range.Clamp(center - double.Hypot(center - lower[i], below[i]));
                upper[i] = mean.Range.Clamp(center + double.Hypot(upper[i] - center, above[i]));
            }
        }
    }

    /// <summary>The same variance and band, as formulas.</summary>
    public CurveOperands Formula(CurveOperands curve, Predictor predictor, PointSet points, Operand x)
    {
        Blend blend = predictor.Mean;
        Operand Change(double[] axis, double score)
        {
            var shift = new double[blend.Members[Member].Mean.Side.CoefficientCount];
            Array.ConvertAll(axis, value => score * value).CopyTo(shift, 0);
            return blend.Formula(points, x, (member, own) => member == Member ? own + shift : own) - curve.Mean;
        }

        (Operand mean, Operand variance, Operand lower, Operand upper) = curve;
        foreach (double[] axis in Axes)
        {
            variance = Nodes.Aggregate(variance, (sum, node) => sum + Change(axis, node.Score).Squared() * node.Weight);
            Operand[] changes = Array.ConvertAll(ReachShares, share => Change(axis, share * Reach(predictor.Settings)));
            Operand below = changes.Aggregate((least, next) => least.Min(next)).Min(0);
            Operand above = changes.Aggregate((most, next) => most.Max(next)).Max(0);
            lower = blend.Range.Formula(mean - ((mean - lower).Squared() + below.Squared()).Sqrt());
            upper = blend.Range.Formula(mean + ((upper - mean).Squared() + above.Squared()).Sqrt());
        }

        return new CurveOperands(mean, variance, lower, upper);
    }

    private static (double, double)[] NodesAt(double[] scores)
    {
        double variance = scores.Sum(score => score * score * Normal.PDF(0, 1, score));
        return Array.ConvertAll(scores, score => (score, Normal.PDF(0, 1, score) / variance));
    }

    private double Reach(UncertaintySettings settings) =>
        Uncertainty.NormalMultiplier(settings.ConfidenceLevel, settings.Band == BandKind.Simultaneous ? Axes.Length : 1);
}
