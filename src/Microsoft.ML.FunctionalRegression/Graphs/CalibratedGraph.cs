namespace Microsoft.ML.FunctionalRegression.Graphs;

/// <summary>The calibrated uncertainty, as operands. It follows <see cref="CalibratedUncertainty"/> step by step.</summary>
internal sealed class CalibratedGraph(CalibratedUncertainty uncertainty, Predictor predictor, Operand x)
{
    private readonly ValueRange _range = predictor.Mean.Range;
    private readonly UncertaintySettings _settings = predictor.Settings;

    public CurveOperands At(PointSet points, Workers workers)
    {
        CalibratedPoints profile = points.ProfileFor(uncertainty);
        LabelProfile labels = profile.Labels;
        NoveltyScale novelties = uncertainty.Novelty;
        Operand mean = predictor.Mean.Formula(points, x);
        Operand novelty = NoveltyGraph.Of(novelties.Process, x, workers);
        Operand noveltyTerm = uncertainty.Scale.ByNovelty.At((novelty + novelties.Floor).Log());

        Operand ceiling = LabelProfile.LargestScale * (Operand)labels.Deviations + (mean - labels.Means).Abs();
        Operand measured = (noveltyTerm + OtherTerms(profile, mean)).Exp().Min(ceiling).Squared() + double.Epsilon;
        Operand ofLabels = (Operand)labels.Deviations * labels.Deviations;
        Operand square = measured;
        if (uncertainty.Design is { } design)
            square = square.Max(design.Amplitude * NoveltyGraph.Of(design.Process, x, workers) * ofLabels);
        square += ((novelty - novelties.Greatest) / novelties.Rise).Clamp(0, 1) * ofLabels + profile.Unmeasured;
        Operand scale = square.Sqrt();
        Func<Func<QuantileTable, double>, Operand> fromTable =
            uncertainty.Varying?.Formula(mean, scale, StandardScores(labels, mean), _range) ?? (read => read(uncertainty.Quantiles));
        if (!_settings.IncludeNoise)
        {
            double usualTerm = uncertainty.Scale.ByNovelty.At(novelties.LogNovelty(novelties.Median));
            Operand noiseLeft = (-2 * (noveltyTerm - usualTerm).Max(0)).Exp();
            scale *= (1 - profile.NoiseShares * noiseLeft * (measured / square)).Sqrt();
        }

        Operand lower = mean - scale * Reach(fromTable, side: -1, points.Count);
        Operand upper = mean + scale * Reach(fromTable, side: 1, points.Count);
        return new CurveOperands(mean, Variance(mean, scale, fromTable), _range.Formula(lower), _range.Formula(upper));
    }

    private static Operand StandardScores(LabelProfile labels, Operand values) =>
        ((values - labels.Means) / labels.Deviations).Clamp(-LabelProfile.FarthestScore, LabelProfile.FarthestScore);

    // The terms of log s besides that of novelty.
    private Operand OtherTerms(CalibratedPoints profile, Operand mean)
    {
        ErrorScale scale = uncertainty.Scale;
        Operand sum = profile.Profile + scale.ByScore.At(StandardScores(profile.Labels, mean));
        sum += scale.BySize.At(((mean - profile.Labels.Origin).Abs() / profile.Labels.Sizes + LabelProfile.LeastRelativeSize).Log());
        foreach ((int feature, PiecewiseLinear trend) in scale.ByFeature)
            sum += trend.At(x.Gather(feature));
        if (scale.Similar is { } similar && profile.Anchors is { } anchors)
            sum += anchors.Formula(SimilarTerms(similar));
        return sum;
    }

    private Operand SimilarTerms(SimilarCurves similar)
    {
        Matrix anchors = similar.Anchors.Points;
        LabelProfile labels = uncertainty.Labels.At(uncertainty.Nodes.StencilAt(anchors));
        Operand scores = StandardScores(labels, predictor.Mean.Formula(predictor.Mean.At(anchors), x));
        Operand distances = scores.Dot(similar.Directions).SquaredDistances(similar.Keys) + similar.SquaredWidth;
        Operand weights = (distances.Least() / distances).Squared().Squared();
        Operand ratios = (weights.Dot(similar.Ratios) + SimilarCurves.PriorCurves) / (weights.Sum() + SimilarCurves.PriorCurves);
        Operand average = ratios.Sum() / ratios.Length;

        // The zeros give each anchor a value where neither term varies with the anchor.
        ErrorScale scale = uncertainty.Scale;
        return new double[anchors.Rows] + scale.BySimilarCurves.At(average.Log()) + scale.BySimilarPoints.At((ratios / average).Log());
    }

    // How many scales the band reaches to one side.
    private Operand Reach(Func<Func<QuantileTable, double>, Operand> fromTable, int side, int pointCount)
    {
        Operand Outward(double score) => fromTable(table => side * table.At(side * score));

        double level = _settings.ConfidenceLevel;
        Operand reach = Outward(Uncertainty.NormalMultiplier(level)).Max(0);
        if (_settings.Band == BandKind.Pointwise)
            return reach;
        double multiplier = uncertainty.SimultaneousMultiplier * Uncertainty.WideningFor(pointCount, uncertainty.PointsPerCurve, level);
        return reach.Max(multiplier * Outward(QuantileTable.TailScore).Max(1));
    }

    private Operand Variance(Operand mean, Operand scale, Func<Func<QuantileTable, double>, Operand> fromTable)
    {
        Operand lowest = double.IsFinite(_range.Minimum) ? _range.Minimum - mean : _range.Minimum;
        Operand highest = double.IsFinite(_range.Maximum) ? _range.Maximum - mean : _range.Maximum;
        Operand sum = 0;
        foreach ((int entry, double weight) in QuantileTable.Weights.Index())
            sum += weight * (scale * fromTable(table => table[entry])).Clamp(lowest, highest).Squared();
        return sum;
    }
}
