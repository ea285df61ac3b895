using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// Rows that a user might ask about: spread over the training ranges, between the levels of a design and into its corners, and
/// correlated as the training features are. Held-out curves cannot show what a model does there.
/// </summary>
internal static class ProbeRows
{
    /// <summary>Enough of a curve's points to see whether it goes astray.</summary>
    public const int MostPoints = 32;

    private const int MostRows = 256;
    private const int FewestRows = 32;
    private const int MostTrainingRows = 200;
    private const int MostValues = 1_000_000;

    // This share of the rows lies at each end of a feature's range, so that some reach the corners.
    private const double EndShare = 0.03;

    // A rare category is asked about more often than it was run.
    private const double LeastCategoryShare = 0.2;

    /// <param name="training">The training curves.</param>
    /// <param name="beyond">The share of each feature's range by which the rows may pass its ends.</param>
    /// <returns>Curves on the same grid, or at points of the training curves, whose values are all zero.</returns>
    public static CurveSet Over(CurveSet training, double beyond = 0)
    {
        training = training.EvenSubset(MostTrainingRows);
        int count = Math.Clamp(MostValues / (training.Grid?.Count ?? MostPoints), FewestRows, MostRows);

        // A random sum of the rows has their correlations.
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        Matrix centered = training.Features.Clone().AddToRows(training.Features.MeanRow(), -1).Transpose();
        Matrix draws = Matrix.Create(count, training.Count, (_, _) => Normal.InvCDF(0, 1, Math.Max(1e-9, random.NextDouble())));
        Matrix rows = Product.TimesTransposed(draws, centered, Workers.Serial);
        double[] squares = centered.RowDots(centered);
        for (int feature = 0; feature < rows.Columns; feature++)
        {
            Func<double, double> valueAt = Marginal(training.Features.Column(feature), beyond);
            double deviation = Math.Sqrt(squares[feature]) + double.Epsilon;
            rows.SetColumn(feature, Array.ConvertAll(rows.Column(feature), sum => valueAt(Normal.CDF(0, 1, sum / deviation))));
        }

        rows = Confined(rows, training.Features);
        return new CurveSet([.. rows.ToRows().Select((row, i) => Like(training[i % training.Count], row))], training.Grid);
    }

    // Spreading each feature over its range breaks a mixture's sum, and any other tie between features. So along each principal
    // direction the rows are held to the training rows' spread, or up to twice that where the features are free.
    private static Matrix Confined(Matrix rows, Matrix training)
    {
        (double[] center, Matrix directions, double[] variances, _) = PrincipalComponents.Of(training, training.Columns, Workers.Serial);
        Matrix scores = Product.TimesTransposed(directions, rows.AddToRows(center, -1), Workers.Serial);
        double Shrinkage(double variance, double squares) =>
            Math.Min(1, (1 + Math.Min(1, variance)) * Math.Sqrt(variance * rows.Rows / (squares + double.Epsilon)));

        scores.ScaleRows([.. variances.Zip(scores.RowDots(scores), Shrinkage)]);
        return Product.TimesTransposed(scores.Transpose(), directions.Transpose(), Workers.Serial).AddToRows(center);
    }

    // From a share to a value. Each gap between distinct values gets as many rows, so a logarithmic design stays one.
    private static Func<double, double> Marginal(double[] values, double beyond)
    {
        double[] levels = [.. values.Distinct().Order()];
        if (levels.Length <= 2)
        {
            double lowShare = Math.Clamp(values.Average(value => value == levels[0] ? 1.0 : 0), LeastCategoryShare, 1 - LeastCategoryShare);
            return share => share < lowShare ? levels[0] : levels[^1];
        }

        return share =>
        {
            double place = Math.Clamp((share - EndShare) / (1 - 2 * EndShare), 0, 1) * (levels.Length - 1);
            int below = Math.Min((int)place, levels.Length - 2);
            return double.Lerp(levels[below], levels[below + 1], place - below) + (2 * share - 1) * beyond * (levels[^1] - levels[0]);
        };
    }

    private static Curve Like(Curve curve, double[] features)
    {
        if (curve.Points.Length == 0)
            return new Curve(features, [], new double[curve.Values.Length], 1);

        double[][] points = [.. curve.Points.Chunk(curve.Points.Length / curve.Values.Length).OrderBy(point => point[0])];
        int[] kept = [.. CurveSet.EvenOrder(points.Length).Take(MostPoints)];
        return new Curve(features, [.. kept.SelectMany(i => points[i])], new double[kept.Length], 1);
    }
}
