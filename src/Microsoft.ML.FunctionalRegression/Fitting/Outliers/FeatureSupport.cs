using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>
/// What the features say of some suspects. Gross errors strike curves at random, so suspects that the features bring together are a
/// regime. Short of that, a suspect may be real where the other curves leave room for it. Nearness is in ranks, so skew does not matter.
/// </summary>
internal sealed class FeatureSupport
{
    /// <summary>Suspects are a regime, or may be one, if curves drawn at random would lie so together less often than this.</summary>
    public const double RegimeChance = 0.002;
    public const double DoubtChance = 0.05;

    // Enough curves to tell how near two suspects are, and enough suspects to show a regime.
    private const int MostOthers = 1000;
    private const int MostCompanions = 150;

    // A regime is seldom narrower than this share of a feature's range. The leeway is the square of a suspect's room in such shares.
    private const double NarrowRegime = 0.1;

    // Any curve has the room of this many mean gaps between settings, since on a factorial no one feature gives it any.
    private const double LeastGaps = 3;

    // A new regime shows first at the end of a feature's range. This stops short of ten, the least usual slip of a unit.
    private const double EdgeLeeway = 8;

    // A trend is steepest in a corner, which is taken to be this share of the curves, the farthest from the middle.
    private const double CornerShare = 0.25;
    private const double CornerLeeway = 2;

    // Suspects side by side get an edge's leeway, times this power of how seldom some would lie so by chance.
    private const double PowerForRun = 3;

    // The design singles a curve out if it has twice the room of all but this share of the others.
    private const double RoomiestShare = 0.05;

    // Each feature's values among the other curves, and among those and the suspects.
    private readonly double[][] _sorted;
    private readonly double[][] _pooled;
    private readonly Ranked[] _others;
    private readonly Ranked[] _companions;
    private readonly HashSet<long> _suspects;
    private readonly HashSet<double[]> _settings;
    private readonly double _ampleRoom;
    private readonly double _corner;
    private readonly double _chanceOfMean;

    public FeatureSupport(CurveSet curves, Curve[] suspects)
    {
        _suspects = [.. suspects.Select(curve => curve.Row)];
        CurveSet clean = curves.Where(curve => !_suspects.Contains(curve.Row));
        Curve[] others = Reference.Among(clean.Count > 0 ? clean : curves, MostOthers);
        Curve[] companions = Reference.Among(new CurveSet(suspects, curves.Grid), MostCompanions);
        _sorted = SortedFeatures(others);
        _pooled = SortedFeatures([.. others, .. companions]);
        _others = Array.ConvertAll(others, Rank);
        _companions = Array.ConvertAll(companions, Rank);
        _settings = new(clean.Select(curve => curve.Features), VectorComparer.Instance);
        _ampleRoom = 2 * others.Select(curve => Features.Max(j => Room(curve, j))).Quantile(1 - RoomiestShare);
        _corner = _others.Select(other => TensorPrimitives.SumOfSquares<double>(other.Ranks)).Quantile(1 - CornerShare);
        _chanceOfMean = suspects.Length > 1 ? ChanceOfMean() : 1;
    }

    private IEnumerable<int> Features => Enumerable.Range(0, _sorted.Length);

    /// <summary>About the chance that numbers drawn at random would be as correlated with some feature of these curves.</summary>
    public static double ChanceOfTrend(Curve[] curves, double[] numbers)
    {
        if (curves.Length < 3)
            return 1;

        IEnumerable<double> correlations = curves[0]
            .Features.Select((_, j) => Math.Abs(Correlation.Pearson(curves.Select(curve => curve.Features[j]), numbers)));
        double largest = Math.Min(1, correlations.Where(double.IsFinite).DefaultIfEmpty().Max());
        return curves[0].Features.Length * SpecialFunctions.BetaRegularized(curves.Length / 2.0 - 1, 0.5, 1 - largest * largest);
    }

    /// <summary>
    /// About the chance that curves drawn at random would lie as much to one side as the suspects do, or as near this one in
    /// some feature.
    /// </summary>
    public double Chance(Curve suspect)
    {
        double[] own = Rank(suspect).Ranks;
        return Math.Min(2 * _chanceOfMean, _sorted.Length * Features.Min(j => ChanceOfNearness(suspect, j, own[j])));
    }

    /// <summary>
    /// In how many features, by chance, as many curves of a kind would lie beside a suspect with no other between; infinite if none do.
    /// </summary>
    public double ChanceOfRun(Curve suspect, Func<Curve, bool> isOfKind)
    {
        ILookup<bool, Curve> kinds = _others
            .Concat(_companions)
            .Select(other => other.Curve)
            .Where(other => other.Row != suspect.Row)
            .ToLookup(isOfKind);
        int RunAlong(int j)
        {
            double own = suspect.Features[j];
            (double low, double high) = (double.NegativeInfinity, double.PositiveInfinity);
            foreach (double other in kinds[false].Select(curve => curve.Features[j]))
                (low, high) = (other <= own ? Math.Max(low, other) : low, other >= own ? Math.Min(high, other) : high);
            return low == own ? 0 : kinds[true].Count(curve => curve.Features[j] > low && curve.Features[j] < high);
        }

        (int run, int count) = (Features.Max(RunAlong), kinds[true].Count());
        double logChance = SpecialFunctions.BinomialLn(count, run) - SpecialFunctions.BinomialLn(count + kinds[false].Count(), run);
        return run == 0 ? double.PositiveInfinity : _sorted.Length * (run + 1.0) * Math.Exp(logChance);
    }

