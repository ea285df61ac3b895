using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.FunctionalRegression.Validation;

/// <summary>
/// The held-out curves as calibration reads them: dealt into folds by group, with each fold's and each group's curves side by side,
/// their points placed among the nodes, and a sample of their measurements.
/// </summary>
internal sealed record HeldOutErrors
{
    /// <summary>The regression and the table have a few dozen unknowns, and need only a sample of the points.</summary>
    public const int SampledValues = 24_000;

    // Profiles and whole-curve bands use every point of as many curves as have this many values, but at least that many curves.
    private const double MostValues = 5e5;
    private const int FewestCurves = 60;

    // Whatever is fitted to errors is judged on a fold that it has not seen. With ten, each fit is nearly the final one.
    private const int MostFolds = 10;

    // A node of irregular curves needs about this many measurements for a mean and a deviation.
    private const int ValuesPerNode = 12;

    // Errors below this share of the labels' size are rounding.
    private const double LeastRelativeError = 1e-14;

    private readonly Stencil[]? _stencils;
    private readonly int[][] _nearestNodes;
    private readonly int[] _folds;
    private readonly int[] _groups;
    private int[] _sampleStarts = [];

    /// <param name="predicted">At least two curves.</param>
    /// <param name="nodes">The grid, or points spread over irregular curves.</param>
    /// <param name="workers">The threads.</param>
    public HeldOutErrors(HeldOutCurve[] predicted, Nodes nodes, Workers workers)
    {
        OnGrid = predicted[0].Curve.Points.Length == 0;
        double values = predicted.Sum(held => (double)held.Predictions.Length);
        int count = (int)Math.Clamp(MostValues / values * predicted.Length, FewestCurves, int.MaxValue);
        HeldOutCurve[][] groups = GroupsOf([.. CurveSet.EvenOrder(predicted.Length).Take(count).Order().Select(i => predicted[i])]);
        FoldCount = Math.Min(MostFolds, groups.Length);
        int[] turns = [.. Enumerable.Range(0, groups.Length).OrderBy(turn => turn % FoldCount)];
        Curves = [.. turns.SelectMany(turn => groups[turn])];
        _folds = [.. turns.SelectMany(turn => groups[turn].Select(_ => turn % FoldCount))];
        _groups = [.. turns.SelectMany((turn, place) => groups[turn].Select(_ => place))];
        Groups = Interval.RunsOf(_groups);
        Folds = Interval.RunsOf(_folds);

        Nodes = OnGrid || values >= ValuesPerNode * nodes.Count ? nodes : nodes.Thinned(Math.Max(2, (int)values / ValuesPerNode));
        _stencils = OnGrid ? null : workers.Map(Curves, (held, _) => Nodes.StencilAt(Matrix.FromRows(held.Curve.Points, nodes.Dimension)));
        _nearestNodes = _stencils?.Select(stencil => stencil.NearestNodes()).ToArray() ?? [new Interval(0, nodes.Count).ToArray()];
        Errors = Array.ConvertAll(Curves, ErrorsOf);

        double largest = Curves.Max(held => Math.Abs(TensorPrimitives.MaxMagnitudeNumber<double>(held.Curve.Values)));
        LeastError = Math.Max(LeastRelativeError * (largest > 0 ? largest : 1), 1e-150);
        DrawSample();
    }

    public bool OnGrid { get; }

    public Nodes Nodes { get; }

    public HeldOutCurve[] Curves { get; }

    public int Count => Curves.Length;

    /// <summary>Each curve's errors. NaN at a hole.</summary>
    public double[][] Errors { get; private init; }

    /// <summary>No size of an error is taken to be less, so that all have logarithms.</summary>
    public double LeastError { get; }

    /// <summary>The curves of each group.</summary>
    public Interval[] Groups { get; }

    /// <summary>The curves of each fold.</summary>
    public Interval[] Folds { get; }

    public int FoldCount { get; }

    /// <summary>Each curve's points that are in the sample. None is a hole.</summary>
    public int[][] Sampled { get; private set; } = [];

    /// <summary>Holes included.</summary>
    public double ValueCount => Errors.Sum(errors => (double)errors.Length);

    public int SampleSize => _sampleStarts[^1];

    /// <summary>The greatest distance from a measurement to its nearest node.</summary>
    public double Reach => _stencils?.Max(stencil => stencil.NearestDistances.Max()) ?? 0;

    /// <summary>Holes excluded.</summary>
    public double PointsPerCurve { get; private set; }

