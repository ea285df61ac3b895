namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>
/// The runs that are allowed, as the image of a unit cube with an axis for each feature that varies. Searches and samplers work
/// in the cube, and need know nothing of units, steps, categories or constraints. A point of the cube is a "position".
/// </summary>
internal sealed class Region
{
    // Projections to spend on one run, and on finding that there is any.
    private const int FewProjections = 200;
    private const int ManyProjections = 20_000;

    // A suggested number has about this many steps in its range, which is finer than any laboratory sets it.
    private const double WrittenSteps = 5e4;

    private readonly List<Mixture> _mixtures = [];
    private readonly ConstraintSolver _solver;
    private readonly double[] _allowed;

    public Region(FeatureLimits[] limits, LinearConstraint[]? constraints = null)
    {
        Limits = limits;
        Constraints = constraints ?? [];
        Axes = [.. Enumerable.Range(0, limits.Length).Where(i => limits[i].Varies)];
        foreach (Mixture mixture in Constraints.Where(own => own.IsSum).Select(sum => new Mixture(sum, limits)))
        {
            if (!_mixtures.Exists(other => other.Parts.Intersect(mixture.Parts).Any()))
                _mixtures.Add(mixture);
        }

        _solver = new ConstraintSolver(limits, Constraints);
        _allowed = AnyRun(limits, Constraints) ?? throw Contradiction();
    }

    public FeatureLimits[] Limits { get; }

    public LinearConstraint[] Constraints { get; }

    /// <summary>Whether even positions give even runs, with none of them moved to keep a constraint.</summary>
    public bool IsEven => Constraints.Length == _mixtures.Count;

    /// <summary>The feature that each axis stands for.</summary>
    public int[] Axes { get; }

    public int Dimension => Axes.Length;

    public FeatureLimits LimitsOf(int axis) => Limits[Axes[axis]];

    public Region RequireFreedom() => Dimension > 0 ? this : throw new ArgumentException("Every feature is fixed, so nothing can vary.");

    /// <summary>A run that keeps all the constraints, or null if there is none.</summary>
    public static double[]? AnyRun(FeatureLimits[] limits, LinearConstraint[] constraints) =>
        new ConstraintSolver(limits, constraints).Nearest([.. limits.Select(own => own.At(0.5))], ManyProjections);

    public double[] RunAt(double[] position) =>
        Constraints.Length == 0 ? Unmoved(position) : _solver.Nearest(Unmoved(position), FewProjections) ?? _allowed;

    /// <summary>Whether a position's run keeps the inequalities without being moved to their edge.</summary>
    public bool IsInside(double[] position) => _solver.Holds(Unmoved(position), withEqualities: false);

    /// <summary>A run with one feature changed. The other parts of its mixture make up for that, and keep their proportions.</summary>
    public double[] Changed(double[] run, int feature, double value)
    {
        double[] changed = Runs.With(run, feature, value);
        if (!Array.Exists(Constraints, constraint => constraint.Parts.Contains(feature)))
            return changed;
        int[] others = [.. _mixtures.Find(mixture => mixture.Parts.Contains(feature))?.Parts.Where(part => part != feature) ?? []];
        double spare = others.Sum(part => run[part] - Limits[part].Low);
        foreach (int part in spare > 0 ? others : [])
            changed[part] -= (value - run[feature]) * (run[part] - Limits[part].Low) / spare;
        return _solver.Nearest(changed, FewProjections) ?? run;
    }

    /// <summary>A run beside this one with few digits, if there is one that keeps the constraints.</summary>
    public double[] Written(double[] run)
    {
        static FeatureLimits InDigits(FeatureLimits own, double value)
        {
            if (own.IsDiscrete || own.Feature.IsCategory || !own.Varies)
                return own;
            double step = Math.Pow(10, Math.Ceiling(Math.Log10((own.IsLogarithmic ? value : own.High - own.Low) / WrittenSteps)));
            double low = Decimals.Shortest(step * Math.Ceiling((own.Low / step) - 1e-9), 1e-6 * step);
            return (own with { Low = Math.Clamp(low, own.Low, own.High) }).InSteps(step);
        }

        return new ConstraintSolver([.. Limits.Zip(run, InDigits)], Constraints).Nearest(run, FewProjections + (2 * run.Length)) ?? run;
    }

    /// <summary>The same run, with each category at the middle of its share of the axis.</summary>
    public double[] CenterCategories(double[] position) =>
        [
            .. position.Select(
                (share, axis) =>
                    LimitsOf(axis) is { Feature.IsCategory: true } limits ? (limits.ChoiceAt(share) + 0.5) / limits.Choices.Length : share
            ),
        ];

    public bool SameCategories(double[] one, double[] other) =>
        Enumerable
            .Range(0, Dimension)
            .All(axis => !LimitsOf(axis).Feature.IsCategory || LimitsOf(axis).At(one[axis]) == LimitsOf(axis).At(other[axis]));

    public double[][] RunsAt(IEnumerable<double[]> positions) => [.. positions.Select(RunAt)];

    private double[] Unmoved(double[] position)
    {
        var shares = new double[Limits.Length];
        for (int axis = 0; axis < Axes.Length; axis++)
            shares[Axes[axis]] = position[axis];
        var run = new double[Limits.Length];
        for (int i = 0; i < run.Length; i++)
            run[i] = Limits[i].At(shares[i]);
        foreach (Mixture mixture in _mixtures)
            mixture.Fill(shares, run);
        return run;
    }

    /// <summary>Names a set of constraints that cannot all hold, though any fewer of them can.</summary>
    private ArgumentException Contradiction()
    {
        LinearConstraint[] guilty = Constraints;
        foreach (LinearConstraint constraint in Constraints)
        {
            LinearConstraint[] others = [.. guilty.Where(other => !ReferenceEquals(other, constraint))];
            guilty = AnyRun(Limits, others) is null ? others : guilty;
        }

        IEnumerable<FeatureLimits> parts = guilty.SelectMany(own => own.Parts).Distinct().Select(part => Limits[part]);
        return new(
            $"No run can keep {Wording.List(guilty.Select(own => own.Text).Distinct())}{(guilty.Length > 1 ? " together" : "")}, where "
                + $"{string.Join("; ", parts.Select(own => $"'{own.Feature.Name}' is {own.Spread}"))}."
        );
    }
}
