using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Fills a curve's holes from its own measured points and the principal components of the other curves, and says how uncertain the
/// fills are. It has no look at the features. That keeps a curve's neighbours out of its fills, as held-out errors require, and works
/// on a stream.
/// </summary>
internal sealed class OwnCurveImputer
{
    private const int Rounds = 6;
    private const int MostCurves = 400;
    private const int MostComponents = 48;

    // Of the mean variance: the noise that the first round assumes, and the least that a later one may find.
    private const double FirstNoiseShare = 0.02;
    private const double LeastNoiseShare = 1e-7;

    // Fills that are right to a hundredth of a curve's variation are as good as measurements.
    private const double NegligibleFillVariance = 1e-4;

    private readonly Lazy<Learned> _learned;

    public OwnCurveImputer(CurveSet sample, Workers workers) => _learned = new(() => Learn(sample, workers));

    public static ScaledCurves Filled(ScaledCurves curves, Workers workers) => new OwnCurveImputer(curves, workers).Fill(curves);

    public static int[] Holes(Curve curve) =>
        curve.HasHoles ? [.. Enumerable.Range(0, curve.Values.Length).Where(j => double.IsNaN(curve.Values[j]))] : [];

    /// <summary>The curves are the sample's, or others on its scale. The result's values are shared, and must not be changed.</summary>
    public ScaledCurves Fill(ScaledCurves curves) => curves.HasHoles ? curves.Map(Fill) : curves;

    /// <summary>The same, with each weight times the curve's trust: for a mean curve or components, which guesses would distort.</summary>
    public ScaledCurves FillAndWeigh(ScaledCurves curves) =>
        Fill(curves).Map(curve => curve with { Weight = curve.Weight * curve.Trust });

    private static Learned Learn(CurveSet sample, Workers workers)
    {
        CurveSet some = sample.EvenSubset(MostCurves);
        double[] measuredMean = GridValues.MeanCurve(sample);

        // Curves that are mostly guesses would confirm each other's.
        double[] weights = [.. some.Select(curve => curve.Weight * Math.Pow(1 - (double)Holes(curve).Length / curve.Values.Length, 2))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);

        Curve[] filled = [.. some.Select(curve => Interpolate(curve, measuredMean, sample.RequiredGrid))];
        double? noise = null;
        for (int round = 1; ; round++)
        {
            Components model = Describe(filled, weights, noise, workers);
            Conditioned[] results = workers.Map([.. some.Index()], (entry, _) =>
                entry.Item.HasHoles
                    ? Condition(entry.Item, model, model.OwnShare(filled[entry.Index], weights[entry.Index]))
                    : new(entry.Item, 0, 0)
            );
            filled = Array.ConvertAll(results, result => result.Filled);
            if (round == Rounds)
            {
                double usual = Math.Max(NegligibleFillVariance, filled.Select(curve => curve.FillVariance).LowerQuartile());
                return new Learned(model, filled.DistinctBy(curve => curve.Row).ToDictionary(curve => curve.Row), usual);
            }

            double freedom = results.Sum(result => result.Freedom);
            noise = freedom > 0 ? results.Sum(result => result.SquaredResidual) / freedom : null;
        }
    }

    private static Components Describe(Curve[] filled, double[] weights, double? noise, Workers workers)
    {
        Matrix rows = Matrix.FromRows(Array.ConvertAll(filled, curve => curve.Values));
        var kept = PrincipalComponents.Of(rows, MostComponents, workers, weights);
        double variance = Math.Max(kept.Total / rows.Columns, 1e-200);
        Matrix loadings = kept.Directions.Clone().ScaleRows(Array.ConvertAll(kept.Variances, Math.Sqrt));
        double assumedNoise = Math.Max(noise ?? FirstNoiseShare * variance, LeastNoiseShare * variance);
        return new Components(kept.Mean, loadings, kept.Variances, variance, assumedNoise);
    }

    private static Curve Interpolate(Curve curve, double[] mean, Nodes grid)
    {
        if (!curve.HasHoles)
            return curve;

        double[] deviations = curve.Minus(mean).Values;
        grid.Lines.FillGaps(deviations);
        return curve.With([.. curve.Values.Select((value, j) => double.IsNaN(value) ? mean[j] + deviations[j] : value)]);
    }

