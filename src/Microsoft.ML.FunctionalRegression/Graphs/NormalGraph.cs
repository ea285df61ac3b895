namespace Microsoft.ML.FunctionalRegression.Graphs;

/// <summary>The uncertainties with normal errors, as operands: that of format 1, and the posteriors.</summary>
internal static class NormalGraph
{
    public static CurveOperands Of(NormalUncertainty uncertainty, Predictor predictor, PointSet points, Operand x, Workers workers)
    {
        Operand summary = uncertainty switch
        {
            SymmetricUncertainty symmetric => Summarize(symmetric, x, workers),
            SeparablePosterior separable => Summarize(separable, x, workers),
            SpectralPosterior spectral => Summarize(spectral, x),
            PointwisePosterior pointwise => Operand.Concat([.. pointwise.Novelties.Select(own => NoveltyGraph.Of(own, x, workers))]),
            _ => throw new NotSupportedException(
                "This model's posterior cannot be exported, as it solves a linear system for the variance at each point. "
                    + "Train it with the calibrated uncertainty, which is the default."
            ),
        };

        PointProfile profile = points.ProfileFor(uncertainty);
        Operand noise = predictor.Settings.IncludeNoise ? profile.Noise : new double[points.Count];
        Operand variance = (summary.Dot(profile.Weights) + noise) * (predictor.Units.LabelUnit * predictor.Units.LabelUnit);
        Operand reach = uncertainty.Multiplier(predictor.Settings, points.Count) * variance.Sqrt();
        Operand mean = predictor.Mean.Formula(points, x);
        ValueRange range = predictor.Mean.Range;
        return new CurveOperands(mean, variance, range.Formula(mean - reach), range.Formula(mean + reach));
    }

    private static Operand Summarize(SymmetricUncertainty uncertainty, Operand x, Workers workers)
    {
        Operand novelty = NoveltyGraph.Of(uncertainty.Novelty, x, workers);
        Operand unknownShare = ((novelty - uncertainty.KnownNovelty) / Math.Max(1 - uncertainty.KnownNovelty, 0.1)).Clamp(0, 1);
        return Operand.Concat([novelty, novelty * 0 + 1, unknownShare]);
    }

    private static Operand Summarize(SeparablePosterior posterior, Operand x, Workers workers)
    {
        Operand SquaredRoot(WeightCovariance covariance)
        {
            WeightCovariance.Factors factors = covariance.FactorsFor(workers);
            Operand whitened = SubstitutionGraph.Forward(factors.Whitening, covariance.Kernel.Formula(x));
            return SubstitutionGraph.Forward(factors.Precision, whitened).Squared().Sum();
        }

        Operand input = SquaredRoot(posterior.Input);
        return Operand.Concat([input, posterior.Baseline is { } baseline ? SquaredRoot(baseline) : input * 0]);
    }

    private static Operand Summarize(SpectralPosterior posterior, Operand x)
    {
        Operand basis = posterior.Basis.Formula(x);
        Operand squares = basis.Dot(posterior.InputVectors).Squared();
        Operand unspanned = squares.Length < basis.Length ? (basis.Squared().Sum() - squares.Sum()).Max(0) : squares.Sum() * 0;
        return Operand.Concat([squares, unspanned]).Dot(posterior.WeightVariances);
    }
}
