namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The calibrated uncertainty of format 1: variance(x, t) = a(t) v(x) + b(t). Beyond the features or the points that the held-out
/// errors covered, the variance rises to at least that of the labels.
/// </summary>
internal sealed class SymmetricUncertainty : NormalUncertainty
{
    private const int SummaryWidth = 3;

    public required Novelty Novelty { get; init; }

    /// <summary>a(t) at the nodes.</summary>
    public required double[] NoveltyGradient { get; init; }

    /// <summary>b(t) at the nodes.</summary>
    public required double[] Floor { get; init; }

    public required double[] LabelVariance { get; init; }

    /// <summary>The share of b(t) that is independent from point to point. The rest is a curve's own deviation.</summary>
    public required double NoiseShare { get; init; }

    /// <summary>The largest v(x) of a held-out curve.</summary>
    public required double KnownNovelty { get; init; }

    /// <summary>How far from its nearest node a point still counts as covered.</summary>
    public required double KnownDistance { get; init; }

    /// <summary>The further distance over which a point becomes unknown.</summary>
    public required double FadingDistance { get; init; }

    /// <summary>One row a node: a factor of the errors' correlation along the curve, without their noise.</summary>
    public required Matrix Correlation { get; init; }

    public required double PointwiseMultiplier { get; init; }

    public required double SimultaneousMultiplier { get; init; }

    /// <summary>The points in a typical held-out curve, which the simultaneous multiplier was measured on.</summary>
    public required double PointsPerCurve { get; init; }

    protected override Form SavedForm => Form.Symmetric;

    public static SymmetricUncertainty ReadFields(ModelReader reader, int featureCount, Expansion expansion) =>
        new()
        {
            Novelty = Novelty.Read(reader, featureCount),
            NoveltyGradient = reader.ReadFinite(expansion.Nodes.Count, 0),
            Floor = reader.ReadFinite(expansion.Nodes.Count, 0),
            LabelVariance = reader.ReadFinite(expansion.Nodes.Count, 0),
            NoiseShare = Math.Min(1, reader.ReadNonNegative()),
            KnownNovelty = reader.ReadNonNegative(),
            KnownDistance = reader.ReadNonNegative(),
            FadingDistance = reader.ReadPositive(),
            Correlation = reader.ReadMatrix(rows: expansion.Nodes.Count),
            PointwiseMultiplier = reader.ReadNonNegative(),
            SimultaneousMultiplier = reader.ReadNonNegative(),
            PointsPerCurve = reader.ReadPositive(),
        };

    public override Matrix Summarize(Matrix features, Workspace workspace)
    {
        Matrix summaries = workspace.Take(features, SummaryWidth);
        Span<double> novelty = workspace.TakeVector(features.Rows).Values;
        Novelty.Evaluate(features, novelty, workspace);
        for (int row = 0; row < features.Rows; row++)
        {
            summaries[row, 0] = novelty[row];
            summaries[row, 1] = 1;
            summaries[row, 2] = Math.Clamp((novelty[row] - KnownNovelty) / Math.Max(1 - KnownNovelty, 0.1), 0, 1);
        }

        return summaries;
    }

    public override PointProfile ProfileAt(PointSet points)
    {
        double[] gradient = points.Stencil.Apply(NoveltyGradient);
        double[] floor = points.Stencil.Apply(Floor);
        double[] labels = points.Stencil.Apply(LabelVariance);
        double widest = Math.Max(LabelVariance.Max(), Floor.Max());
        var weights = new Matrix(points.Count, SummaryWidth);
        for (int i = 0; i < points.Count; i++)
        {
            double beyond = Math.Max(0, points.Stencil.NearestDistances[i] - KnownDistance) / FadingDistance;
            weights.SetRow(
                i,
                [
                    gradient[i],
                    (1 - NoiseShare) * floor[i] + 2 * widest * (1 - Math.Exp(-beyond * beyond)),
                    Math.Max(0, labels[i] - gradient[i] - floor[i]),
                ]
            );
        }

        return new PointProfile(
            weights,
            [.. floor.Select(value => NoiseShare * value)],
            new Lazy<Matrix>(() => ErrorCorrelation.UnitRows(Correlation, points.Stencil))
        );
    }

    public override Matrix Factor(double[] summary, PointSet points, Workers workers)
    {
        PointProfile profile = points.ProfileFor(this);
        return profile.Factor.Value.Clone().ScaleRows([.. Product.Apply(profile.Weights, summary).Select(Math.Sqrt)]);
    }

    public override double Multiplier(UncertaintySettings settings, int pointCount)
    {
        double level = settings.ConfidenceLevel;
        if (settings.Band == BandKind.Pointwise)
            return settings.IncludeNoise ? PointwiseMultiplier : Math.Max(PointwiseMultiplier, NormalMultiplier(level));

        return SimultaneousMultiplier * WideningFor(pointCount, PointsPerCurve, level);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        Novelty.Write(writer);
        writer.Write(NoveltyGradient);
        writer.Write(Floor);
        writer.Write(LabelVariance);
        writer.Write(NoiseShare);
        writer.Write(KnownNovelty);
        writer.Write(KnownDistance);
        writer.Write(FadingDistance);
        writer.Write(Correlation);
        writer.Write(PointwiseMultiplier);
        writer.Write(SimultaneousMultiplier);
        writer.Write(PointsPerCurve);
    }
}
