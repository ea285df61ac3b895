namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>The rows and priors that the candidates of one fit share, so that each is found once and saved once.</summary>
internal sealed class KrsfdInputs(FitProblem problem)
{
    private readonly Lazy<Matrix> _centers = new(() => problem.GivenCenters() ?? DefaultCenters.For(problem.Data.Sample));
    private readonly Lazy<Matrix> _all = new(() => Rows(problem, problem.Plan.InducingCount ?? int.MaxValue).Features);
    private readonly Lazy<Matrix> _forTuning = new(() => Rows(problem, KrsfdBudgets.TuningInputs).Features);
    private readonly Lazy<Matrix> _distinct = new(() => DistinctOf(problem.Data.Sample, problem.Plan.InducingCount ?? int.MaxValue));
    private readonly Lazy<Prior[]?> _pointBends = new(() => PointBendsOf(problem.Data));

    public FitProblem Problem => problem;

    /// <summary>Many features start from their ranges, since standardising one by one inflates the rare entries of a descriptor.</summary>
    public double[] FeatureUnits { get; } = Search.FeatureUnits.Candidates(problem.Data.Features)[^1];

    /// <summary>The centres of KRSFD's point functions.</summary>
    public Matrix Centers => _centers.Value;

    /// <summary>The centres of KRSFD's input functions. Repeated inputs stay repeated, since its prior counts them.</summary>
    public Matrix All => _all.Value;

    /// <summary>The same, for its search and trials.</summary>
    public Matrix ForTuning => _forTuning.Value;

    /// <summary>The inducing inputs of a Gaussian process.</summary>
    public Matrix Distinct => _distinct.Value;

    public Prior[]? PointBends => _pointBends.Value;

    public static Matrix DistinctOf(CurveSet curves, int count)
    {
        Matrix distinct = InducingInputs.Choose(curves, count);
        return distinct.Rows == curves.Count ? curves.Features : distinct;
    }

    private static CurveSet Rows(FitProblem problem, int count) =>
        problem.Data.Sample.EvenSubset(Math.Min(count, problem.Plan.InducingCount ?? count));

    private static Prior[]? PointBendsOf(TrainingData data)
    {
        if (data.Points.Dimension > 1)
            return null;

        Matrix points = TuningSubset.Thin(data.Sample.EvenSubset(KrsfdBudgets.SurveyedRows), KrsfdBudgets.SurveyedRows).AllPoints();
        Prior prior = BendPriors.For(data.Points, points)[0];
        return [prior with { Width = Math.Max(prior.Width, KrsfdPriors.PointBendWidth) }];
    }
}