    /// <summary>How many times larger or smaller than predicted the suspect could really be. At 1 the others leave it no room.</summary>
    public double Leeway(Curve suspect)
    {
        double room = Features.Max(j => Room(suspect, j));
        if (room > Math.Max(NarrowRegime, _ampleRoom) || Chance(suspect) < DoubtChance)
            return double.PositiveInfinity;
        if (_settings.Contains(suspect.Features))
            return 1;

        double inside = Math.Max(Math.Min(LeewayIn(room), EdgeLeeway), LeewayIn(LeastGaps / _settings.Count));
        double inCorner = TensorPrimitives.SumOfSquares<double>(Rank(suspect).Ranks) > _corner || room == 0 ? CornerLeeway : 1;
        double atEdge = Features
            .Where(j => suspect.Features[j] < _sorted[j][0] || suspect.Features[j] > _sorted[j][^1])
            .Select(j => EdgeLeeway * LeewayIn(Room(suspect, j)))
            .DefaultIfEmpty()
            .Max();

        double ofRun = _suspects.Count * ChanceOfRun(suspect, other => _suspects.Contains(other.Row));
        double inRun = double.IsFinite(ofRun) ? EdgeLeeway / Math.Pow(Math.Min(1, ofRun), PowerForRun) : 1;
        return Enumerable.Max([inside, inCorner, atEdge, inRun]);
    }

    private static double[][] SortedFeatures(Curve[] curves) =>
        [.. curves[0].Features.Select((_, j) => curves.Select(curve => curve.Features[j]).Order().ToArray())];

    private static double LeewayIn(double room) => Math.Pow(Math.Max(1, room / NarrowRegime), 2);

    /// <summary>How many of the sorted numbers are below a value, and how many are not above it.</summary>
    private static (int Below, int Through) Locate(double[] sorted, double value) =>
        (CountBelow(sorted, value), CountBelow(sorted, Math.BitIncrement(value)));

    private static int CountBelow(double[] sorted, double bound)
    {
        (int low, int high) = (0, sorted.Length);
        while (low < high)
            (low, high) = sorted[(low + high) / 2] < bound ? ((low + high) / 2 + 1, high) : (low, (low + high) / 2);
        return low;
    }

    private Ranked Rank(Curve curve)
    {
        IEnumerable<(int Below, int Through)> places = Features.Select(j => Locate(_pooled[j], curve.Features[j]));
        return new Ranked(curve, [.. places.Select(place => (place.Below + place.Through - _pooled[0].Length) / 2.0)]);
    }

    /// <summary>The stretch of a feature around a curve that no other lies in, as a share of its range.</summary>
    private double Room(Curve curve, int feature)
    {
        (double[] sorted, double value) = (_sorted[feature], curve.Features[feature]);
        (int below, int through) = Locate(sorted, value);
        double stretch = (through < sorted.Length ? sorted[through] : value) - (below > 0 ? sorted[below - 1] : value);
        bool isShared = through - below > (_suspects.Contains(curve.Row) ? 0 : 1);
        return isShared || stretch == 0 ? 0 : stretch / (Math.Max(value, sorted[^1]) - Math.Min(value, sorted[0]));
    }

    // A χ² test of the suspects' mean. Correlated features have fewer degrees of freedom, which Satterthwaite's rule gives.
    private double ChanceOfMean()
    {
        Scaling scaling = Moments.Of(_others.Concat(_companions).Select(other => other.Ranks), _sorted.Length).ToScaling();
        double[][] others = Array.ConvertAll(_others, other => scaling.Apply(other.Ranks));
        double[] mean = scaling.Apply(Moments.Of(_companions.Select(other => other.Ranks), _sorted.Length).Means);
        double square = TensorPrimitives.SumOfSquares<double>(mean) * _companions.Length * (1 + (_companions.Length - 1.0) / others.Length);
        double count = scaling.Factors.Count(factor => factor > 0);
        double shared = others.Zip(others.Skip(1), (a, b) => Math.Pow(TensorPrimitives.Dot<double>(a, b), 2)).DefaultIfEmpty().Average();
        double unit = Math.Max(1, shared / count);
        return count == 0 ? 1 : SpecialFunctions.GammaUpperRegularized(count / unit / 2, square / unit / 2);
    }

    /// <summary>The hypergeometric chance of so many suspects among the nearest curves, for the number that makes it least.</summary>
    private double ChanceOfNearness(Curve suspect, int feature, double rank)
    {
        double Distance(Ranked other) => Math.Abs(other.Ranks[feature] - rank);
        double[] near = [.. _companions.Where(other => other.Curve.Row != suspect.Row).Select(Distance).Order()];
        var nearer = new int[near.Length + 1];
        foreach (Ranked other in _others)
            nearer[CountBelow(near, Distance(other))]++;

        double least = 1;
        for (int count = 1, passed = 0; count <= near.Length; count++)
        {
            passed += nearer[count - 1];
            double ways = SpecialFunctions.BinomialLn(near.Length, count) + SpecialFunctions.BinomialLn(_others.Length, passed);
            double term = Math.Exp(ways - SpecialFunctions.BinomialLn(near.Length + _others.Length, count + passed));

            // The tail's terms fall at least as fast as its first two do.
            double fall = (double)(near.Length - count) * passed / ((count + 1.0) * (_others.Length - passed + 1));
            least = fall < 1 ? Math.Min(least, term / (1 - fall)) : least;
        }

        // The least of several chances is smaller than any one of them by about this much.
        return least * (1 + 2 * Math.Log(Math.Max(1, near.Length)));
    }

    /// <param name="Curve">The curve.</param>
    /// <param name="Ranks">About the middle. They are multiples of a half, so their sums are exact in any order of the features.</param>
    private sealed record Ranked(Curve Curve, double[] Ranks);
}
