using System.Numerics.Tensors;
using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// Warns, once each, of points beyond the training range and of a prediction that an automatic limit cuts. A model shares its watch
/// with its copies at other points.
/// </summary>
internal sealed class PredictionWatch(CurveModel model, TrainingRange range, Action<string> warn)
{
    // A prediction of a true zero falls below it by a few of the model's errors, and the cut is then right.
    private const double HarmlessErrors = 3;

    private readonly Blend _unlimited = model.Predictor.Mean.Unlimited();

    // About the largest training label. While the mean stays below it, no ceiling of a member matters much.
    private readonly double _highWater = model.Predictor.Mean.Members.Min(member => member.Label.Highest) / LabelMap.CeilingOverLargest;
    private readonly double _harmless = HarmlessErrors * Math.Max(model.HeldOutRmse ?? 0, Math.Sqrt(model.NoiseVariance));

    // The limits that the user did not set.
    private readonly ValueRange _automatic = new(
        (model.Hyperparameters.MinimumValue is null ? model.MinimumValue : null) ?? double.NegativeInfinity,
        (model.Hyperparameters.MaximumValue is null ? model.MaximumValue : null) ?? double.PositiveInfinity
    );

    private bool _hasToldOfPoints;
    private bool _hasToldOfCut;
    private bool _hasToldOfCeiling;

    public void Warn(string message) => warn(message);

    public void CheckPoints(PointSet points)
    {
        if (!_hasToldOfPoints && range.DescribeBeyond(points.Points) is { } sentence && !Interlocked.Exchange(ref _hasToldOfPoints, true))
            warn($"{sentence} Predictions there rest on no measurement.");
    }

    /// <param name="values">As they were before any limit.</param>
    /// <param name="what">What one of them is, such as "prediction".</param>
    public void CheckCut(ReadOnlySpan<double> values, string what)
    {
        double worst = _automatic.Clamp(0);
        foreach (double value in values)
            worst = CutOf(value) > CutOf(worst) ? value : worst;
        if (CutOf(worst) > _harmless && !Interlocked.Exchange(ref _hasToldOfCut, true))
            warn(DescribeCut(worst, what));
    }

    private void CheckCeiling(ReadOnlySpan<double> mean, ReadOnlySpan<double> unlimited)
    {
        double greatest = TensorPrimitives.MaxNumber(mean);
        bool isCut = Math.Min(TensorPrimitives.MaxNumber(unlimited), model.MaximumValue ?? double.MaxValue) > greatest + _harmless;
        if (isCut && greatest > _highWater && !Interlocked.Exchange(ref _hasToldOfCeiling, true))
        {
            warn(
                Invariant($"A prediction was held to {greatest:G3} by an automatic ceiling, which keeps a logarithm or a root from ")
                    + "running away. If the curves can go higher, add runs there, or raise the members' Ceiling and train again."
            );
        }
    }

    private double CutOf(double value) => Math.Abs(value - _automatic.Clamp(value));

    private string DescribeCut(double value, string what)
    {
        bool isLow = value < _automatic.Minimum;
        double limit = _automatic.Clamp(value);
        return Invariant($"A {what} of {value:G3} was cut at {limit:G6}, an automatic limit that no training value passed. ")
            + $"If the curves can pass it, train with {(isLow ? "-Infinity as MinimumValue" : "Infinity as MaximumValue")}.";
    }

    /// <summary>Checks the blocks of one thread. For blocks of one row it allocates nothing once it has been used.</summary>
    public sealed class Inspector(PredictionWatch watch)
    {
        private readonly List<int> _rowsAtLimit = [];
        private readonly Matrix[] _coefficients = new Matrix[watch._unlimited.Members.Length];
        private Workspace? _workspace;
        private PointSet? _checkedPoints;

        public void Check(ScoringBlock block)
        {
            ValueRange limits = watch._automatic;
            bool looksForCuts = !watch._hasToldOfCut && limits != ValueRange.Unlimited;
            bool looksForCeilings = !watch._hasToldOfCeiling && double.IsFinite(watch._highWater);
            _rowsAtLimit.Clear();
            for (int row = 0; row < block.Count; row++)
            {
                if (block.Points[row] is not { } points)
                    continue;
                if (!ReferenceEquals(points, _checkedPoints))
                    watch.CheckPoints(_checkedPoints = points);
                bool isHigh = looksForCeilings && TensorPrimitives.MaxNumber(block.Mean(row)) > watch._highWater;
                if (isHigh || (looksForCuts && block.Mean(row).ContainsAny(limits.Minimum, limits.Maximum)))
                    _rowsAtLimit.Add(row);
            }

            if (_rowsAtLimit.Count > 0)
                PredictWithoutLimits(block);
        }

        private void PredictWithoutLimits(ScoringBlock block)
        {
            _workspace ??= new Workspace(block.Workspace.Workers);
            _workspace.InUse = 0;
            Matrix features = _rowsAtLimit.Count == block.Count ? block.Features : block.Features.SelectRows([.. _rowsAtLimit]);
            watch._unlimited.Coefficients(features, _coefficients, _workspace);
            for (int i = 0; i < _rowsAtLimit.Count; i++, _workspace.InUse--)
            {
                PointSet points = block.Points[_rowsAtLimit[i]]!;
                Span<double> mean = _workspace.TakeVector(points.Count).Values;
                watch._unlimited.Evaluate(_coefficients, i, points, mean, _workspace);
                watch.CheckCut(mean, "prediction");
                watch.CheckCeiling(block.Mean(_rowsAtLimit[i]), mean);
            }
        }
    }
}
