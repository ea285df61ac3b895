using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// Finds values that leap away from both their neighbours along the curve. A real peak has shoulders, or its like in other curves.
/// A run of one repeated value counts as a single value.
/// </summary>
internal sealed class SpikeTest
{
    // A leap needs its neighbours, and theirs, to be judged by.
    private const int FewestRuns = 4;

    // Of a usual curve's range. A smaller spike is not gross, however clean the rest are.
    private const double LeastSpike = 0.25;

    // Values whose distance from the median is this many times what their steps would give in white noise lie on smooth curves.
    private const double LeastSmoothness = 1.5;

    // Leaps whose tail is heavier than this are the vanishing flanks of a peak that most curves miss.
    private const double VanishingIndex = 3;

    // A step at the end of a curve is common, and gets this power of the features' leeway for each of its values.
    private const double PowerForStep = 3;

    private readonly TrainingData _data;
    private readonly int[]? _gridOrder;
    private readonly Shortlist _shortlist;
    private readonly double _usualLeap;
    private readonly double _usualRange;
    private readonly double _largeStep;
    private double[] _runs = [];

    public SpikeTest(TrainingData data, CurveSet reference)
    {
        _data = data;
        _gridOrder = data.Sample.Grid is { } grid ? OrderOf(grid.Points.ToRowMajor(), grid.Dimension) : null;
        _shortlist = new Shortlist(data);
        _usualRange = reference.Select(RangeOf).Median();

        // The small share keeps scores finite on curves that never leap.
        _usualLeap = Math.Max(reference.Select(curve => LargestLeap(Runs(curve))).Median(), 1e-3 * LeastSpike * _usualRange);
        _largeStep = 2 * reference.Select(curve => Steps(Runs(curve)).Max()).UpperQuartile();

        double level = reference.Select(LevelOf).Median();
        AreCurvesSmooth = 2 * reference.Count(curve => IsSmooth(Runs(curve), level)) > reference.Count;
    }

    public bool AreCurvesSmooth { get; }

    /// <summary>The places of a curve's values, in the order of their points.</summary>
    public static int[] OrderOf(double[] points, int dimension)
    {
        int[] order = new Interval(0, points.Length / dimension).ToArray();
        if (dimension == 1 && IsIncreasing(points))
            return order;

        Array.Sort(order, (a, b) =>
        {
            int comparison = points.AsSpan(a * dimension, dimension).SequenceCompareTo(points.AsSpan(b * dimension, dimension));
            return comparison != 0 ? comparison : a - b;
        });
        return order;
    }

    public void Add(CurveSet block)
    {
        if (!(_usualLeap > 0))
            return;

        foreach (Curve curve in block)
            _shortlist.Offer(curve, Trust(curve) * WorstScore(Runs(curve), _usualLeap));
    }

    public List<Finding> Find(CurveSet sample, Workers workers)
    {
        // A rough curve is judged by its own steps, which take a sort and so are left until now.
        (Curve Curve, double Unit, double Score)[] scored =
        [
            .. from entry in _shortlist.Entries
            let unit = Math.Max(_usualLeap, MedianStep(Runs(entry.Curve)))
            select (entry.Curve, unit, Trust(entry.Curve) * WorstScore(Runs(entry.Curve), unit)),
        ];
        GapRule gap = AreCurvesSmooth ? GapRule.Spikes : GapRule.Spikes with { MostIndex = VanishingIndex };
        double limit = gap.Limit(scored.Select(entry => entry.Score), _data.Count);
        scored = Array.FindAll(scored, entry => entry.Score > limit);
        if (scored.Length == 0)
            return [];

        var support = new FeatureSupport(sample, Array.ConvertAll(scored, entry => entry.Curve));
        List<Finding> found = [];
        foreach ((Curve curve, double unit, _) in scored)
        {
            workers.ThrowIfCancelled();
            bool isRegime = support.Chance(curve) < FeatureSupport.RegimeChance;
            if (!isRegime && SpikesIn(curve, unit, limit / Trust(curve), support.Leeway(curve)) is { Places.Count: > 0 } finding)
                found.Add(finding);
        }

        // A narrow peak that moves with a feature is hit by few curves, and those need not lie together.
        double[] points = [.. found.Select(finding => finding.Places!.Average(place => FirstCoordinate(finding.Curve, place)))];
        bool moves = FeatureSupport.ChanceOfTrend([.. found.Select(finding => finding.Curve)], points) < FeatureSupport.DoubtChance;
        return moves ? found.ConvertAll(finding => finding with { MayBeReal = true }) : found;
    }

    /// <summary>Where a value lies along its curve. On a grid, its place will do.</summary>
    public static double FirstCoordinate(Curve curve, int place) =>
        curve.Points.Length == 0 ? place : curve.Points[place * (curve.Points.Length / curve.Values.Length)];

