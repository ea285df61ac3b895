namespace Microsoft.ML.FunctionalRegression.Studies.Tables;

/// <summary>The points of a curve that have a value, in ascending order.</summary>
internal sealed record MeasuredCurve(string Id, double[][] Points, double[] Values)
{
    // The points of irregular training curves stop a little short of the range that they were drawn from.
    private const double IrregularMargin = 0.05;
    private const double RoundingMargin = 1e-6;

    public static Comparer<double[]> Ascending { get; } = Comparer<double[]>.Create((one, other) => one.SequenceCompareTo(other));

    public double[] FlatPoints => [.. Points.SelectMany(point => point)];

    public static IEnumerable<MeasuredCurve> Read(IDataView data, CurveModel model, StudyOptions options)
    {
        DataViewSchema.Column label = data.Schema.Needed(options.LabelColumnName, "label");
        using DataViewRowCursor cursor = data.Open(options.IdColumnName, options.LabelColumnName, options.PointsColumnName);
        double[] grid = [.. Grid.Of(label)?.Points ?? model.Points];
        Func<string> readId = cursor.Ids(options.IdColumnName);
        Func<double[]> readValues = cursor.Numbers(label);
        Func<double[]> readPoints = data.Schema.GetColumnOrNull(options.PointsColumnName) is { } own ? cursor.Numbers(own) : () => grid;
        while (cursor.MoveNext())
            yield return Create(readId(), readPoints(), readValues(), model.PointDimension);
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
        return new(Id, [.. places.Select(i => Points[i])], [.. places.Select(i => Values[i])]);
    }

    private static MeasuredCurve Create(string id, double[] points, double[] values, int dimension)
    {
        if (values.Length > 0 && points.Length != values.Length * dimension)
        {
            throw new ArgumentException(
                $"Curve '{id}' has {values.Length} values, but {points.Length} numbers for their points. "
                    + $"The model's points have dimension {dimension}."
            );
        }

        var all = new MeasuredCurve(id, [.. points.Chunk(dimension)], values);
        MeasuredCurve measured = all.Select(
            Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i])).OrderBy(i => all.Points[i], Ascending)
        );
        return measured.Values.Concat(measured.FlatPoints).All(double.IsFinite)
            ? measured
            : throw new ArgumentException($"Curve '{id}' has a value or a point that is not finite. Use NaN for a missing value.");
    }
}
