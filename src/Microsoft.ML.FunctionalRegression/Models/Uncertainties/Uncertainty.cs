using MathNet.Numerics.Distributions;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// How curves scatter about a model's mean, in the label's units. It works in two steps: the costly one reduces a row to a short
/// summary, whatever its points.
/// </summary>
internal abstract class Uncertainty
{
    protected enum Form
    {
        Symmetric = 0,
        SeparablePosterior = 1,
        SpectralPosterior = 2,
        PointwisePosterior = 3,
        PivotedJointPosterior = 4,
        Calibrated = 5,
        JointPosterior = 6,
    }

    public UncertaintyKind Kind => SavedForm is Form.Calibrated or Form.Symmetric ? UncertaintyKind.Calibrated : UncertaintyKind.Posterior;

    protected abstract Form SavedForm { get; }

    public static Uncertainty Read(ModelReader reader, int featureCount, Blend mean) =>
        reader.ReadEnum<Form>() switch
        {
            Form.Calibrated => CalibratedUncertainty.ReadFields(reader, featureCount, mean),
            Form.Symmetric => SymmetricUncertainty.ReadFields(reader, featureCount, mean.Main),
            Form.SeparablePosterior => SeparablePosterior.ReadFields(reader, featureCount, mean.Main),
            Form.SpectralPosterior => SpectralPosterior.ReadFields(reader, mean.Main),
            Form.PointwisePosterior => PointwisePosterior.ReadFields(reader, featureCount, mean.Main),
            var form => JointPosterior.ReadFields(reader, mean.Main, isPivoted: form == Form.PivotedJointPosterior),
        };

    /// <summary>The normal quantile whose band holds that many independent values at once (Šidák's rule).</summary>
    public static double NormalMultiplier(double level, double count = 1) =>
        -Normal.InvCDF(0, 1, Math.Max(1e-300, (1 - Math.Pow(level, 1 / Math.Max(1, count))) / 2));

    public void Write(ModelWriter writer)
    {
        writer.Write((int)SavedForm);
        WriteFields(writer);
    }

    /// <summary>One row of summary for each row of the block.</summary>
    public abstract Matrix Summarize(ScoringBlock block);

    /// <summary>The variances at each row's points, laid one row after another.</summary>
    public abstract void Variances(ScoringBlock block, Span<double> destination);

    public abstract void Bounds(ScoringBlock block, int row, PointSet points, Span<double> lower, Span<double> upper);

    public abstract CurveDistribution Distribution(ScoringBlock block, int row, PointSet points);

    protected abstract void WriteFields(ModelWriter writer);

    /// <summary>More points than the held-out curves had are more chances to leave a simultaneous band.</summary>
    public static double WideningFor(int pointCount, double pointsPerCurve, double level) =>
        Math.Max(1, NormalMultiplier(level, pointCount) / NormalMultiplier(level, pointsPerCurve));
}
