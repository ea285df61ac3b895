namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>
/// The curves of one fit, with features and points in the model's units and labels in their own: a sample in memory, which is all
/// of them unless they are many, and a way to stream the rest.
/// </summary>
internal sealed class TrainingData
{
    private const int DefaultPointCount = 101;

    // Enough to follow how the size of errors changes along an irregular curve, and few enough that each node has errors of its own.
    private const int IrregularNodes = 32;

    private readonly ICurveSource _source;
    private readonly CurveSurvey _survey;
    private readonly int[] _measuredColumns;
    private readonly bool _keepsColumns;

    /// <param name="source">The curves.</param>
    /// <param name="onGrid">Whether to hold them on the source's grid.</param>
    /// <param name="standardize">Whether to change their units.</param>
    /// <param name="capacity">The most curves to hold in memory.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="mostValues">The most values of irregular curves to hold.</param>
    /// <param name="sortsGrid">Whether to put the grid in order, so that the order of the columns changes nothing.</param>
    /// <param name="sharesFolds">Whether to order the curves by their features and rows alone.</param>
    public TrainingData(
        ICurveSource source,
        bool onGrid,
        bool standardize,
        int capacity,
        Workers workers,
        long mostValues = long.MaxValue,
        bool sortsGrid = false,
        bool sharesFolds = false
    )
    {
        _source = source;
        _survey = new CurveSurvey(source, onGrid, capacity, workers, mostValues);
        Standardized = standardize;
        RequireRows();

        // A point of the grid that nobody measured is predicted like any other new point.
        _measuredColumns = [.. Enumerable.Range(0, _survey.Columns.Means.Length).Where(column => _survey.Columns.Weights[column] > 0)];
        var byPoint = Comparer<int>.Create((one, other) => PointAt(one).SequenceCompareTo(PointAt(other)));
        if (sortsGrid && onGrid)
            _measuredColumns = [.. _measuredColumns.Order(byPoint)];
        _keepsColumns = !onGrid || _measuredColumns.SequenceEqual(Enumerable.Range(0, _survey.Columns.Means.Length));
        double[] grid = onGrid ? MeasuredGrid() : [];
        _survey.Points.Add(grid);
        RequireSquarable(_survey.Features, "features");
        RequireSquarable(_survey.Points, "points");
        RequireSquarable(_survey.Columns, "labels");

        RoundedFeatures = standardize ? RoundingNoise.Find(_survey.Features, _survey.Sample) : [];
        Units = standardize ? StandardUnits() : new Standardization(Scaling.None(FeatureCount), Scaling.None(PointDimension), 0, 1);
        (Curve[] curves, Grouping) = CurveGrouping.Arrange([.. _survey.Sample.Select(Standardize)], sharesFolds);
        HasRepeats = curves.DistinctBy(curve => curve.Group).Count() < curves.Length;
        Sample = new CurveSet(standardize ? NearRepeats.Join(curves) : curves, onGrid ? new Nodes(Units.Points.ToMatrix(grid)) : null);
        Nodes = Sample.Grid ?? new Nodes(DefaultCenters.AtQuantiles(Sample, IrregularNodes));
        HasNearRepeats = Sample.Groups.Length < curves.DistinctBy(curve => curve.Group).Count();
        var levels = new FeatureLevels(Sample);
        IsDesigned = levels.IsDesigned;
        Features = DomainOf(_survey.Features, Units.Features) with { Steps = levels.Steps, Order = CurveOrder.OfFeatures(Sample) };
        Points = DomainOf(_survey.Points, Units.Points);
    }

    public bool Standardized { get; }

    public Standardization Units { get; }

    public CurveSet Sample { get; }

    /// <summary>The grid, or a few points spread over irregular curves.</summary>
    public Nodes Nodes { get; }

    public KernelDomain Features { get; }

    public KernelDomain Points { get; }

    public CurveGrouping Grouping { get; }

    /// <summary>Whether some curves share a group key or their features. Near repeats do not count.</summary>
    public bool HasRepeats { get; }

    /// <summary>Whether <see cref="NearRepeats"/> joined any groups.</summary>
    public bool HasNearRepeats { get; }

    /// <inheritdoc cref="FeatureLevels.IsDesigned"/>
    public bool IsDesigned { get; }

    /// <summary>The features that are ignored because they differ only by rounding.</summary>
    public int[] RoundedFeatures { get; }

