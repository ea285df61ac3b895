namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>
/// Adds the mean curve back to a fit of the deviations from it. It is smoothed like them, and what that removes is added back but for
/// the share that the curves' own roughness explains as noise (James and Stein). So shared fine detail stays, and noise goes. A point
/// that stands out from that noise by itself, such as a narrow peak, loses less.
/// </summary>
internal sealed class MeanCurveSmoother
{
    private const int RoughnessCurves = 100;

    private readonly ScaledData _data;
    private readonly PointSmoother _smoother;
    private readonly double[] _rough;
    private readonly double[] _keptShares;

    public MeanCurveSmoother(ScaledData data, PointSmoother smoother, Workers workers)
    {
        _data = data;
        _smoother = smoother;
        _rough = smoother.Roughness(Matrix.FromRows(data.MeanCurve, data.MeanCurve.Length), workers).Row(0);

        ScaledCurves some = data.Imputer.Fill(data.Sample.EvenSubset(RoughnessCurves));
        Matrix own = smoother.Roughness(some.ValuesByCurve().ScaleRows(some.RootWeights), workers).Transpose();
        double[] noise = [.. own.RowDots(own).Select(sum => sum / Math.Max(1, some.Count - 1) / data.Source.Count)];
        double overall = Math.Max(0, 1 - noise.Sum() / (_rough.Sum(value => value * value) + double.Epsilon));
        double threshold = 2 * Math.Log(_rough.Length + 1);
        _keptShares = [.. _rough.Select((value, j) => Math.Max(overall, 1 - threshold * noise[j] / (value * value + double.Epsilon)))];
    }

    /// <param name="deviations">Its offset is the rough part of the mean of the curves that it was fitted to.</param>
    /// <param name="workers">The threads.</param>
    public Expansion AddTo(Expansion deviations, Workers workers)
    {
        if (!_data.Standardized)
            return deviations;

        double[] kept = [.. _rough.Select((value, j) => _keptShares[j] * (value + deviations.Offset[j]))];
        return _smoother.AddSmoothed(deviations with { Offset = kept }, _data.MeanCurve, _data.Sample.FeatureCount, workers);
    }

    /// <summary>The same for closed-form predictions. Each gets the mean of the other groups, which has not seen it.</summary>
    /// <param name="smoothed">The smoothed predictions, with one row a held-out curve. They are overwritten.</param>
    /// <param name="split">On the data's scale.</param>
    /// <param name="workers">The threads.</param>
    public HeldOutPredictions AddTo(Matrix smoothed, ScaledSplit split, Workers workers)
    {
        if (_data.Standardized)
        {
            Matrix others = GridValues.MeanOfOthersByCurve(_data.Imputer.FillAndWeigh(split.All), first: split.Training.Count);
            Matrix kept = _smoother.Roughness(others, workers).AddToRows(_rough).ScaleColumns(_keptShares);
            smoothed.Add(kept).AddToRows(_data.MeanCurve).AddToRows(_rough, -1);
        }

        return HeldOutPredictions.Of(split.HeldOut, smoothed.ToRows());
    }
}
