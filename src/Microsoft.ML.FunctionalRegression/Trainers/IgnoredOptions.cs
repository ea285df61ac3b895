namespace Microsoft.ML.FunctionalRegression.Trainers;

/// <summary>Finds the options that were set, but that others leave without effect.</summary>
internal static class IgnoredOptions
{
    /// <summary>One warning for each cause.</summary>
    /// <param name="options">The options, once they have been checked.</param>
    /// <param name="method">What the fit is given of them.</param>
    /// <param name="isRefit">Whether the single kernel's values are a fitted model's, which holds them even if no member uses them.</param>
    public static IEnumerable<string> Find(CurveTrainerOptions options, FitSettings method, bool isRefit) =>
        from cause in Causes(options, method, isRefit)
        where cause.Names.Any()
        select $"The fit ignores {string.Join(", ", cause.Names)}, since {cause.Reason}";

    private static IEnumerable<(IEnumerable<string> Names, string Reason)> Causes(
        CurveTrainerOptions options,
        FitSettings method,
        bool isRefit
    )
    {
        CurveHyperparameters given = method.Given;
        IEnumerable<string> set = isRefit ? [] : given.SetNames;
        if (options.Members is not null && options.Uncertainty == UncertaintyKind.Posterior)
            yield return ([nameof(options.Members)], "the paper's posterior is that of one kernel, on the label as it is.");
        if (given.Baseline == false)
            yield return (set.Intersect([nameof(given.BaselineKernel), nameof(given.BaselineRidge)]), "the baseline is switched off.");
        if (given.PerPoint is { } points)
            yield return (Contradicted(given, points), "each point has its own in PerPoint.");
        if (given.Members is null || options.Members is not { } members)
            yield break;

        MemberHyperparameters? single = members.FirstOrDefault(member => member.Kind == MemberKind.SingleKernel);
        if (single is null or { Weight: 0, LeadsSmallValues: false })
            yield return (set, "no member with a weight is a single kernel. Change the members' own parts, or remove Members.");
        else if (single.Smoothing is not null && given.Standardize && method.Kind == CurveModelKind.Krfd)
            yield return (set.Intersect([nameof(given.PointKernel), nameof(given.PointRidge)]), "the member has a smoothing of its own.");

        if (options.LabelScale != LabelScale.Automatic && members.Any(member => member.LabelScale != options.LabelScale))
            yield return ([nameof(options.LabelScale)], "each member has its own. Change theirs, or remove Members.");
        if (options.Effort == Effort.Thorough)
            yield return ([nameof(options.Effort)], "the members are given. To search for others, remove Members.");
        yield return (
            members.SelectMany((member, i) => Unused(member, method.Kind).Select(name => $"{nameof(options.Members)}[{i}].{name}")),
            "a member of that kind and scale, in this trainer, has no such thing."
        );
    }

    private static IEnumerable<string> Contradicted(CurveHyperparameters given, IReadOnlyList<PointHyperparameters> points)
    {
        bool Agrees(KernelOptions shared, KernelOptions own) =>
            (shared.Kind ?? own.Kind) == own.Kind && (shared.Scale.Count == 0 || shared.Scale.SequenceEqual(own.Scale));
        return Named(
            (nameof(given.InputKernel), given.InputKernel is { } kernel && !points.All(point => Agrees(kernel, point.InputKernel))),
            (nameof(given.Ridge), given.Ridge is { } ridge && points.Any(point => point.Ridge != ridge))
        );
    }

    private static IEnumerable<string> Unused(MemberHyperparameters member, CurveModelKind kind)
    {
        bool onGrid = kind == CurveModelKind.Krfd || member.Form is not null;
        bool isLinear = member.LabelScale == LabelScale.Linear;
        bool hasParts = member.Kind is not (MemberKind.SingleKernel or MemberKind.MeanCurve);
        IEnumerable<string> own = Named(
            (nameof(member.LabelOffset), isLinear && member.LabelOffset != 0),
            (nameof(member.Gain), isLinear && member.Gain != 1),
            (nameof(member.Ceiling), isLinear && member.Ceiling is not null),
            (nameof(member.ScalesPoints), member.ScalesPoints && !(onGrid && hasParts)),
            (nameof(member.ScalesByTrend), member.ScalesByTrend && !member.ScalesPoints),
            (nameof(member.Smoothing), member.Smoothing is not null && (!onGrid || member.Kind == MemberKind.MeanCurve)),
            (nameof(member.SmoothsTwice), member.SmoothsTwice && member.Smoothing is null or 0),
            (nameof(member.Parts), member.Parts is not null && !hasParts)
        );
        IReadOnlyList<PartHyperparameters> parts = (hasParts ? member.Parts : null) ?? [];
        return own.Concat(parts.SelectMany((part, i) => Unused(part, onGrid).Select(name => $"{nameof(member.Parts)}[{i}].{name}")));
    }

    private static IEnumerable<string> Unused(PartHyperparameters part, bool onGrid) =>
        onGrid
            ? Named(
                (nameof(part.PointKernel), part.PointKernel is not null),
                (nameof(part.MeanCurveWeight), part.MeanCurveWeight != 0),
                (nameof(part.LevelWeight), part.LevelWeight != 0),
                (nameof(part.CurveNoiseScale), part.CurveNoiseScale is not null)
            )
            : Named((nameof(part.Components), part.Components is not null));

    private static IEnumerable<string> Named(params (string Name, bool IsIgnored)[] options) =>
        options.Where(option => option.IsIgnored).Select(option => option.Name);
}
