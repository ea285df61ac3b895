namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>Which values of some data count as small, and which candidate should lead them.</summary>
internal sealed class SmallValues
{
    // Of the label's standard deviation. Below it, a blend's error is no longer small beside the value.
    private const double SmallShare = 0.2;

    // Irregular curves have no points to compare, so none is small by its place.
    private const double NeverSmall = 1e4;

    // A leader must lower the geometric mean of the errors by this share, and may raise their root mean square by this one.
    private const double LeastSaving = 0.1;
    private const double MostLoss = 0.01;

    // A leader with a unit for each point may raise it by this share to stand alone. A few large points make chance that large.
    private const double MostLossAlone = 0.1;

    private readonly double[]? _gridRatios;

    public SmallValues(TrainingData data)
    {
        var all = new Moments(1);
        foreach (Curve curve in data.Sample)
            all.Add(curve.Values, curve.Weight);
        double valueScale = data.LowestLabel >= 0 ? SmallShare * Math.Sqrt(all.Variance(0)) : 0;

        double[] ratios = MatrixArithmetic.Repeat(NeverSmall, data.Nodes.Count);
        if (data.Sample.Grid is not null)
        {
            Moments byPoint = GridValues.MomentsOf(data.Sample);
            double[] variances = [.. Enumerable.Range(0, ratios.Length).Select(byPoint.Variance)];
            double small = SmallShare * Math.Sqrt(variances.Average()) + double.Epsilon;
            ratios = Array.ConvertAll(variances, variance => Math.Sqrt(variance) / small);
        }

        Rule = new SmallValueRule(0, valueScale, data.Nodes, ratios);
        _gridRatios = data.Sample.Grid is { } grid ? Rule.RatiosAt(grid.Points) : null;
    }

    /// <summary>Its leader is yet to be set.</summary>
    public SmallValueRule Rule { get; }

    public double[] RatiosOf(Curve curve) => _gridRatios ?? MatrixArithmetic.Repeat(NeverSmall, curve.Values.Length);

    /// <summary>The mix with whichever of the candidates helps its small values most, which may then stand alone.</summary>
    public Mix WithBestLeader(
        Mix mix,
        IEnumerable<int> candidates,
        Func<int, bool> scalesPoints,
        CandidatePredictions predicted,
        ValueRange range,
        Workers workers
    )
    {
        Mix[] choices = [mix, .. candidates.Select(candidate => mix with { Leader = candidate })];
        ErrorSizes SizesOf(Mix choice) =>
            HeldOutCurve.SizesOf(Enumerable.Range(0, predicted.Curves.Count).Select(i => choice.Predict(predicted, i, this, range)));
        ErrorSizes[] sizes = workers.Map(choices, (choice, _) => SizesOf(choice));

        // A leader that is a member already costs nothing more.
        double Score(int i) => sizes[i].GeometricMean * Math.Pow(1 + LeastSaving, (i > 0 ? 1 : 0) + choices[i].Members.Length);
        IEnumerable<int> harmless = Enumerable
            .Range(1, choices.Length - 1)
            .Where(i => sizes[i].RootMeanSquare <= (1 + MostLoss) * sizes[0].RootMeanSquare);
        int best = harmless.Prepend(0).MinBy(Score);
        if (choices[best].Leader is not int leader || !scalesPoints(leader))
            return choices[best];

        // Where the large values are mostly noise, the other members gain little there, and spoil those that are not quite small.
        var alone = new Mix([.. mix.Weights.Select((_, i) => i == leader ? 1.0 : 0)]);
        ErrorSizes ofAlone = SizesOf(alone);
        double loss = ofAlone.RootMeanSquare / sizes[best].RootMeanSquare;
        return loss <= 1 + MostLossAlone && loss * ofAlone.GeometricMean < sizes[best].GeometricMean ? alone : choices[best];
    }
}
