using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// Bayesian regression on a quadratic's terms, of which only the posterior variance is wanted. A term's prior variance is the product of
/// its features' shares of the main effects, since features that matter much are the likeliest to bend and to interact.
/// </summary>
internal static class UntestedTermsFit
{
    // With three equal features, the untested interactions then hold about a fifth of the labels' variance, and curvature a third.
    private const double InteractionVariance = 6;
    private const double CurvatureVariance = 2;

    // The constant and the main effects are left to the model's own variance.
    private const double MainEffectVariance = 100;

    // A feature that showed no effect may have one that the design hid, so this much of the shares is spread evenly.
    private const double EvenShare = 0.1;

    // Of the labels' variance: the noise below which a term counts as measured. It is the held-out error, within these bounds.
    private const double LeastNoise = 1e-8;
    private const double MostNoise = 0.01;

    // A design of more features than this is no response surface, and their effects would take long to rank.
    private const int MostRankedFeatures = 64;
    private const int EffectRows = 32;

    /// <param name="rows">Training rows.</param>
    /// <param name="domain">Their ranges.</param>
    /// <param name="predict">The model's curves for some rows.</param>
    /// <param name="errorShare">The held-out mean squared error, over the labels' variance.</param>
    /// <param name="workers">The threads.</param>
    /// <returns>Null if the rows test every term.</returns>
    public static UntestedTerms? Of(Matrix rows, KernelDomain domain, Func<Matrix, Matrix> predict, double errorShare, Workers workers)
    {
        if (domain.Dimension > MostRankedFeatures)
            return null;

        Matrix some = rows.SelectRows([.. CurveSet.EvenOrder(rows.Rows).Take(EffectRows)]);
        double[] effects = [.. domain.Ranges.Select((range, j) => range.High > range.Low ? MainEffect(some, j, range, predict) : 0)];
        IEnumerable<int> effective = Enumerable.Range(0, effects.Length).Where(j => effects[j] > 0);
        int[] features = [.. effective.OrderBy(j => -effects[j]).Take(UntestedTerms.MostFeatures)];
        if (features.Length == 0 || !double.IsFinite(effects.Sum()))
            return null;

        Bend[] ranges = Array.ConvertAll(features, j => domain.Ranges[j]);
        var scaling = new Scaling([.. ranges.Select(r => (r.Low + r.High) / 2)], [.. ranges.Select(r => 2 / (r.High - r.Low))]);
        var terms = new UntestedTerms(features, scaling, default, Start: 0);
        double[] shares = Array.ConvertAll(features, j => double.Lerp(effects[j] / effects.Sum(), 1.0 / effects.Length, EvenShare));
        double[] deviations = Array.ConvertAll(terms.Pairs, pair => Math.Sqrt(PriorVariance(pair, shares)));

        var design = new Matrix(rows.Rows, deviations.Length);
        var values = new double[deviations.Length];
        for (int row = 0; row < rows.Rows; row++)
        {
            terms.WriteTerms(rows, row, values);
            design.SetRow(row, values);
        }

        // A direction with eigenvalue e keeps the share noise / (noise + e) of its prior variance.
        double noise = Math.Clamp(errorShare, LeastNoise, MostNoise);
        SymmetricEigen eigen = SymmetricEigen.Of(Product.Gram(design.ScaleColumns(deviations).Transpose(workers), workers), workers);
        int[] unknown = [.. Enumerable.Range(0, deviations.Length).Where(i => eigen.Values[i] < noise)];
        if (unknown.Length == 0)
            return null;

        Matrix roots = eigen.Vectors.ScaleRows(Array.ConvertAll(eigen.Values, value => Math.Sqrt(noise / (noise + value))));
        Matrix atRows = Product.TimesTransposed(design, roots, workers);
        IEnumerable<double> leftOut = atRows.RowDots(atRows).Select(variance => variance / Math.Max(1 - variance / noise, 1e-12));
        return terms with
        {
            Directions = roots.SelectRows(unknown).ScaleColumns(deviations),
            Start = leftOut.Quantile(UnseenVarianceFit.UsualShare),
        };
    }

    private static double PriorVariance((int First, int Second) pair, double[] shares) =>
        pair.First == 0
            ? MainEffectVariance
            : (pair.First == pair.Second ? CurvatureVariance : InteractionVariance) * shares[pair.First - 1] * shares[pair.Second - 1];

    // How far the curves move from the middle of the feature's range to its ends.
    private static double MainEffect(Matrix rows, int feature, Bend range, Func<Matrix, Matrix> predict)
    {
        Matrix CurvesAt(double value)
        {
            Matrix moved = rows.Clone();
            moved.SetColumn(feature, MatrixArithmetic.Repeat(value, rows.Rows));
            return predict(moved);
        }

        Matrix middle = CurvesAt((range.Low + range.High) / 2);
        return ((double[])[range.Low, range.High]).Select(end => CurvesAt(end).Add(middle, -1)).Sum(move => move.Dot(move));
    }
}
