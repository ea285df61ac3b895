using System.Numerics.Tensors;
using Microsoft.ML.FunctionalRegression.LinearAlgebra;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>
/// The curves of one fit in the model's units: a sample in memory, which is all of them unless they are many, and a way to stream
/// the rest.
/// </summary>
internal sealed class TrainingData
{
    private const int DefaultPointCount = 101;

    private readonly ICurveSource _source;
    private readonly CurveSurvey _survey;
    private readonly int[] _measuredColumns;

    public TrainingData(ICurveSource source, bool onGrid, bool standardize, int capacity, Workers workers)
    {
        (_source, Standardized) = (source, standardize);
        _survey = new CurveSurvey(source, onGrid, capacity, workers);
        if (Count == 0)
        {
            throw new InvalidOperationException(
                _survey.EmptyCount == 0
                    ? "The training data has no rows."
                    : $"None of the training data's {_survey.EmptyCount} rows has both a measured value and a weight above zero."
            );
        }

        // A point of the grid that nobody measured is predicted like any other new point.
        int dimension = source.PointDimension;
        _measuredColumns = [.. Enumerable.Range(0, _survey.Columns.Means.Length).Where(column => _survey.Columns.Weights[column] > 0)];
        double[] grid =
            onGrid && source.Grid is { } all
                ? [.. _measuredColumns.SelectMany(column => all.Skip(column * dimension).Take(dimension))]
                : [];
        _survey.Points.Add(grid);
        Units = standardize ? StandardUnits() : new Standardization(Scaling.None(source.FeatureCount), Scaling.None(dimension), 0, 1);
        MeanCurve =
        [
            .. _measuredColumns.Select(column => standardize ? (_survey.Columns.Means[column] - Units.LabelOffset) / Units.LabelScale : 0),
        ];
        RequireSquarable(_survey.Features, "features");
        RequireSquarable(_survey.Points, "points");
        RequireSquarable(_survey.Columns, "labels");

        (Curve[] curves, GroupsByFeatures) = CurveGrouping.Arrange([.. _survey.Sample.Select(Standardize)]);
        Sample = new CurveSet(curves, onGrid ? new Nodes(Units.Points.ToMatrix(grid)) : null);
    }

    public bool Standardized { get; }

    public Standardization Units { get; }

    /// <summary>What was taken from each point of the grid, in the model's units.</summary>
    public double[] MeanCurve { get; }

    public CurveSet Sample { get; }

    public long Count => _survey.Count;

    public long EmptyCount => _survey.EmptyCount;

    public bool IsComplete => Sample.Count == Count;

    public bool GroupsByFeatures { get; }

    /// <summary>Where the model predicts unless told otherwise, in the data's units.</summary>
    public double[] DefaultPoints(Nodes nodes)
    {
        if (_source.Grid is { } grid)
            return [.. grid];
        (double lowest, double highest) = (_survey.Points.Lowest[0], _survey.Points.Highest[0]);
        if (nodes.Dimension > 1)
            return Units.Points.Undo(nodes.Points);
        return lowest == highest ? [lowest] : MathNet.Numerics.Generate.LinearSpaced(DefaultPointCount, lowest, highest);
    }

    /// <summary>Moves a curve, in the model's units, out of every curve's values and into <see cref="MeanCurve"/>.</summary>
    public void Recenter(double[] shift)
    {
        for (int i = 0; i < shift.Length; i++)
        {
            MeanCurve[i] += shift[i];
            _survey.Columns.Means[_measuredColumns[i]] += shift[i] * Units.LabelScale;
        }

        foreach (Curve curve in Sample)
            TensorPrimitives.Subtract(curve.Values, shift, curve.Values);
    }

    /// <summary>Visits every curve once, in blocks.</summary>
    public void ReadBlocks(int blockSize, Action<CurveSet> visit)
    {
        List<Curve> block = [];
        void Add(Curve? curve)
        {
            if (curve is not null)
                block.Add(curve);
            if (block.Count < (curve is null ? 1 : blockSize))
                return;
            visit(new CurveSet([.. block], Sample.Grid));
            block.Clear();
        }

        if (IsComplete)
        {
            foreach (Curve curve in Sample)
                Add(curve);
        }
        else
        {
            _source.Read(row =>
            {
                if (!CurveSurvey.IsEmpty(row))
                    Add(Standardize(_survey.Copy(row)));
            });
        }

        Add(null);
    }

    private static void RequireSquarable(Moments moments, string what)
    {
        if (moments.Lowest.Concat(moments.Highest).Any(value => double.IsFinite(value) && Math.Abs(value) > 1e150))
            throw new InvalidOperationException($"The training {what} reach beyond 1e150, where their variance overflows. Rescale them.");
    }

    private Standardization StandardUnits()
    {
        double[] means = [.. _measuredColumns.Select(column => _survey.Columns.Means[column])];
        double offset = means.Average(),
            scale = Math.Sqrt(_measuredColumns.Average(_survey.Columns.Variance));

        // Identical curves have no spread, so their own size stands in.
        if (scale == 0)
            scale = Math.Sqrt(means.Average(mean => mean * mean));
        return new Standardization(_survey.Features.ToScaling(), _survey.Points.ToScaling(), offset, scale > 0 ? scale : 1);
    }

    private Curve Standardize(Curve curve)
    {
        if (_survey.OnGrid && _measuredColumns.Length < curve.Values.Length)
            curve = curve.With([.. _measuredColumns.Select(column => curve.Values[column])]);
        curve.Weight = Math.Max(curve.Weight / (_survey.TotalWeight / Count), 1e-100);
        if (!Standardized)
            return curve;

        Units.Features.Apply(curve.Features, curve.Features);
        Units.Points.Apply(curve.Points, curve.Points);
        for (int i = 0; i < curve.Values.Length; i++)
            curve.Values[i] = (curve.Values[i] - _survey.Columns.Means[_measuredColumns[_survey.OnGrid ? i : 0]]) / Units.LabelScale;
        return curve;
    }
}