    // Bayesian regression of the measured values on the components. A curve that helped to make them has its own share q taken out of
    // their covariance first, I − q qᵀ = (I − γ q qᵀ)², or it would only reproduce its last fills.
    private static Conditioned Condition(Curve curve, Components model, double[]? ownShare)
    {
        Workers serial = Workers.Serial;
        Matrix loadings = model.Loadings;
        if (ownShare is not null)
        {
            double gamma = 1 / (1 + Math.Sqrt(Math.Max(0, 1 - TensorPrimitives.SumOfSquares<double>(ownShare))));
            loadings = loadings.Clone().AddOuter(ownShare, Product.CombineRows(loadings, ownShare), -gamma);
        }

        int[] holes = Holes(curve);
        int[] measured = [.. Enumerable.Range(0, curve.Values.Length).Where(j => !double.IsNaN(curve.Values[j]))];
        Matrix atMeasured = loadings.SelectColumns(measured);
        Matrix atHoles = loadings.SelectColumns(holes);
        double[] deviations = Array.ConvertAll(measured, j => curve.Values[j] - model.Mean[j]);

        Cholesky system = Cholesky.Factor(_ => Product.Gram(atMeasured, serial).AddToDiagonal(model.Noise), serial);
        double[] scores = system.Solve(Product.Apply(atMeasured, deviations));
        Matrix covariance = system.Invert(serial).Scale(model.Noise);

        double[] values = [.. curve.Values];
        foreach ((int hole, double deviation) in holes.Zip(Product.CombineRows(atHoles, scores)))
            values[hole] = model.Mean[hole] + deviation;
        double uncertainty = covariance.Dot(Product.TimesTransposed(atHoles, atHoles, serial)) / (model.Variance * values.Length);
        double residual = TensorPrimitives.Distance<double>(deviations, Product.CombineRows(atMeasured, scores));
        return new Conditioned(
            curve with { Values = values, FillVariance = Math.Max(0, uncertainty) },
            residual * residual,
            measured.Length - scores.Length + covariance.Diagonal().Sum()
        );
    }

    private Curve Fill(Curve curve)
    {
        if (!curve.HasHoles)
            return curve;

        (Components model, Dictionary<long, Curve> known, double usual) = _learned.Value;
        Curve filled = known.GetValueOrDefault(curve.Row) ?? Condition(curve, model, ownShare: null).Filled;

        // Single precision keeps a search's input the same in other units.
        double trust = (float)(1 / (1 + filled.FillVariance / usual));
        return curve with { Values = filled.Values, FillVariance = filled.FillVariance, Trust = trust };
    }

    /// <summary>The last components, the filled curves that they came from by row, and the fill variance of the better known.</summary>
    private sealed record Learned(Components Model, Dictionary<long, Curve> Filled, double UsualFillVariance);

    /// <summary>A filled curve, and what its measured points say of the noise: their squared residuals, and their freedom.</summary>
    private sealed record Conditioned(Curve Filled, double SquaredResidual, double Freedom);

    /// <param name="Mean">The mean curve.</param>
    /// <param name="Loadings">One row a component, as long as its standard deviation.</param>
    /// <param name="Variances">Of the components.</param>
    /// <param name="Variance">The curves' variance at a typical point.</param>
    /// <param name="Noise">The variance of what the components leave of a measurement.</param>
    private sealed record Components(double[] Mean, Matrix Loadings, double[] Variances, double Variance, double Noise)
    {
        /// <summary>q, for a curve that had this share of the weight. Its squared length is at most 1.</summary>
        public double[] OwnShare(Curve filled, double weight)
        {
            double root = Math.Sqrt(weight / Math.Max(1 - weight, 1e-9));
            double[] scores = Product.Apply(Loadings, filled.Minus(Mean).Values);
            double[] share = [.. scores.Zip(Variances, (score, variance) => variance > 0 ? root * score / variance : 0)];
            TensorPrimitives.Divide(share, Math.Max(1, TensorPrimitives.Norm<double>(share)), share);
            return share;
        }
    }
}
