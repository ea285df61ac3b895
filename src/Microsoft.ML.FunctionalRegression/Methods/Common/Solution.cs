namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>What every solver returns.</summary>
/// <param name="Mean">The fitted mean, on the scale that was fitted. A candidate's includes the mean curve.</param>
/// <param name="SquaredResidual">The weighted sum of squared training residuals.</param>
/// <param name="ObservationCount">How many measurements that sum has.</param>
/// <param name="Posterior">The paper's uncertainty, given the noise variance. Only the paper's models have one.</param>
internal sealed record Solution(Expansion Mean, double SquaredResidual, long ObservationCount, Func<double, Uncertainty>? Posterior = null)
{
    /// <summary>On the same scale, if they were asked for.</summary>
    public HeldOutPredictions? HeldOut { get; init; }

    /// <summary>Null for an exact fit.</summary>
    public int? InducingCount { get; init; }

    /// <summary>The mode of its inverse-gamma posterior.</summary>
    public double NoiseVariance(FitSettings settings) =>
        (2 * settings.NoisePriorScale + SquaredResidual) / (2 * settings.NoisePriorShape + 2 + ObservationCount);

    /// <summary>For a solver that has no residuals at hand: they are measured on some of the curves.</summary>
    /// <param name="mean">With the mean curve.</param>
    /// <param name="data">What it was fitted to.</param>
    /// <param name="workers">The threads.</param>
    public static Solution Measure(Expansion mean, ScaledData data, Workers workers)
    {
        const int MostCurves = 200;
        CurveSet some = data.Sample.EvenSubset(MostCurves).Map(curve => curve.With(data.AddMeanCurve([.. curve.Values])));
        double rmse = HeldOutCurve.RootMeanSquare(some.Zip(mean.Predict(some, workers), (curve, fit) => new HeldOutCurve(curve, fit)));
        long count = some.ObservationCount * data.Source.Count / some.Count;
        return new Solution(mean, rmse * rmse * count, count);
    }
}
