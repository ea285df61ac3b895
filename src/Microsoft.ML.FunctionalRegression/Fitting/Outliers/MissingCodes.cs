using System.Globalization;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What one number means that lies far from all the other labels.</summary>
internal enum FarValue
{
    /// <summary>A plateau, a floor or a constant output.</summary>
    Real,
    MayBeReal,

    /// <summary>"Not measured".</summary>
    Code,

    /// <summary>That of a failed run where it fills a curve, and a constant output elsewhere.</summary>
    FailedRun,
}

/// <summary>Finds numbers such as -999 that stand for "not measured". They can be too many to be outliers.</summary>
internal static class MissingCodes
{
    /// <summary>Smaller numbers, such as 99, are too often measured to be known as codes by their digits.</summary>
    public const double LeastCode = 998;

    // A code lies beyond all other values by this many times their range.
    private const double LeastDistance = 2;

    // Among fewer distinct labels than this, such as counts, a far one may be just another level, and must lie farther.
    private const int ManyLevels = 20;

    // So far out, it is no plateau unless the features say so.
    private const double AbsurdDistance = 3000;

    // The lowest and highest labels are looked at this many times, since one code can hide another.
    private const int Rounds = 3;

    // To delete a plateau ruins a fit, so runs of one value are kept on as little evidence as this.
    private const double PlateauChance = 0.2;

    // Where several features set a plateau, the chance that any one shows is about this power of that of a perfect split.
    // Unless that is below this, the curves are too few to say that the features do not.
    private const double ShownShare = 0.35;
    private const double ShownChance = 0.01;

    /// <summary>The labels that are far from all the others and recur, or are written like a code.</summary>
    public static Dictionary<double, FarValue> Find(TrainingData data)
    {
        Dictionary<double, FarValue> found = [];
        CurveSet curves = data.Sample;
        (double lowest, double highest) = (data.LowestLabel, data.HighestLabel);
        for (int round = 0; round < Rounds; round++)
        {
            (double low, double high) = RangeOf(curves, lowest, highest);
            int before = found.Count;
            int levels = curves.SelectMany(curve => curve.Values).Distinct().Take(ManyLevels).Count();
            foreach (double end in high > low ? (double[])[lowest, highest] : [])
            {
                double distance = Math.Max(low - end, end - high) / (high - low);
                bool isWrongSign = end < 0 && low >= (IsNines(end) ? end / GapRule.Spikes.Least : 0) && IsDeeplyNegative(end, curves);
                bool isFar = distance > LeastDistance * (IsNines(end) ? 1 : Math.Pow((double)ManyLevels / levels, 2));
                if (end != 0 && (isFar || isWrongSign) && Judge(end, curves, distance, isWrongSign) is { } meaning)
                    found[end] = meaning;
            }

            if (found.Count == before)
                break;
            curves = Mask(curves, [.. found.Keys]);
            (lowest, highest) = (found.ContainsKey(lowest) ? low : lowest, found.ContainsKey(highest) ? high : highest);
        }

        return found;
    }

    /// <summary>Whether a number is like 999, -9999 or -999.25, which no measurement is likely to stop at.</summary>
    public static bool IsNines(double value) =>
        Math.Abs(value) > LeastCode
        && Math.Abs(value).ToString("E6", CultureInfo.InvariantCulture)[..8].TrimEnd('0')
            is "9.99" or "9.999" or "9.9999" or "9.99999" or "9.9925";

    /// <summary>The curves with holes for some values, less those that have nothing else.</summary>
    public static CurveSet Mask(CurveSet curves, double[] hidden) =>
        hidden.Length == 0 ? curves : curves.Map(curve => Mask(curve, hidden)).Where(curve => curve.Values.Any(double.IsFinite));

    /// <summary>Of the values that lie strictly between two others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Low, double High) RangeOf(IEnumerable<Curve> curves, double above, double below)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (Curve curve in curves)
        {
            foreach (double value in curve.Values)
            {
                if (value > above && value < below)
                {
                    low = double.MinNative(low, value);
                    high = double.MaxNative(high, value);
                }
            }
        }

