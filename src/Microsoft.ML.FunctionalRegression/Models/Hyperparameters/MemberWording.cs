using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A blend's members in plain words.</summary>
internal static class MemberWording
{
    // From here a bend changes the steepness across the range about twentyfold.
    private const double NotableBend = 3;
    private const int MostNamedFeatures = 5;

    public static string Name(MemberHyperparameters member)
    {
        string model = member.Kind switch
        {
            MemberKind.MeanCurve => "the mean curve",
            MemberKind.SingleKernel => "one kernel",
            _ when member.Parts is [{ InputKernel.Kind: { } kind }] => $"one {kind} part",
            _ => $"{member.Parts?.Count} parts with kernels of their own",
        };
        string label = member.LabelOffset > 0 ? Invariant($"the label plus {member.LabelOffset:G3}") : "the label";
        string scale = member.LabelScale switch
        {
            LabelScale.Log => $"the logarithm of {label}",
            LabelScale.SquareRoot => $"the square root of {label}",
            _ => "the label as it is",
        };
        string units = member.ScalesByTrend ? ", in a unit that follows its size along the curve" : ", each point in its own unit";
        return $"{model} on {scale}{(member.ScalesPoints ? units : "")}";
    }

    /// <summary>One sentence for each member, one for any features that are ignored, and one for those that are bent most.</summary>
    public static IEnumerable<string> Explain(IReadOnlyList<MemberHyperparameters> members, IReadOnlyList<string> featureNames)
    {
        foreach (MemberHyperparameters member in members)
        {
            string smoothing = member.Smoothing is > 0 and double width ? Invariant($", smoothed over about {width:0.#} steps") : "";
            string leading = member.LeadsSmallValues ? " It alone predicts the small values." : "";
            yield return Invariant($"{100 * member.Weight:0}% of the prediction is {Name(member)}{smoothing}.{leading}");
        }

        string Feature(int j) => featureNames.ElementAtOrDefault(j) is { Length: > 0 } name ? name : $"feature {j} (counted from 0)";
        IReadOnlyList<double> scales = members[0].Parts?[0].InputKernel?.Scale ?? [];
        int[] seen = [.. Enumerable.Range(0, scales.Count).Where(j => scales[j] < KernelDomain.IgnoredScale)];
        if (seen.Length < scales.Count)
            yield return $"The first of those ignores every feature but {string.Join(", ", seen.Select(Feature))}.";

        IReadOnlyList<double> bends = members.Select(member => member.Parts?[0].InputKernel?.Bend).FirstOrDefault(bend => bend is not null)
            ?? [];
        string[] bent =
        [
            .. Enumerable
                .Range(0, bends.Count)
                .Where(j => Math.Abs(bends[j]) >= NotableBend)
                .OrderByDescending(j => Math.Abs(bends[j]))
                .Take(MostNamedFeatures)
                .Select(j => $"{Feature(j)} at its {(bends[j] > 0 ? "low" : "high")} end"),
        ];
        if (bent.Length > 0)
            yield return $"Small changes count most, as on a logarithmic axis, for {string.Join(", ", bent)}.";
    }
}