    /// <summary>
    /// The same with a hole wherever the prediction was exact, as where a label rests on its limit. Such a hit would drive the scale to
    /// nothing, and says nothing of the size of a miss. If hardly anything was missed, the hits stay.
    /// </summary>
    public HeldOutErrors WithoutHits(FitContext context)
    {
        double Miss(double error) => Math.Abs(error) > LeastError ? error : double.NaN;
        bool HasHit(double[] errors) => Math.Abs(TensorPrimitives.MinMagnitudeNumber<double>(errors)) <= LeastError;
        if (!Errors.Any(HasHit) || !context.Uses(Mechanism.ExactHits))
            return this;

        double[][] misses = Array.ConvertAll(Errors, own => Array.ConvertAll(own, Miss));
        if (Folds.Count(fold => misses[fold.Start..fold.End].Any(own => own.Any(double.IsFinite))) < 2)
            return this;

        HeldOutErrors result = this with { Errors = misses };
        result.DrawSample();
        return result;
    }

    public int FoldOf(int curve) => _folds[curve];

    public Interval GroupOf(int curve) => Groups[_groups[curve]];

    /// <summary>For each of a curve's points, the node that is nearest.</summary>
    public int[] NodesOf(int curve) => _nearestNodes[OnGrid ? 0 : curve];

    /// <summary>Values at the nodes, at a curve's points. On a grid it is the same array.</summary>
    public double[] AtPoints(int curve, double[] nodeValues) => _stencils?[curve].Apply(nodeValues) ?? nodeValues;

    public LabelProfile AtPoints(int curve, LabelProfile labels) => _stencils is null ? labels : labels.At(_stencils[curve]);

    /// <summary>The places of some curves' values in the sample.</summary>
    public Interval InSample(Interval curves) => new(_sampleStarts[curves.Start], _sampleStarts[curves.End]);

    /// <summary>The sample of something that each curve has one of at every point, or one of in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Sample(Func<int, double[]> valuesOf)
    {
        var sample = new double[SampleSize];
        for (int curve = 0; curve < Count; curve++)
        {
            double[] values = valuesOf(curve);
            for (int i = 0; i < Sampled[curve].Length; i++)
                sample[_sampleStarts[curve] + i] = values[values.Length == 1 ? 0 : Sampled[curve][i]];
        }

        return sample;
    }

    /// <summary>For each fold, a sum at each node over the measurements of the curves in it.</summary>
    /// <param name="write">Writes a curve's value at each of its points.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] SumByFold(Action<int, Span<double>> write)
    {
        double[][] sums = Array.ConvertAll(Folds, _ => new double[Nodes.Count]);
        var values = new double[Errors.Max(errors => errors.Length)];
        for (int curve = 0; curve < Count; curve++)
        {
            int[] nodes = NodesOf(curve);
            double[] errors = Errors[curve];
            double[] own = sums[_folds[curve]];
            write(curve, values.AsSpan(0, errors.Length));
            for (int point = 0; point < errors.Length; point++)
            {
                if (!double.IsNaN(errors[point]))
                    own[nodes[point]] += values[point];
            }
        }

        return sums;
    }

    /// <summary>The total of all the folds' sums but one. A difference from the whole would lose small sums beside a large one.</summary>
    public static double[] Total(double[][] byFold, int? without = null)
    {
        var total = new double[byFold[0].Length];
        for (int fold = 0; fold < byFold.Length; fold++)
        {
            if (fold != without)
                TensorPrimitives.Add(total, byFold[fold], total);
        }

        return total;
    }

    // Curves that are all of one group can still be compared with each other.
    private static HeldOutCurve[][] GroupsOf(HeldOutCurve[] curves)
    {
        HeldOutCurve[][] groups =
        [
            .. curves.OrderBy(held => held.Curve.Group).GroupBy(held => held.Curve.Group, (_, own) => own.ToArray()),
        ];
        return groups.Length > 1 ? groups : [.. curves.Chunk(1)];
    }

    private static double[] ErrorsOf(HeldOutCurve held)
    {
        var errors = new double[held.Predictions.Length];
        TensorPrimitives.Subtract(held.Curve.Values, held.Predictions, errors);
        return errors;
    }

    // Evenly spaced along each curve, and from a different start on each, so that together they cover every part.
    private void DrawSample()
    {
        int[] all = new Interval(0, Errors.Max(errors => errors.Length)).ToArray();
        int[] MeasuredPoints(double[] errors) =>
            errors.Length == all.Length && !TensorPrimitives.IsNaNAny<double>(errors)
                ? all
                : [.. all.Take(errors.Length).Where(i => !double.IsNaN(errors[i]))];

        int[][] measured = Array.ConvertAll(Errors, MeasuredPoints);
        PointsPerCurve = measured.Average(points => points.Length);
        double share = SampledValues / (PointsPerCurve * Count);
        for (int curve = 0; share < 1 && curve < Count; curve++)
        {
            int[] points = measured[curve];
            int count = (int)Math.Ceiling(share * points.Length);
            double start = curve * CurveSet.GoldenRatio % 1;
            measured[curve] = [.. Enumerable.Range(0, count).Select(i => points[(int)((i + start) * points.Length / count)])];
        }

        Sampled = measured;
        _sampleStarts = new int[Count + 1];
        for (int curve = 0; curve < Count; curve++)
            _sampleStarts[curve + 1] = _sampleStarts[curve] + measured[curve].Length;
    }
}
