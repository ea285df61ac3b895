using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The scales of the label that some data allow.</summary>
internal static class LabelScales
{
    // Labels that span less than this factor look alike on every scale.
    private const double LeastSpan = 1.5;

    // Zeros become this quantile of the positive labels, so that they lie among the smallest values and not far below them.
    private const double ZeroQuantile = 0.05;

    private const int MostValues = 20_000;

    /// <summary>Those worth trying, with their offsets: the one that the user asked for, or all that the labels allow.</summary>
    public static (LabelScale Scale, double Offset)[] Candidates(TrainingData data, FitContext context)
    {
        LabelScale asked = context.Settings.LabelScale;
        bool areAlike = data.HighestLabel <= LeastSpan * data.LowestLabel;
        if (asked != LabelScale.Automatic || data.LowestLabel < 0 || areAlike || !context.Uses(Mechanism.CurvedScales))
            return [Asked(data, asked)];

        return [(LabelScale.Linear, 0), (LabelScale.SquareRoot, 0), Asked(data, LabelScale.Log)];
    }

    public static (LabelScale Scale, double Offset) Asked(TrainingData data, LabelScale asked) =>
        asked switch
        {
            LabelScale.Automatic => (LabelScale.Linear, 0),
            LabelScale.Log when data.LowestLabel == 0 => (asked, ZeroOffset(data.Sample)),
            _ => (asked, 0),
        };

    public static bool Allows(TrainingData data, LabelScale scale, double offset)
    {
        double lowest = data.LowestLabel + offset;
        return scale == LabelScale.Linear || lowest > 0 || (lowest == 0 && scale == LabelScale.SquareRoot);
    }

    public static void Require(TrainingData data, LabelScale scale, double offset)
    {
        if (Allows(data, scale, offset))
            return;

        throw new ArgumentException(
            FormattableString.Invariant($"The {scale} scale cannot take the label {data.LowestLabel:G6}. ")
                + "Leave LabelScale on Automatic, or add a constant to the labels."
        );
    }

    private static double ZeroOffset(CurveSet sample)
    {
        CurveSet some = sample.EvenSubset(Math.Max(20, MostValues / sample[0].Values.Length));
        double[] positive = [.. some.SelectMany(curve => curve.Values).Where(value => value > 0)];
        return positive.Length > 0 ? Statistics.Quantile(positive, ZeroQuantile) : 1;
    }
}