    /// <summary>In the data's units.</summary>
    public FeatureDomain Domain => _survey.Domain.Finish(Count + EmptyCount);

    public long Count => _survey.Count;

    public long EmptyCount => _survey.EmptyCount;

    public bool IsComplete => Sample.Count == Count;

    public double LowestLabel => _survey.Columns.Lowest.Min();

    public double HighestLabel => _survey.Columns.Highest.Max();

    /// <summary>The mean label at each point of the grid, or the one mean of irregular curves.</summary>
    public double[] MeanLabels => Array.ConvertAll(_measuredColumns, column => _survey.Columns.Means[column]);

    private int FeatureCount => _source.FeatureCount;

    private int PointDimension => _source.PointDimension;

    /// <summary>Where the model predicts unless told otherwise, in the data's units.</summary>
    public double[] DefaultPoints(Func<Matrix> centers)
    {
        if (_source.Grid is { } grid)
            return [.. grid];
        if (PointDimension > 1)
            return Units.Points.Undo(centers());

        (double lowest, double highest) = (_survey.Points.Lowest[0], _survey.Points.Highest[0]);
        return lowest == highest ? [lowest] : MathNet.Numerics.Generate.LinearSpaced(DefaultPointCount, lowest, highest);
    }

    /// <summary>Visits every curve once, in blocks. Only curves in memory have their groups numbered.</summary>
    public void ReadBlocks(int blockSize, Action<CurveSet> visit)
    {
        if (IsComplete)
        {
            foreach (Interval chunk in Interval.Chunks(Sample.Count, blockSize))
                visit(Sample.Subset(chunk.ToArray()));
            return;
        }

        List<Curve> block = [];
        (long position, long read) = (0, 0);
        void Flush()
        {
            read += block.Count;
            if (block.Count > 0)
                visit(new CurveSet([.. block], Sample.Grid));
            block.Clear();
        }

        _source.Read(row =>
        {
            if (!CurveSurvey.IsEmpty(row))
                block.Add(Standardize(_survey.Copy(row, position)));
            if (block.Count == blockSize)
                Flush();
            position++;
        });
        Flush();

        if (read != Count)
        {
            throw new InvalidOperationException(
                $"The training data had {Count} curves on one pass and {read} on the next. Cache it, so that it stays the same."
            );
        }
    }

    private static void RequireSquarable(Moments moments, string what)
    {
        if (moments.Lowest.Concat(moments.Highest).Any(value => double.IsFinite(value) && Math.Abs(value) > 1e150))
            throw new InvalidOperationException($"The training {what} reach beyond 1e150, where their variance overflows. Rescale them.");
    }

    private void RequireRows()
    {
        if (Count > 0)
            return;
        throw new InvalidOperationException(
            EmptyCount == 0
                ? "The training data has no rows."
                : $"None of the training data's {EmptyCount} rows has both a measured value and a weight above zero."
        );
    }

    private double[] MeasuredGrid() => [.. _measuredColumns.SelectMany(column => PointAt(column).ToArray())];

    private ReadOnlySpan<double> PointAt(int column) => _source.Grid.AsSpan(column * PointDimension, PointDimension);

    private KernelDomain DomainOf(Moments moments, Scaling scaling)
    {
        Bend[] ranges = [.. scaling.Apply(moments.Lowest).Zip(scaling.Apply(moments.Highest), (low, high) => new Bend(low, high, 0))];
        return new KernelDomain(ranges, Standardized ? MatrixArithmetic.Repeat(1, ranges.Length) : moments.Deviations(), scaling.Factors);
    }

    private Standardization StandardUnits()
    {
        Scaling features = _survey.Features.ToScaling();
        foreach (int feature in RoundedFeatures)
            features.Factors[feature] = 0;

        double[] means = MeanLabels;
        double unit = Standardization.UnitOf(means, _measuredColumns.Average(_survey.Columns.Variance));
        return new Standardization(features, _survey.Points.ToScaling(), means.Average(), unit);
    }

    private Curve Standardize(Curve curve)
    {
        if (!_keepsColumns)
            curve = curve.With(Array.ConvertAll(_measuredColumns, column => curve.Values[column]));
        if (Standardized)
        {
            Units.Features.Apply(curve.Features, curve.Features);
            Units.Points.Apply(curve.Points, curve.Points);
        }

        return curve with { Weight = Math.Max(curve.Weight / (_survey.TotalWeight / Count), 1e-100) };
    }
}
