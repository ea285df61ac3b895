using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>The size of a model's errors, and each held-out curve's scales as they are without its fold.</summary>
internal sealed record ScaleFit(ErrorScale Scale, double[][] CrossFitted)
{
    // Straight pieces in a trend with the predicted value. A trend with something of the whole row gets one for so many groups.
    private const int MostPieces = 4;
    private const int GroupsPerPiece = 40;

    // A Gaussian process has s² = v + ridge. This share of that trend is assumed until the errors say otherwise.
    private const double TrustInNovelty = 0.7;

    /// <summary>
    /// Three rounds of one regression. The first has what is known of a prediction by itself. Each later one adds covariates that are
    /// made from what the round before left unexplained: a profile along the curve and single features, then similar curves.
    /// </summary>
    public static ScaleFit Of(HeldOutErrors heldOut, LabelProfile labels, NoveltyFit novelty, FitContext context)
    {
        Workers workers = context.Workers;
        var regression = new ScaleRegression(heldOut, workers);
        int rowPieces = Math.Clamp(heldOut.Groups.Length / GroupsPerPiece, 1, MostPieces);
        Covariate Add(Mechanism mechanism, Covariate covariate) => context.Uses(mechanism) ? regression.Add(covariate) : covariate;

        List<(Covariate Covariate, double[] AtNodes)> profiles = [];
        void AddProfile(Mechanism mechanism, double[] atNodes, Func<int, double[]> withoutFold, double prior)
        {
            var covariate = new Covariate(curve => heldOut.AtPoints(curve, withoutFold(heldOut.FoldOf(curve))));
            profiles.Add((Add(mechanism, covariate with { OnlyRises = true, PriorGradient = prior }), atNodes));
        }

        foreach (double[] logs in ((double[][])[labels.Deviations, labels.Sizes]).Select(sizes => Array.ConvertAll(sizes, Math.Log)))
            AddProfile(Mechanism.ScaleByLabels, logs, _ => logs, prior: 0);

        Covariate OfPredictions(Func<LabelProfile, double[], double[]> describe) =>
            new(curve => describe(heldOut.AtPoints(curve, labels), heldOut.Curves[curve].Predictions)) { Pieces = MostPieces };
        Covariate size = Add(Mechanism.ScaleBySize, OfPredictions((profile, values) => profile.LogRelativeSizes(values)));
        Covariate score = Add(Mechanism.ScaleByScore, OfPredictions((profile, values) => profile.StandardScores(values)));
        Covariate novel = Add(Mechanism.ScaleByNovelty, OfNovelty(novelty) with { Pieces = rowPieces });

        // A weight divides a curve's noise variance. Predictions are for a curve of average weight, which is 1.
        Covariate weight = regression.Add(
            new Covariate(curve => [-Math.Log(heldOut.Curves[curve].Curve.Weight)]) { PriorGradient = 0.5, OnlyRises = true }
        );
        double[][] ratios = Ratios(heldOut, regression.Fit());

        (double[] all, double[][] withoutFolds) = NodeProfiles.OfRatios(heldOut, ratios, workers);
        AddProfile(Mechanism.ScaleByPoint, all, fold => withoutFolds[fold], prior: 1);
        int[] features = FeatureScreen.Choose(heldOut, ratios, workers);
        Covariate[] byFeature = Array.ConvertAll(features, feature =>
            Add(Mechanism.ScaleByFeature, new Covariate(curve => [heldOut.Curves[curve].Curve.Features[feature]]) { Pieces = rowPieces })
        );
        double[][] scales = regression.Fit();

        var scale = new ErrorScale { Profile = [] };
        if (SimilarCurvesFit.Of(heldOut, Ratios(heldOut, scales, ratios), labels, workers) is { } similar)
        {
            Add(Mechanism.ScaleBySimilarCurves, similar.OfCurve);
            Add(Mechanism.ScaleBySimilarCurves, similar.OfPoint);
            scales = regression.Fit();
            (PiecewiseLinear byCurve, PiecewiseLinear byPoint) = (regression.TrendOf(similar.OfCurve), regression.TrendOf(similar.OfPoint));
            if (!byCurve.IsConstant || !byPoint.IsConstant)
                scale = scale with { Similar = similar.Curves, BySimilarCurves = byCurve, BySimilarPoints = byPoint };
        }

        double[] sum = MatrixArithmetic.Repeat(regression.Constant + regression.TrendOf(weight).At(0), heldOut.Nodes.Count);
        foreach ((Covariate covariate, double[] atNodes) in profiles)
            regression.TrendOf(covariate).AddTo(atNodes, sum);
        scale = scale with
        {
            Profile = sum,
            BySize = regression.TrendOf(size),
            ByScore = regression.TrendOf(score),
            ByNovelty = regression.TrendOf(novel),
            ByFeature = [.. features.Zip(byFeature.Select(regression.TrendOf)).Where(term => !term.Second.IsConstant)],
        };
        return new ScaleFit(scale, scales);
    }

    private static Covariate OfNovelty(NoveltyFit novelty)
    {
        NoveltyScale scale = novelty.Scale;
        return new Covariate(curve => [scale.LogNovelty(novelty.HeldOut[curve])])
        {
            PriorGradient = TrustInNovelty * (scale.Median + scale.Floor) / (scale.Median + scale.Process.Kernel.Ridge) / 2,
            OnlyRises = true,
        };
    }

    /// <summary>The size of each error over its scale, in place of the scales unless other arrays are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Ratios(HeldOutErrors heldOut, double[][] scales, double[][]? ratios = null)
    {
        ratios ??= scales;
        for (int curve = 0; curve < scales.Length; curve++)
        {
            for (int i = 0; i < scales[curve].Length; i++)
                ratios[curve][i] = (Math.Abs(heldOut.Errors[curve][i]) + heldOut.LeastError) / scales[curve][i];
        }

        return ratios;
    }
}
