namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>Finds the feature domain in one pass over any number of rows, in memory that does not grow with them.</summary>
internal sealed class DomainSurvey(int featureCount)
{
    // A finer step is only the precision that the numbers were written with.
    private const int MostSteps = 100;
    private const int MostLevels = 12;

    // Fewer values than this, none of them run twice, may share a step by chance.
    private const int FewestForStep = 6;

    // Features may come in single precision.
    private const double Rounding = 1e-6;

    // A logarithmic spread must span this ratio, and be this many nats likelier than an even one.
    private const double LeastRatio = 10;
    private const double LeastEvidence = 3;

    private readonly Tally[] _tallies = [.. Enumerable.Range(0, featureCount).Select(_ => new Tally())];
    private readonly SumSurvey? _sums = featureCount <= SumSurvey.MostFeatures ? new(featureCount) : null;

    // Replicates repeat every feature's values, so it is among distinct rows that a level must recur.
    private readonly HashSet<double[]> _settings = new(VectorComparer.Instance);
    private long _count;

    public static FeatureDomain Of(IReadOnlyList<double[]> rows)
    {
        var survey = new DomainSurvey(rows[0].Length);
        foreach (double[] row in rows)
            survey.Add(row);
        return survey.Finish(rows.Count);
    }

    public void Add(ReadOnlySpan<double> row)
    {
        _count++;
        _sums?.Add(row);
        if (_settings.Count < 2 * MostLevels)
            _settings.Add(row.ToArray());
        for (int feature = 0; feature < row.Length; feature++)
            _tallies[feature].Add(row[feature]);
    }

    public FeatureDomain Finish(long rowCount) => new(rowCount, Array.ConvertAll(_tallies, Describe), _sums?.Find() ?? []);

    /// <summary>The fewest equal steps from the first value to the last that land on all the others, or 0 if they are too many.</summary>
    private static int StepsThrough(double[] values, double tolerance)
    {
        bool LandsOnAll(double step) => values.All(value => Math.Abs(Math.IEEERemainder(value - values[0], step)) <= tolerance);
        IEnumerable<int> enough = Enumerable.Range(1, MostSteps).Skip(values.Length - 2);
        return enough.FirstOrDefault(steps => LandsOnAll((values[^1] - values[0]) / steps));
    }

    private FeatureValues Describe(Tally tally)
    {
        (double low, double high) = (tally.Low, tally.High);
        bool isLogarithmic =
            low > 0
            && high >= LeastRatio * low
            && _count * Math.Log((high - low) / Math.Log(high / low)) - tally.Logarithms > LeastEvidence;
        FeatureValues As(FeatureKind kind, double step = 0, double[]? levels = null) =>
            new(kind, low, high, step, levels ?? [], isLogarithmic);

        double[] values = [.. tally.Distinct.Order()];
        if (values is [_] or [0, 1])
            return values is [_] ? As(FeatureKind.Constant) : As(FeatureKind.Binary, 1);

        double tolerance = Math.Min(Rounding * Math.Max(-low, high), Math.Sqrt(Rounding) * (high - low) / MostSteps);
        bool recurs = values.Length <= MostLevels && 2 * values.Length <= _settings.Count;
        int steps = recurs || values.Length >= FewestForStep ? StepsThrough(values, tolerance) : 0;

        // Where a third of the steps were never run, the levels were chosen one by one.
        if (recurs && (steps < 2 || 3 * values.Length <= 2 * (steps + 1)))
            return As(FeatureKind.Levels, levels: values);
        double step = steps > 0 ? Decimals.Shortest((high - low) / steps, tolerance / steps) : 0;
        return tally.IsWhole && step <= 1 ? As(FeatureKind.Whole, 1)
            : step > 0 ? As(FeatureKind.Stepped, step)
            : As(FeatureKind.Continuous);
    }

    private sealed class Tally
    {
        public double Low { get; private set; } = double.PositiveInfinity;

        public double High { get; private set; } = double.NegativeInfinity;

        public double Logarithms { get; private set; }

        public bool IsWhole { get; private set; } = true;

        /// <summary>All of them, or else too many to be steps.</summary>
        public HashSet<double> Distinct { get; } = [];

        public void Add(double value)
        {
            (Low, High) = (double.MinNative(Low, value), double.MaxNative(High, value));
            Logarithms += Low > 0 ? Math.Log(value) : 0;
            IsWhole = IsWhole && double.IsInteger(value);
            if (Distinct.Count <= MostSteps + 1)
                Distinct.Add(value);
        }
    }
}
