using MathNet.Numerics.Statistics;
using static Microsoft.ML.FunctionalRegression.Validation.CalibrationPriors;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>Turns held-out errors into a model's uncertainty: first their scale, then their shape, then their correlation.</summary>
internal static class Calibrator
{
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
        CrossFitted<LabelProfile> labels = NodeProfiles.OfLabels(heldOut, SizeOrigin.Of(heldOut, mean, data));
        NoveltyFit novelty = NoveltyFit.Of(Array.ConvertAll(heldOut.Curves, held => held.Curve), data.Sample, similarity, workers);
        var errors = new ScaledErrors(heldOut, ScaleFit.Of(heldOut.WithoutHits(), labels, novelty, workers), labels, mean.Range);
        var shapes = new ShapeFit(heldOut, errors.Sample, errors.Sides());
        ErrorShape shape = shapes.Choose(errors.PlacesOn, workers);

        UncertaintySettings settings = context.Settings.Uncertainty;
        var largest = new double[heldOut.Count];
        workers.For(largest.Length, 100 * heldOut.ValueCount, curve => largest[curve] = errors.Largest(shape, curve));
        (double simultaneous, bool isMeasured) = Quantiles.OfLargest(largest, heldOut.Groups.Length, settings.ConfidenceLevel);
        if (settings.Band == BandKind.Pointwise ? settings.ConfidenceLevel * (1 + 1 / shapes.Independent) > 1 : !isMeasured)
        {
            context.Warn(
                $"{predicted.Length} held-out curves are too few to measure a band at level {settings.ConfidenceLevel}, so it was widened",
                "by assumption. Add curves, or lower ConfidenceLevel."
            );
        }

        return new CalibratedUncertainty
        {
            Nodes = heldOut.Nodes,
            Labels = labels.All,
            Novelty = novelty.Scale,
            Unseen = context.Uses(Mechanism.UnseenVariance)
                ? UnseenVarianceFit.Of(novelty, heldOut, labels.All, mean, data, workers)
                : UnseenVariance.Beyond(novelty.Scale),
            Scale = errors.Scale,
            Shape = shape,
            Correlation = CorrelationOf(heldOut, curve => errors.NormalScores(shape, curve), workers),
            Components = ErrorComponents.Of(heldOut, workers),
            KnownDistance = Math.Max(heldOut.Nodes.Spacing(), heldOut.Reach),
            FadingDistance = FadingDistance(heldOut.Nodes),
            SimultaneousMultiplier = simultaneous,
            PointsPerCurve = heldOut.PointsPerCurve,
        };
    }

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
        double[] table = Quantiles.Finished(Array.ConvertAll(QuantileTable.Scores, score => Quantiles.Student(score, FewestDegrees)));
        double reach = Quantiles.Student(Uncertainty.NormalMultiplier(context.Settings.Uncertainty.ConfidenceLevel), FewestDegrees);
        double[] means = MatrixArithmetic.Repeat(data.Units.LabelMean, nodes.Count);
        Matrix center = data.Sample.EvenSubset(1).Features;
        Novelty process = NoveltyScale.ProcessOn(center, similarity?.Kernel, similarity?.Ridge, context.Workers);
        NoveltyScale novelty = NoveltyScale.Of(process, process.Evaluate(center, context.Workers));
        return new CalibratedUncertainty
        {
            Nodes = nodes,
            Labels = new LabelProfile(means, MatrixArithmetic.Repeat(size, nodes.Count)),
            Novelty = novelty,
            Unseen = UnseenVariance.Beyond(novelty),
            Scale = new ErrorScale { Profile = MatrixArithmetic.Repeat(Math.Log(size), nodes.Count) },
            Shape = new ErrorShape(default, PiecewiseLinear.Zero, [table]),
            Correlation = StationaryCorrelation.Of([(nodes.Points, [])], nodes, context.Workers),
            KnownDistance = nodes.Spacing(),
            FadingDistance = FadingDistance(nodes),
            SimultaneousMultiplier = reach / new QuantileTable(table).At(ErrorShape.TailScore),
            PointsPerCurve = 1,
        };
    }
}
