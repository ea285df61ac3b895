using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>Normal errors whose covariance does not depend on the mean. Subclasses work in units of the label's deviation.</summary>
internal abstract class NormalUncertainty : Uncertainty
{
    /// <summary>One row of summary for each row of features.</summary>
    public abstract Matrix Summarize(Matrix features, Workspace workspace);

    public abstract PointProfile ProfileAt(PointSet points);

    /// <summary>F, with one row a point, such that F Fᵀ is the underlying curve's covariance.</summary>
    public abstract Matrix Factor(double[] summary, PointSet points, Workers workers);

    /// <summary>The underlying curves' variances at each row's points, laid one row after another. A null set has no points.</summary>
    public virtual void Variances(Matrix summaries, ReadOnlySpan<PointSet?> points, Span<double> destination, Workspace workspace)
    {
        for (int row = 0; row < points.Length; row++)
        {
            if (points[row] is not { } set)
                continue;
            Product.ApplyToRow(set.ProfileFor(this).Weights, summaries, row, destination[..set.Count], workspace);
            destination = destination[set.Count..];
        }
    }

    /// <summary>How many standard deviations the band reaches to each side.</summary>
    public virtual double Multiplier(UncertaintySettings settings, int pointCount) =>
        NormalMultiplier(settings.ConfidenceLevel, settings.Band == BandKind.Simultaneous ? pointCount : 1);

    public sealed override Matrix Summarize(ScoringBlock block) => Summarize(block.Features, block.Workspace);

    public sealed override void Variances(ScoringBlock block, Span<double> destination)
    {
        Variances(block.Summaries, block.Points, destination, block.Workspace);
        double unit = block.Predictor.Units.LabelUnit;
        foreach (PointSet? points in block.Points)
        {
            if (points is null)
                continue;

            Span<double> variance = destination[..points.Count];
            if (block.Predictor.Settings.IncludeNoise)
                TensorPrimitives.Add(variance, points.ProfileFor(this).Noise, variance);
            TensorPrimitives.Multiply(variance, unit * unit, variance);
            destination = destination[points.Count..];
        }
    }

    public sealed override void Bounds(ScoringBlock block, int row, PointSet points, Span<double> lower, Span<double> upper)
    {
        ReadOnlySpan<double> mean = block.Mean(row);
        ReadOnlySpan<double> variance = block.Variance(row);
        double multiplier = Multiplier(block.Predictor.Settings, points.Count);
        ValueRange range = block.Predictor.Mean.Range;
        for (int i = 0; i < mean.Length; i++)
        {
            double reach = multiplier * Math.Sqrt(variance[i]);
            lower[i] = range.Clamp(mean[i] - reach);
            upper[i] = range.Clamp(mean[i] + reach);
        }
    }

    public sealed override CurveDistribution Distribution(ScoringBlock block, int row, PointSet points)
    {
        double unit = block.Predictor.Units.LabelUnit;
        Matrix factor = Factor(block.Summaries.Row(row), points, block.Workspace.Workers).Scale(block.IsValid(row) ? unit : double.NaN);
        double[] noise = Array.ConvertAll(points.ProfileFor(this).Noise, variance => variance * unit * unit);
        return new NormalCurve(block.Mean(row).ToArray(), factor, noise, block.Predictor.Mean.Range);
    }

    /// <summary>The basis pair of a model that has one term, which the posteriors over its weights are written in.</summary>
    protected static (Basis Input, Basis Point) OnlyBases(ModelReader reader, Expansion expansion)
    {
        reader.Require(expansion is { Parts.Length: 1, Side: BasisFunctions }, "its uncertainty does not fit its mean");
        return (expansion.Parts[0].Basis, ((BasisFunctions)expansion.Side).Basis);
    }
}