        return (low, high);
    }

    private static Curve Mask(Curve curve, double[] hidden) =>
        curve.Values.AsSpan().ContainsAny(hidden)
            ? curve.With(Array.ConvertAll(curve.Values, value => hidden.Contains(value) ? double.NaN : value))
            : curve;

    // Labels over many decades dwarf a code. But noise that reached this far below zero would have taken the small ones there too.
    private static bool IsDeeplyNegative(double value, CurveSet curves)
    {
        IEnumerable<double> positive = curves.SelectMany(curve => curve.Values).Where(other => other > 0);
        return positive.Count(other => other < -value / GapRule.Spikes.Least) > GapRule.MostBadShare * positive.Count();
    }

    /// <returns>Null for a value of one curve, which is left to the other tests.</returns>
    private static FarValue? Judge(double value, CurveSet curves, double distance, bool isWrongSign)
    {
        CurveSet withValue = curves.Where(curve => curve.Values.Contains(value));
        HashSet<ulong> constant = withValue.Count > 1 ? PointsThatMostlyHold(value, curves) : [];
        Holding[] holdings = [.. withValue.Select(curve => Holding.Of(curve, value, constant)).Where(holding => holding.Share > 0)];
        if (holdings.Length == 0 && constant.Count > 0)
            return IsNines(value) ? FarValue.MayBeReal : FarValue.Real;

        FarValue asCode = constant.Count > 0 && holdings.All(holding => holding.Share == 1) ? FarValue.FailedRun : FarValue.Code;
        bool comesInRuns = 2 * holdings.Count(holding => holding.IsRun) >= Math.Max(1, holdings.Length);
        if (IsNines(value) || (holdings.Length < 2 && isWrongSign && !comesInRuns))
            return asCode;

        if (holdings.Length < 2)
            return constant.Count > 0 ? FarValue.MayBeReal : null;

        // The features may say which curves have most of it, or where in a curve it lies.
        double usual = holdings.Select(holding => holding.Share).Concat(new double[curves.Count - holdings.Length]).Median();
        Curve[] most = [.. holdings.Where(each => each.Share > usual).OrderByDescending(each => each.Share).Select(each => each.Curve)];
        double byPlace = FeatureSupport.ChanceOfTrend([.. holdings.Select(each => each.Curve)], [.. holdings.Select(each => each.Place)]);
        double chance = 2 * Math.Min(byPlace, most.Length < 2 ? 1 : new FeatureSupport(curves, most).Chance(most[0]));
        if (chance < FeatureSupport.RegimeChance)
            return FarValue.Real;

        int split = most.Length > 0 ? most.Length : holdings.Length / 2;
        double leastChance = curves.FeatureCount * Math.Exp(-ShownShare * SpecialFunctions.BinomialLn(curves.Count, split));
        bool isInDoubt = comesInRuns ? chance < PlateauChance || leastChance > ShownChance : chance < FeatureSupport.DoubtChance;
        return isInDoubt && distance < AbsurdDistance ? FarValue.MayBeReal : asCode;
    }

    private static HashSet<ulong> PointsThatMostlyHold(double value, CurveSet curves)
    {
        Dictionary<ulong, (int Holding, int Measured)> counts = [];
        foreach (Curve curve in curves)
        {
            for (int place = 0; place < curve.Values.Length; place++)
            {
                (int holding, int measured) = counts.GetValueOrDefault(PointOf(curve, place));
                if (!double.IsNaN(curve.Values[place]))
                    counts[PointOf(curve, place)] = (holding + (curve.Values[place] == value ? 1 : 0), measured + 1);
            }
        }

        // A point that few curves share says nothing.
        int fewest = Math.Max(2, curves.Count / 4);
        return [.. counts.Where(at => 2 * at.Value.Holding > Math.Max(at.Value.Measured, fewest)).Select(at => at.Key)];
    }

    private static ulong PointOf(Curve curve, int place)
    {
        int dimension = curve.Points.Length / curve.Values.Length;
        return dimension == 0 ? (ulong)place : VectorComparer.Hash(curve.Points.AsSpan(place * dimension, dimension));
    }

    /// <summary>
    /// How a curve holds a value, apart from the points at which most curves do: its share of the measurements, their mean point, and
    /// whether they are one stretch of the curve or its end.
    /// </summary>
    private sealed record Holding(Curve Curve, double Share, double Place, bool IsRun)
    {
        public static Holding Of(Curve curve, double value, HashSet<ulong> constant)
        {
            int dimension = curve.Points.Length / curve.Values.Length;
            int[] order = dimension == 0 ? new Interval(0, curve.Values.Length).ToArray() : SpikeTest.OrderOf(curve.Points, dimension);
            int[] measured = Array.FindAll(order, place => !double.IsNaN(curve.Values[place]) && !constant.Contains(PointOf(curve, place)));
            int[] held = [.. Enumerable.Range(0, measured.Length).Where(i => curve.Values[measured[i]] == value)];
            if (held.Length == 0)
                return new Holding(curve, 0, 0, false);

            int neighbours = held.Zip(held.Skip(1)).Count(pair => pair.Second == pair.First + 1);
            bool isRun = 2 * neighbours >= held.Length || held[0] == measured.Length - 1;
            double place = held.Average(i => SpikeTest.FirstCoordinate(curve, measured[i]));
            return new Holding(curve, (double)held.Length / measured.Length, place, isRun);
        }
    }
}
