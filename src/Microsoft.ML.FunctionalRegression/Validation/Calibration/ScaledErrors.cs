using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>The held-out errors over scales that have not seen them. The scales are stretched, so that the mean square is one.</summary>
internal sealed class ScaledErrors
{
    // In mean sizes: the most that an error counts as, so that one miss where nothing was expected cannot set every variance.
    private const double LargestError = 20;

    // Where nearly all predictions are exact, the scales keep this share of their size.
    private const double LeastStretch = 0.01;

    private readonly double[][] _errors;

    /// <remarks>It takes over the fit's arrays of scales.</remarks>
    public ScaledErrors(HeldOutErrors heldOut, ScaleFit fit)
    {
        _errors = fit.CrossFitted;
        foreach ((double[] errors, double[] scales) in heldOut.Errors.Zip(_errors))
            TensorPrimitives.Divide(errors, scales, scales);

        Sample = heldOut.Sample(curve => _errors[curve]);
        TensorPrimitives.Clamp(Sample, -LargestError, LargestError, Sample);
        double stretch = Math.Max(Sample.RootMeanSquare(), LeastStretch);
        foreach (double[] errors in _errors.Append(Sample))
            TensorPrimitives.Divide(errors, stretch, errors);
        Scale = fit.Scale with { Profile = Array.ConvertAll(fit.Scale.Profile, value => value + Math.Log(stretch)) };

        // If a group held d independent errors, the variance of its mean size would be 1/d of that of single sizes.
        double[] sizes = Array.ConvertAll(Sample, Math.Abs);
        double between = heldOut.Groups.Select(heldOut.InSample).Select(group => sizes[group.Start..group.End].Average()).Variance();
        int groups = heldOut.Groups.Length;
        Independent = between > 0 ? Math.Clamp(groups * sizes.Variance() / between, groups, sizes.Length) : groups;
    }

    public ErrorScale Scale { get; }

    /// <summary>At the held-out curves' sampled points.</summary>
    public double[] Sample { get; }

    /// <summary>How many independent errors the sample is worth.</summary>
    public double Independent { get; }

    /// <summary>For each curve, the least multiple of the table's tails that holds all of it.</summary>
    public double[] Largest(QuantileTable table) =>
        Array.ConvertAll(_errors, errors =>
            Math.Max(
                TensorPrimitives.MaxNumber<double>(errors) / table.Tails.Above,
                -TensorPrimitives.MinNumber<double>(errors) / table.Tails.Below
            )
        );

    /// <summary>The z of each of a curve's errors, within the table's range. NaN at a hole.</summary>
    public double[] NormalScores(QuantileTable table, int curve) =>
        Array.ConvertAll(_errors[curve], error => Math.Clamp(table.ScoreOf(error), QuantileTable.Scores[0], QuantileTable.Scores[^1]));
}
