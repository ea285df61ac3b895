using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Turns held-out errors into a model's uncertainty: first their scale, then their quantiles, then their correlation.</summary>
internal static class Calibrator
{
    // The correlation is made from as many curves as have this many values, but at least that many. They or the nodes are then few.
    private const int MostCorrelatedValues = 25_000;
    private const int FewestCorrelatedCurves = 120;

    /// <param name="predicted">Raw curves with their held-out predictions. There may be none.</param>
    /// <param name="mean">The model's mean.</param>
    /// <param name="similarity">The kernel and ridge that say which rows the model takes for alike, if it has any.</param>
    /// <param name="data">The training data.</param>
    /// <param name="context">The fit.</param>
    public static CalibratedUncertainty Calibrate(
        HeldOutCurve[] predicted,
        Blend mean,
        (Kernel Kernel, double Ridge)? similarity,
        TrainingData data,
        FitContext context
    )
    {
        context.Settings.Ablation?.BeginCalibration(other =>
            Calibrate(predicted, mean, similarity, data, new FitContext(context.Settings with { Ablation = other, Log = null }))
        );
        if (predicted.Length < 2)
        {
            context.Warn(
                $"There are too few distinct curves to hold any out, so the variance is only a guess",
                "from the size of the labels."
            );
            return Guess(data, similarity, context);
        }

        Workers workers = context.Workers;
        var heldOut = new HeldOutErrors(predicted, data.Nodes, workers);
        LabelProfile labels = NodeProfiles.OfLabels(heldOut, OriginOf(heldOut, mean));
        NoveltyFit novelty = NoveltyFit.Of(Array.ConvertAll(heldOut.Curves, held => held.Curve), data.Sample, similarity, workers);
        var errors = new ScaledErrors(heldOut, ScaleFit.Of(heldOut.WithoutHits(context), labels, novelty, context));
        QuantileTable quantiles = QuantileFit.Of(errors, heldOut, mean.Range, context);

        UncertaintySettings settings = context.Settings.Uncertainty;
        double[] largest = errors.Largest(quantiles);
        (double simultaneous, bool isMeasured) = QuantileFit.OfLargest(largest, heldOut.Groups.Length, settings.ConfidenceLevel);
        if (settings.Band == BandKind.Pointwise ? settings.ConfidenceLevel * (1 + 1 / errors.Independent) > 1 : !isMeasured)
        {
            context.Warn(
                $"{predicted.Length} held-out curves are too few to measure a band at level {settings.ConfidenceLevel}, so it was widened",
                "by assumption. Add curves, or lower ConfidenceLevel."
            );
        }

        return new CalibratedUncertainty
        {
            Nodes = heldOut.Nodes,
            Labels = labels,
            Novelty = novelty.Scale,
            Design =
                data.IsDesigned && context.Uses(Mechanism.DesignVariance)
                    ? DesignVarianceFit.Of(novelty.Scale.Process.Kernel.Basis.Centers, mean, ErrorShare(heldOut, labels), workers)
                    : null,
            Scale = errors.Scale,
            Quantiles = quantiles,
            Correlation = CorrelationOf(heldOut, curve => errors.NormalScores(quantiles, curve), workers),
            Components = ErrorComponents.Of(heldOut, workers),
            KnownDistance = Math.Max(heldOut.Nodes.Spacing(), heldOut.Reach),
            FadingDistance = FadingDistance(heldOut.Nodes),
            SimultaneousMultiplier = simultaneous,
            PointsPerCurve = heldOut.PointsPerCurve,
        };
    }

    // Where a value's size is measured from. A curved scale has a true zero. On a linear one, an offset must change nothing.
    private static double OriginOf(HeldOutErrors heldOut, Blend mean) =>
        mean.Members.Any(member => member.Label.Scale != LabelScale.Linear)
            ? 0
            : heldOut.Sample(curve => heldOut.Curves[curve].Predictions).Min();

    private static double ErrorShare(HeldOutErrors heldOut, LabelProfile labels) =>
        Math.Pow(HeldOutCurve.RootMeanSquare(heldOut.Curves) / labels.Deviations.RootMeanSquare(), 2);

    private static ErrorCorrelation CorrelationOf(HeldOutErrors heldOut, Func<int, double[]> scoresOf, Workers workers)
    {
        Nodes nodes = heldOut.Nodes;
        bool hasLines = heldOut.OnGrid && nodes.Lines.LongestLine > 2;
        int count = (int)Math.Max(FewestCorrelatedCurves, MostCorrelatedValues / (heldOut.ValueCount / heldOut.Count));
        int[] chosen = [.. CurveSet.EvenOrder(heldOut.Count).Take(count).Order()];
        double[][] scores = workers.Map(chosen, (curve, _) => scoresOf(curve));
        if (hasLines)
            return GridCorrelation.Of(scores, nodes, workers);

        Matrix PointsOf(int curve) => heldOut.OnGrid ? nodes.Points : Matrix.FromRows(heldOut.Curves[curve].Curve.Points, nodes.Dimension);
        return StationaryCorrelation.Of([.. chosen.Select(PointsOf).Zip(scores)], nodes, workers);
    }

    // A curve can change altogether over half the points' deviation.
    private static double FadingDistance(Nodes nodes) =>
        Math.Max(nodes.Spacing(), nodes.Points.Transpose().ToRows().Max(axis => axis.PopulationStandardDeviation()) / 2);

    /// <summary>Errors as large as the labels' own variation, with the heaviest tails that a table takes.</summary>
    private static CalibratedUncertainty Guess(TrainingData data, (Kernel Kernel, double Ridge)? similarity, FitContext context)
    {
        Nodes nodes = data.Nodes;
        double[] values = [.. data.Sample[0].Values.Where(double.IsFinite)];
        double size = Math.Max(data.Units.LabelUnit, values.Select(value => value - data.Units.LabelMean).RootMeanSquare());
        QuantileTable quantiles = QuantileFit.Assumed(QuantileFit.FewestDegrees);
        double score = Uncertainty.NormalMultiplier(context.Settings.Uncertainty.ConfidenceLevel);
        double[] means = MatrixArithmetic.Repeat(data.Units.LabelMean, nodes.Count);
        Matrix center = data.Sample.EvenSubset(1).Features;
        Novelty process = NoveltyScale.ProcessOn(center, similarity?.Kernel, similarity?.Ridge, context.Workers);
        return new CalibratedUncertainty
        {
            Nodes = nodes,
            Labels = new LabelProfile(means, MatrixArithmetic.Repeat(size, nodes.Count)),
            Novelty = NoveltyScale.Of(process, process.Evaluate(center, context.Workers)),
            Scale = new ErrorScale { Profile = MatrixArithmetic.Repeat(Math.Log(size), nodes.Count) },
            Quantiles = quantiles,
            Correlation = StationaryCorrelation.Of([(nodes.Points, [])], nodes, context.Workers),
            KnownDistance = nodes.Spacing(),
            FadingDistance = FadingDistance(nodes),
            SimultaneousMultiplier = QuantileFit.Student(score, QuantileFit.FewestDegrees) / quantiles.Tails.Above,
            PointsPerCurve = 1,
        };
    }
}
