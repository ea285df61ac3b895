using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A blend's members in plain words.</summary>
internal static class MemberWording
{
    public static string Name(MemberHyperparameters member)
    {
        string model = member.Kind switch
        {
            _ when member.Form is { } form => $"a fit of {form}",
            MemberKind.MeanCurve => "the mean curve",
            MemberKind.SingleKernel => "one kernel",
            _ when member.Parts is [{ InputKernel.InputMap.Kind: var map }, ..] => $"a fit to {map} of the features",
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

    /// <summary>One sentence for each member, one for any features that are ignored, and one for each type of input map.</summary>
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

        IEnumerable<InputMap> maps = members.Select(member => MapOf(member.Parts?[0].InputKernel)).OfType<InputMap>();
        foreach (string sentence in maps.DistinctBy(map => map.GetType()).Select(map => map.Explain(Feature)).OfType<string>())
            yield return sentence;
    }

    private static InputMap? MapOf(KernelOptions? kernel) =>
        kernel?.InputMap is { } map ? InputMap.Of(map)
        : kernel?.Bend is { } amounts ? new Bends([.. amounts.Select(amount => new Bend(0, 1, amount))])
        : null;
}
