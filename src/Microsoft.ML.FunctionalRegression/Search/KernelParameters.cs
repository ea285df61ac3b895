namespace Microsoft.ML.FunctionalRegression.Search;

/// <summary>
/// A kernel under search. Each scale is its dimension's unit × the typical distance for the kind × an overall multiplier × the
/// dimension's own multiplier, whose prior shrinks the scales toward each other.
/// </summary>
internal sealed class KernelParameters
{
    private static readonly Prior DefaultMultiplier = Prior.LogNormal(typical: 1, width: 1, lowest: 1e-3, highest: 1e4);

    private readonly KernelOptions? _given;
    private readonly double[]? _givenScales;
    private readonly KernelDomain _domain;
    private readonly string _name;
    private readonly bool[] _isRelevant;

    /// <param name="given">What the user set.</param>
    /// <param name="name">The option's name, for errors.</param>
    /// <param name="domain">The rows that it compares.</param>
    /// <param name="overall">The prior of the overall multiplier.</param>
    /// <param name="multiplier">The prior of each dimension's own multiplier.</param>
    /// <param name="bends">Each dimension's prior for its bend; null to learn no bends.</param>
    public KernelParameters(
        KernelOptions? given,
        string name,
        KernelDomain domain,
        Prior overall,
        Prior? multiplier = null,
        Prior[]? bends = null
    )
    {
        _given = given;
        _name = name;
        _domain = domain;
        _givenScales = given?.InputMap is null ? domain.PerDimension(given?.Scale, name) : [.. given.Scale];
        Kind = given?.Kind ?? KernelKind.Matern32;
        Units = domain.Deviations;
        Overall = _givenScales is null ? new Parameter(null, overall) : Parameter.Fixed(1);
        bool learnsEach = _givenScales is null && domain.Dimension > 1;
        _isRelevant = new bool[domain.Dimension];
        Array.ForEach(domain.Relevant, j => _isRelevant[j] = true);
        PerDimension = learnsEach
            ? [.. _isRelevant.Select(learns => new Parameter(learns ? null : 1, multiplier ?? DefaultMultiplier))]
            : [];
        Bends = given?.Bend is null && bends is not null
            ? [.. bends.Select((prior, j) => new Parameter(_isRelevant[j] ? null : 0, prior))]
            : [];
    }

    public KernelDomain Domain => _domain;

    public KernelKind Kind { get; set; }

    public double[] Units { get; set; }

    public Parameter Overall { get; }

    public Parameter[] PerDimension { get; }

    public Parameter[] Bends { get; }

    public bool IsLearned => _given?.Kind is null || _givenScales is null;

    public IEnumerable<Parameter> All => [Overall, .. InOrder(PerDimension), .. InOrder(Bends)];

    /// <summary>The kinds to try: the user's, or else these.</summary>
    public KernelKind[] KindsAmong(params KernelKind[] kinds) => _given?.Kind is { } kind ? [kind] : kinds;

    /// <summary>Moves whatever is learned to a fitted kernel's values. One of another dimension is ignored.</summary>
    public void StartAt(KernelOptions? fitted)
    {
        if (fitted is not { Kind: { } kind } || fitted.Scale.Count != Units.Length || fitted.InputMap is not null)
            return;

        Kind = _given?.Kind ?? (kind == KernelKind.Periodic ? Kind : kind);
        double typical = DistanceKernel.TypicalDistance(Kind, _domain.Relevant.Length);
        double[] multipliers = [.. fitted.Scale.Select((scale, j) => scale * Math.Sqrt(FreeShare(scale, j)) / Units[j] / typical)];
        Overall.StartAt(Math.Exp(_domain.AsSeenBy(fitted).Relevant.Select(j => multipliers[j]).Order().Average(Math.Log)));
        for (int j = 0; j < PerDimension.Length; j++)
            PerDimension[j].StartAt(multipliers[j] / Overall.Value);
        for (int j = 0; j < Bends.Length && fitted.Bend?.Count == Bends.Length; j++)
            Bends[j].StartAt(fitted.Bend[j]);
    }

    public KernelOptions ToOptions()
    {
        double common = Overall.Value * DistanceKernel.TypicalDistance(Kind, _domain.Relevant.Length);
        double ScaleOf(double unit, int j) =>
            _isRelevant[j]
                ? double.Hypot(unit * common * (PerDimension.ElementAtOrDefault(j)?.Value ?? 1), Shortest(j))
                : KernelDomain.IgnoredScale;
        double[] scales = _givenScales ?? [.. Units.Select(ScaleOf)];
        return new KernelOptions(Kind, scales)
        {
            Bend = Bends.Length > 0 ? Array.ConvertAll(Bends, bend => bend.Value) : _given?.Bend,
            Period = _given?.Period,
            InputMap = _given?.InputMap,
        };
    }

    public Kernel ToKernel(double linearWeight = 0) => _domain.Create(ToOptions(), _name, linearWeight);

    /// <summary>The kernel for <see cref="CanonicalRows"/>.</summary>
    public Kernel ToCanonicalKernel(double linearWeight = 0) => CanonicalRows.KernelOf(ToOptions(), _domain, _name, linearWeight);

    /// <summary>Adds factor × the gradient of Σ weights × kernel values to this kernel's parameters, and to its linear weight's.</summary>
    public void AddGradient(WeightedPairs pairs, Parameter? linearWeight = null, double factor = 1) =>
        AddGradient(ToKernel, [.. Enumerable.Range(0, Units.Length)], pairs, linearWeight, factor);

    /// <summary>The same for pairs of <see cref="CanonicalRows"/>.</summary>
    public void AddCanonicalGradient(WeightedPairs pairs, Parameter? linearWeight = null) =>
        AddGradient(ToCanonicalKernel, _domain.Order, pairs, linearWeight, factor: 1);

    private void AddGradient(Func<double, Kernel> kernelWith, int[] dimensions, WeightedPairs pairs, Parameter? linearWeight, double factor)
    {
        if (!All.Any(parameter => parameter.IsLearned) && linearWeight?.IsLearned != true)
            return;

        var gradient = new KernelGradient(Units.Length);
        kernelWith(linearWeight?.Value ?? 0).AddGradient(gradient, pairs);
        IReadOnlyList<double> scales = ToOptions().Scale;
        foreach ((int column, int j) in dimensions.Index())
        {
            double byScale = factor * gradient.LogScales[column] * FreeShare(scales[j], j);
            Overall.Gradient += byScale;
            PerDimension.ElementAtOrDefault(j)?.Gradient += byScale;
            Bends.ElementAtOrDefault(j)?.Gradient += factor * gradient.Map.ElementAtOrDefault(column);
        }

        linearWeight?.Gradient += factor * gradient.LogLinearWeight;
    }

    private Parameter[] InOrder(Parameter[] perDimension) =>
        perDimension.Length > 0 ? Array.ConvertAll(_domain.Order, j => perDimension[j]) : [];

    // A scale below the step fits the levels of a design as well or better, and says nothing between them.
    private double Shortest(int dimension) => _domain.Steps[dimension];

    // Of a scale's square: the share that the search sets, beside the shortest scale's.
    private double FreeShare(double scale, int dimension) => Math.Max(1e-6, 1 - Math.Pow(Shortest(dimension) / scale, 2));
}
