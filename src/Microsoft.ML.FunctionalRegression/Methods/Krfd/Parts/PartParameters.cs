namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>What all the parts of one search share: the features, with their lengths and the priors of their bends.</summary>
/// <param name="Features">The features' domain.</param>
/// <param name="Units">The lengths that scales are multiples of.</param>
/// <param name="Bends">Null to learn none.</param>
/// <param name="HasGroups">Whether any group has several curves.</param>
/// <param name="Scratch">With room for the searched curves.</param>
internal sealed record PartFamily(KernelDomain Features, double[] Units, Prior[]? Bends, bool HasGroups, PartScratch.Pool Scratch)
{
    public bool HasHoles { get; init; }

    public bool IsPlain { get; init; }

    /// <summary>With no bends and no linear term.</summary>
    public static PartFamily Plain(KernelDomain features, FitProblem problem, PartScratch.Pool scratch) =>
        new(features, features.Deviations, Bends: null, problem.Data.HasRepeats, scratch)
        {
            HasHoles = problem.HoldOut.Searched.HasHoles,
            IsPlain = true,
        };

    public static PartFamily Bent(KernelDomain features, FitProblem problem, PartScratch.Pool scratch) =>
        Plain(features, problem, scratch) with
        {
            IsPlain = false,
            Bends = problem.Context.Uses(Mechanism.Bends) ? BendPriors.For(features, problem.HoldOut.Searched.Features) : null,
        };
}

/// <summary>One part's hyperparameters, under search.</summary>
internal sealed class PartParameters
{
    private readonly PartFamily _family;

    public PartParameters(PartFamily family, KernelKind kind)
    {
        _family = family;
        const string Name = nameof(PartHyperparameters.InputKernel);
        Kernel = new KernelParameters(null, Name, family.Features, KrfdPriors.InputScale, KrfdPriors.PartMultiplier, family.Bends)
        {
            Kind = kind,
            Units = family.Units,
        };
        Ridge = new Parameter(null, family.IsPlain ? KrfdPriors.PlainRidge : KrfdPriors.PartRidge);
        GroupRidge = new Parameter(family.HasGroups ? null : 0, KrfdPriors.PartRidge);
        FillRidge = new Parameter(family.HasHoles ? null : 0, KrfdPriors.FillRidge);

        // The linear term has every feature in it.
        Linear = new Parameter(family.Features.IgnoresSome || family.IsPlain ? 0 : null, KrfdPriors.PartLinearWeight);
        Space = new ParameterSpace([Kernel], [Ridge, Linear, GroupRidge, FillRidge]);
    }

    public PartScratch.Pool Scratch => _family.Scratch;

    public KernelParameters Kernel { get; }

    public Parameter Ridge { get; }

    public Parameter Linear { get; }

    public Parameter GroupRidge { get; }

    public Parameter FillRidge { get; }

    public ParameterSpace Space { get; }

    /// <summary>Without the fill ridge, which has a search of its own.</summary>
    public Parameter[] Searched =>
        [.. (_family.Features.Relevant.Length > KrfdBudgets.MostPartFeatures ? Space.Coarse : Space.All).Except([FillRidge])];

    /// <summary>What the last search learned of its objective, from which one on more or fewer curves goes on.</summary>
    public Curvature CurvaturePerCurve { get; set; } = Curvature.Unknown;

    public static PartParameters StartAt(PartFamily family, PartHyperparameters fitted)
    {
        var parameters = new PartParameters(family, KernelKind.Matern52);
        parameters.Kernel.StartAt(fitted.InputKernel);
        parameters.Ridge.StartAt(fitted.Ridge);
        parameters.Linear.StartAt(fitted.LinearWeight > 0 ? fitted.LinearWeight : null);
        parameters.GroupRidge.StartAt(fitted.GroupRidge);
        parameters.FillRidge.StartAt(fitted.CurveRidge > 0 ? fitted.CurveRidge : null);
        return parameters;
    }

    public PartParameters Copy()
    {
        var copy = new PartParameters(_family, Kernel.Kind) { CurvaturePerCurve = CurvaturePerCurve };
        copy.Space.CopyFrom(Space);
        return copy;
    }

    /// <summary>A start for another objective, of whose curvature nothing is known.</summary>
    public PartParameters Restart(KernelKind kind)
    {
        PartParameters start = Copy();
        start.Kernel.Kind = kind;
        start.CurvaturePerCurve = Curvature.Unknown;
        return start;
    }

    /// <summary>A start for one band, from parameters that suit them all.</summary>
    public PartParameters ForBand(KernelKind kind)
    {
        PartParameters start = Restart(kind);
        Parameter overall = start.Kernel.Overall;
        double longest = Math.Log(KrfdPriors.LongestInheritedScale);
        double excess = Math.Max(0, overall.Position - longest);
        overall.Position -= excess;
        foreach (Parameter multiplier in start.Kernel.PerDimension)
            multiplier.Position = Math.Min(multiplier.Position + excess, longest - overall.Position);
        return start;
    }

    public PartKernel ToKernel() => new(Kernel.ToKernel(Linear.Value), Ridge.Value, GroupRidge.Value, FillRidge.Value);

    public PartHyperparameters Describe(int components) =>
        new()
        {
            Components = components,
            InputKernel = Kernel.ToOptions(),
            LinearWeight = Linear.Value,
            Ridge = Ridge.Value,
            GroupRidge = GroupRidge.Value,
            CurveRidge = FillRidge.Value,
        };
}
