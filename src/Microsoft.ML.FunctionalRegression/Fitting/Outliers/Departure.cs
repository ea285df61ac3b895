using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Weighs how many times larger or smaller than predicted a curve is against its leeway. All is in the labels' units.</summary>
/// <param name="sizes">The root mean squares of some ordinary curves.</param>
internal sealed class Departure(double[] sizes)
{
    // A response can be switched on or off, so a departure counts as no more than this, or this where a usual curve is dead.
    private const double Most = 1e4;
    private const double MostIfDead = 100;

    // A response may be fading out among the smallest tenth of the curves, taken to end between these shares of the usual size.
    private const double TinyShare = 0.01;
    private const double FadedShare = 0.5;

    // A trend may be running away among this share of the largest curves.
    private const double LargestShare = 0.05;

    // A curve has the predicted shape if the two are correlated by more than this.
    private const double SameShape = 0.7;

    public bool MayBeReal(double[] values, double[] predictions, bool isDead, double leeway)
    {
        (double size, double predicted, double usual) = (values.RootMeanSquare(), predictions.RootMeanSquare(), sizes.Median());
        if (Math.Max(size, predicted) < Math.Clamp(sizes.Quantile(GapRule.MostBadShare), TinyShare * usual, FadedShare * usual))
            return true;

        double error = TensorPrimitives.Distance<double>(values, predictions) / Math.Sqrt(values.Length);
        double departure = 1 + double.MinNumber(error / Math.Min(size, predicted), isDead ? MostIfDead * predicted / usual : Most);

        // A wrong unit keeps the curve's shape. A new shape, or more of what the features foresee, gets the leeway twice.
        bool runsAway = size > predicted && predicted > sizes.Quantile(1 - LargestShare);
        return departure < (runsAway || !(Correlation.Pearson(values, predictions) > SameShape) ? leeway * leeway : leeway);
    }
}
