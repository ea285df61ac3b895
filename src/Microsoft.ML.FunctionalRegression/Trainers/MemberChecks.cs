using static Microsoft.ML.FunctionalRegression.Trainers.OptionChecks;

namespace Microsoft.ML.FunctionalRegression.Trainers;

internal static class MemberChecks
{
    private const int MostMembers = 100;
    private const double WeightRounding = 1e-3;

    /// <summary>Returns a copy, so that later changes by the caller reach no model.</summary>
    public static MemberHyperparameters[]? Checked(IReadOnlyList<MemberHyperparameters>? members, CurveModelKind kind)
    {
        const string Name = nameof(CurveTrainerOptions.Members);
        if (members is null)
            return null;

        Between(members.Count, 1, MostMembers, $"{Name}.Count");
        MemberHyperparameters[] copy = [.. members.Select((member, i) => Checked(member, $"{Name}[{i}]", kind))];
        double total = copy.Sum(member => member.Weight);
        if (Math.Abs(total - 1) > WeightRounding)
            throw Error($"The sum of the weights of {Name}", total, "1");
        Between(copy.Count(member => member.LeadsSmallValues), 0, 1, $"The number of {Name} with LeadsSmallValues");
        foreach (MemberKind once in (MemberKind[])[MemberKind.SingleKernel, MemberKind.Aligned])
            Between(copy.Count(member => member.Kind == once), 0, 1, $"The number of {Name} of kind {once}");
        return copy;
    }

    private static MemberHyperparameters Checked(MemberHyperparameters? member, string name, CurveModelKind kind)
    {
        if (member is null)
            throw Error(name, "null", "a member");

        if (Candidates.TypeOf(member.Kind) is null)
            Defined(member.Kind, $"{name}.Kind");
        NotNegative(member.Weight, $"{name}.Weight");
        NotNegative(member.LabelOffset, $"{name}.LabelOffset");
        Positive(member.Gain, $"{name}.Gain");
        NotNegative(member.Ceiling, $"{name}.Ceiling");
        NotNegative(member.Smoothing, $"{name}.Smoothing");
        if (Defined(member.LabelScale, $"{name}.LabelScale") == LabelScale.Automatic)
            throw Error($"{name}.LabelScale", member.LabelScale, "Linear, SquareRoot or Log");
        if (member.Kind is MemberKind.SingleKernel or MemberKind.MeanCurve || (member.Kind != MemberKind.Parts && member.Parts is null))
            return member with { Parts = null };
        if (kind is not (CurveModelKind.Krfd or CurveModelKind.Krsfd))
            throw Error($"{name}.Kind", member.Kind, $"SingleKernel or MeanCurve for {kind}");

        Between(member.Parts?.Count ?? 0, 1, MostMembers, $"{name}.Parts.Count");
        return member with { Parts = [.. (member.Parts ?? []).Select((part, i) => Checked(part, $"{name}.Parts[{i}]"))] };
    }

    private static PartHyperparameters Checked(PartHyperparameters? part, string name)
    {
        if (part is null || Kernel(part.InputKernel, $"{name}.InputKernel") is not { Kind: not null, Scale.Count: > 0 })
            throw Error(name, "incomplete", "a part whose InputKernel has its kind and scale both set");

        AtLeastOne(part.Components, $"{name}.Components");
        NotNegative(part.LinearWeight, $"{name}.LinearWeight");
        Positive(part.Ridge, $"{name}.Ridge");
        NotNegative(part.GroupRidge, $"{name}.GroupRidge");
        if (Kernel(part.PointKernel, $"{name}.PointKernel") is { Kind: null } or { Scale.Count: 0 })
            throw Error($"{name}.PointKernel", "incomplete", "a kernel with its kind and scale both set");

        NotNegative(part.MeanCurveWeight, $"{name}.MeanCurveWeight");
        NotNegative(part.LevelWeight, $"{name}.LevelWeight");
        NotNegative(part.CurveRidge, $"{name}.CurveRidge");
        Positive(part.CurveNoiseScale, $"{name}.CurveNoiseScale");
        return part;
    }
}
