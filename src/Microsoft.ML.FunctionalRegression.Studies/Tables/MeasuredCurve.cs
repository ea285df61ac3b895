namespace Microsoft.ML.FunctionalRegression.Studies.Tables;

/// <summary>The points of a curve that have a value, in ascending order.</summary>
internal sealed record MeasuredCurve(string Id, double[][] Points, double[] Values)
{
    // The points of irregular training curves stop a little short of the range that they were drawn from.
    private const double IrregularMargin = 0.05;
    private const double RoundingMargin = 1e-6;

    public static Comparer<double[]> Ascending { get; } = Comparer<double[]>.Create((one, other) => one.SequenceCompareTo(other));

    /// <summary>Each value's standard deviation, if those were given.</summary>
    public double[]? Deviations { get; init; }

    public double[] FlatPoints => [.. Points.SelectMany(point => point)];

    public static IEnumerable<MeasuredCurve> Read(IDataView data, CurveModel model, StudyOptions options)
    {
        string deviations = options.DeviationColumn ?? options.LabelColumnName;
        using DataViewRowCursor cursor = data.Open(options.IdColumnName, options.LabelColumnName, options.PointsColumnName, deviations);
        Func<MeasuredCurve> read = Reader(cursor, model, options);
        while (cursor.MoveNext())
            yield return read();
    }

    public static Func<MeasuredCurve> Reader(DataViewRow row, CurveModel model, StudyOptions options)
    {
        DataViewSchema.Column label = row.Schema.Needed(options.LabelColumnName, "label");
        double[] grid = [.. Grid.Of(label)?.Points ?? model.Points];
        Func<string> readId = row.Ids(options.IdColumnName);
        Func<double[]> readValues = row.Numbers(label);
        Func<double[]> readPoints = row.Schema.GetColumnOrNull(options.PointsColumnName) is { } own ? row.Numbers(own) : () => grid;
        double[]? Common() => options is InferenceOptions { StandardDeviation: double all } ? [all] : null;
        Func<double[]?> readDeviations = options.DeviationColumn is null
            ? new Func<double[]?>(Common)
            : row.Numbers(row.Schema.Needed(options.DeviationColumn, "standard deviation"));
        return () => Create(readId(), readPoints(), readValues(), readDeviations(), model.PointDimension);
    }

    /// <summary>Whether a point is within the range that the model predicts over.</summary>
    public static Predicate<double[]> Within(CurveTransformer transformer)
    {
        double[][] points = [.. transformer.Model.Points.Chunk(transformer.Model.PointDimension)];
        double margin = transformer.HasFixedGrid ? RoundingMargin : IrregularMargin;
        (double Low, double High)[] ends = [.. points[0].Select((_, axis) => (points.Min(p => p[axis]), points.Max(p => p[axis])))];
        return point =>
            point.Zip(ends).All(axis =>
            {
                (double position, (double low, double high)) = axis;
                double slack = margin * (high - low);
                return position >= low - slack && position <= high + slack;
            });
    }

    public MeasuredCurve Select(IEnumerable<int> kept)
    {
        int[] places = [.. kept];
        return new(Id, [.. places.Select(i => Points[i])], [.. places.Select(i => Values[i])])
        {
            Deviations = Deviations is null ? null : [.. places.Select(i => Deviations[i])],
        };
    }

    private static MeasuredCurve Create(string id, double[] points, double[] values, double[]? deviations, int dimension)
    {
        if (values.Length > 0 && points.Length != values.Length * dimension)
        {
            throw new ArgumentException(
                $"Curve '{id}' has {values.Length} values, but {points.Length} numbers for their points. "
                    + $"The model's points have dimension {dimension}."
            );
        }

        if (deviations is [double common])
            deviations = Array.ConvertAll(values, _ => common);
        if (values.Length > 0 && deviations is not null && deviations.Length != values.Length)
            throw new ArgumentException($"Curve '{id}' has {values.Length} values, but {deviations.Length} standard deviations.");

        var all = new MeasuredCurve(id, [.. points.Chunk(dimension)], values) { Deviations = deviations };
        MeasuredCurve measured = all.Select(
            Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i])).OrderBy(i => all.Points[i], Ascending)
        );
        if (Array.FindIndex(measured.Deviations ?? [], own => !(own >= 0 && double.IsFinite(own))) is >= 0 and int bad)
        {
            string point = PointNames.Of(measured.Points[bad]);
            throw new ArgumentException($"Curve '{id}' has a negative or missing standard deviation at {point}.");
        }

        return measured.Values.Concat(measured.FlatPoints).All(double.IsFinite)
            ? measured
            : throw new ArgumentException($"Curve '{id}' has a value or a point that is not finite. Use NaN for a missing value.");
    }
}