    /// <summary>A small weight says that a curve is known to be noisy.</summary>
    public static double Trust(Curve curve) => Math.Sqrt(Math.Min(1, curve.Weight));

    private static bool IsIncreasing(double[] points)
    {
        for (int i = 1; i < points.Length; i++)
        {
            if (points[i] < points[i - 1])
                return false;
        }

        return true;
    }

    private static double RangeOf(Curve curve)
    {
        (double low, double high) = MissingCodes.RangeOf([curve], double.NegativeInfinity, double.PositiveInfinity);
        return high - low;
    }

    private static bool IsSmooth(ReadOnlySpan<double> runs, double level) =>
        !runs.IsEmpty
        && TensorPrimitives.Distance(runs, MatrixArithmetic.Repeat(level, runs.Length))
            > LeastSmoothness * TensorPrimitives.Distance(runs[1..], runs[..^1]) / Math.Sqrt(2);

    /// <summary>How far a value lies outside the interval between its neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Leap(ReadOnlySpan<double> runs, int i)
    {
        double before = runs[i > 0 ? i - 1 : 1];
        double after = runs[i + 1 < runs.Length ? i + 1 : i - 1];
        return double.MaxNative(0, double.MaxNative(runs[i] - double.MaxNative(before, after), double.MinNative(before, after) - runs[i]));
    }

    /// <summary>The leap over the steps that lead up to it, or over the unit if that is larger.</summary>
    private static double Score(ReadOnlySpan<double> runs, int i, double unit)
    {
        double before = i >= 2 ? Math.Abs(runs[i - 1] - runs[i - 2]) : 0;
        double after = i + 2 < runs.Length ? Math.Abs(runs[i + 1] - runs[i + 2]) : 0;
        return Leap(runs, i) / Math.Max(unit, Math.Max(before, after));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LargestLeap(ReadOnlySpan<double> runs)
    {
        double largest = 0;
        for (int i = 0; i < runs.Length; i++)
            largest = double.MaxNative(largest, Leap(runs, i));
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WorstScore(ReadOnlySpan<double> runs, double unit)
    {
        double worst = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            if (Leap(runs, i) > worst * unit)
                worst = Math.Max(worst, Score(runs, i, unit));
        }

        return worst;
    }

    // The lower median, since a spike makes two of a short curve's steps.
    private static double MedianStep(ReadOnlySpan<double> runs) =>
        ArrayStatistics.OrderStatisticInplace(Steps(runs), Math.Max(1, (runs.Length - 1) / 2));

    private static double[] Steps(ReadOnlySpan<double> runs)
    {
        if (runs.IsEmpty)
            return [0];

        var steps = new double[runs.Length - 1];
        TensorPrimitives.Subtract(runs[1..], runs[..^1], steps);
        TensorPrimitives.Abs<double>(steps, steps);
        return steps;
    }

    private double LevelOf(Curve curve) =>
        Runs(curve) is [_, ..] runs ? TensorPrimitives.Average(runs) : curve.Values.Where(double.IsFinite).Average();

    private int[] OrderOf(Curve curve) => _gridOrder ?? OrderOf(curve.Points, _data.Points.Dimension);

    /// <summary>The measured values in order, without repeats; empty if they are too few. Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> Runs(Curve curve)
    {
        double[] values = curve.Values;
        if (_runs.Length < values.Length)
            _runs = new double[values.Length];

        double[] runs = _runs;
        int count = 0;
        foreach (int place in OrderOf(curve))
        {
            if (!double.IsNaN(values[place]) && (count == 0 || values[place] != runs[count - 1]))
                runs[count++] = values[place];
        }

        return runs.AsSpan(0, count < FewestRuns ? 0 : count);
    }

    private Finding SpikesIn(Curve curve, double unit, double limit, double leeway)
    {
        double[] runs = [.. Runs(curve)];
        int[] measured = Array.FindAll(OrderOf(curve), place => !double.IsNaN(curve.Values[place]));
        HashSet<int> places = [];
        bool mayBeReal = true;
        for (int run = 0, start = 0, end = 0; run < runs.Length; run++, start = end)
        {
            while (end < measured.Length && curve.Values[measured[end]] == runs[run])
                end++;

            // At the end of a curve a step has only one side, and looks like a leap.
            bool isStep = run == 0 || run == runs.Length - 1;
            double least = Math.Max(LeastSpike * _usualRange, isStep ? _largeStep : 0);
            if (!(Score(runs, run, unit) > limit && Leap(runs, run) > least))
                continue;

            mayBeReal &= isStep && 1 + Leap(runs, run) / _usualRange < Math.Pow(leeway, PowerForStep * (end - start));
            places.UnionWith(measured[start..end]);
        }

        return new Finding(curve, places, mayBeReal);
    }
}
