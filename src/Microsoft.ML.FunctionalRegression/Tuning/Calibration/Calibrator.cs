using Microsoft.ML.FunctionalRegression.LinearAlgebra;
using Microsoft.ML.FunctionalRegression.Models;
using Microsoft.ML.FunctionalRegression.Solvers;

namespace Microsoft.ML.FunctionalRegression.Tuning;

/// <summary>Turns held-out errors into a model's uncertainty.</summary>
internal static class Calibrator
{
    private const int MostCurves = 3000;

    public static CalibratedUncertainty Calibrate(HeldOutErrors heldOut, Nodes nodes, TrainingData data, FitContext context)
    {
        UncertaintySettings settings = context.Settings.Uncertainty;
        double spacing = nodes.Spacing(),
            knownDistance = spacing;
        ErrorSample[] samples =
        [
            .. CurveSet
                .SpreadOrder(heldOut.Curves.Length)
                .Take(MostCurves)
                .Select(index =>
                {
                    ErrorSample sample = ErrorSample.Of(heldOut.Curves[index], heldOut.Novelties[index], nodes, out double reach);
                    knownDistance = Math.Max(knownDistance, reach);
                    return sample;
                }),
        ];
        if (samples.Length < 2)
        {
            context.Warn(
                $"There are too few distinct curves to hold any out, so the variance is only a guess from the size of the labels."
            );
            samples = Guesses(data.Sample[0], nodes);
        }

        var fit = new VarianceFit(samples, nodes, heldOut.Novelty.Kernel.Ridge, context.Workers);
        ErrorCorrelation correlation =
            samples[0].Curve.Points.Length == 0
                ? ErrorCorrelation.OnGrid(samples, fit.Standardized, nodes, context.Workers)
                : ErrorCorrelation.OfPairs(samples, fit.Standardized, nodes, context.Workers);
        (double pointwise, bool pointwiseIsMeasured) = BandMultipliers.Pointwise(fit.Standardized, settings.ConfidenceLevel);
        (double simultaneous, bool simultaneousIsMeasured) = BandMultipliers.Simultaneous(fit.Standardized, settings.ConfidenceLevel);
        if (!(settings.Band == BandKind.Pointwise ? pointwiseIsMeasured : simultaneousIsMeasured))
            context.Warn(
                $"{heldOut.Curves.Length} held-out curves are too few to measure a band at level {settings.ConfidenceLevel}, so it was widened by assumption. Add curves, or lower ConfidenceLevel."
            );

        // The correlation's noise is a share of the whole variance, and it can only lie in b(t).
        double floorShare = samples.Average(sample =>
            fit.Profile.Floor.Sum() / (fit.Profile.Floor.Sum() + sample.Curve.Weight * sample.Novelty * fit.Profile.Slope.Sum())
        );
        return new CalibratedUncertainty
        {
            Novelty = heldOut.Novelty,
            NoveltySlope = fit.Profile.Slope,
            Floor = fit.Profile.Floor,
            LabelVariance = LabelVariance(data.Sample, nodes),
            NoiseShare = Math.Min(1, correlation.NoiseShare / floorShare),
            KnownNovelty = samples.Max(sample => sample.Novelty),
            KnownDistance = knownDistance,
            FadingDistance = Math.Max(spacing, 0.5 * KernelParameters.SpreadsOf(nodes.Points).Max()),
            Correlation = correlation.Factor,
            PointwiseMultiplier = pointwise,
            SimultaneousMultiplier = Math.Max(pointwise, simultaneous),
            PointsPerCurve = samples.Average(sample => sample.Errors.Length),
        };
    }

    // The mean square about what a model falls back to, which is zero in its own units.
    private static double[] LabelVariance(CurveSet curves, Nodes nodes)
    {
        var moments = new Moments(curves.Grid is null ? 1 : nodes.Count);
        foreach (Curve curve in curves.Spread(MostCurves))
            moments.Add(curve.Values, curve.Weight);
        return
        [
            .. Enumerable
                .Range(0, nodes.Count)
                .Select(node => node % moments.Means.Length)
                .Select(j => moments.Variance(j) + moments.Means[j] * moments.Means[j]),
        ];
    }

    private static ErrorSample[] Guesses(Curve only, Nodes nodes)
    {
        double size = Math.Max(1, Math.Sqrt(only.Values.Where(double.IsFinite).Average(value => value * value)));
        int[] all = new Interval(0, nodes.Count).ToArray();
        return
        [
            .. ((int[])[-1, 1]).Select(sign => new ErrorSample(
                new Curve([], [], [], 1),
                all,
                MatrixArithmetic.Repeat(sign * size, all.Length),
                1
            )),
        ];
    }
}
