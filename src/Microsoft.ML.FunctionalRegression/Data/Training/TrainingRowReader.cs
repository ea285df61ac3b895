using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Data.Training;

/// <summary>Turns a cursor's current row into a curve, and refuses by name what the solvers cannot take.</summary>
internal sealed class TrainingRowReader(DataViewRow row, TrainingColumns columns, ICurveSource shape)
{
    private readonly NumericReader _features = NumericReader.Open(row, columns.Features);
    private readonly NumericReader _label = NumericReader.Open(row, columns.Label);
    private readonly NumericReader? _points = columns.Points is { } points ? NumericReader.Open(row, points) : null;
    private readonly NumericReader? _weight = columns.Weight is { } weight ? NumericReader.Open(row, weight) : null;
    private readonly DeviationReader? _deviation = columns.Deviation is { } deviation ? new(row, deviation) : null;
    private readonly KeyHasher? _group = columns.Group is { } group ? KeyHasher.Open(row, group) : null;
    private readonly ValueGetter<ReadOnlyMemory<char>>? _getId =
        row.Schema.IdColumn() is { } id ? row.GetGetter<ReadOnlyMemory<char>>(id) : null;

    private double[]? _unmeasured;
    private ReadOnlyMemory<char> _id;

    public CurveRow Read()
    {
        Span<double> values = ReadLabel();
        Span<double> points = default;
        Span<double> bars = _deviation?.Read(values);
        if (_points is null)
        {
            values = FitToGrid(values);
        }
        else
        {
            points = _points.Read();
            int kept = DropPadding(points, values, bars);
            bars = bars.IsEmpty ? bars : bars[..kept];
            points = points[..(kept * shape.PointDimension)];
            values = values[..kept];
        }

        _getId?.Invoke(ref _id);
        return new CurveRow
        {
            Features = ReadFeatures(),
            Points = points,
            Values = values,
            Deviations = bars,
            Weight = ReadWeight(),
            Group = _group?.Read(),
            Id = _id.Span,
        };
    }

    private Span<double> ReadFeatures()
    {
        Span<double> features = _features.Read();
        string column = columns.Features.Name;
        if (features.Length != shape.FeatureCount)
            throw row.Error($"has {features.Length} values in feature column '{column}', where {shape.FeatureCount} were expected.");

        for (int i = 0; i < features.Length; i++)
        {
            if (double.IsFinite(features[i]))
                continue;
            string name = columns.Features.SlotNames()?[i] is { Length: > 0 } slot ? $" ('{slot}')" : "";
            throw row.Error(
                Invariant($"has {features[i]} in feature {i}{name} of column '{column}'. ")
                    + "Training features must be finite: fill it in, or leave the row out."
            );
        }

        return features;
    }

    private Span<double> ReadLabel()
    {
        Span<double> values = _label.Read();
        if (values.Length > Limits.PointsPerCurve)
            throw row.Error(
                $"has {values.Length} values in label column '{columns.Label.Name}', and the limit is {Limits.PointsPerCurve}."
            );
        int infinite = values.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);
        return infinite < 0
            ? values
            : throw row.Error(
                $"has an infinite value at slot {infinite} of label column '{columns.Label.Name}'. "
                    + "Use NaN for a point that was not measured."
            );
    }

    private Span<double> FitToGrid(Span<double> values)
    {
        int count = shape.Grid!.Length / shape.PointDimension;
        if (values.IsEmpty)
            return _unmeasured ??= [.. Enumerable.Repeat(double.NaN, count)];
        return values.Length == count
            ? values
            : throw row.Error(
                $"has {values.Length} values in label column '{columns.Label.Name}', but the grid has {count} points. "
                    + "Use NaN for a point that was not measured, or give each row its own points in a Points column."
            );
    }

    /// <summary>Vectors of a fixed size pad short curves with NaN in both columns. Returns how many entries are left.</summary>
    private int DropPadding(Span<double> points, Span<double> values, Span<double> bars)
    {
        int dimension = shape.PointDimension;
        string column = columns.Points!.Value.Name;
        if (values.IsEmpty)
            return 0;
        if (points.Length != values.Length * dimension)
        {
            throw row.Error(
                $"has {values.Length} values in label column '{columns.Label.Name}' "
                    + $"but {points.Length} numbers in points column '{column}', and PointDimension is {dimension}. "
                    + "Give one point for each value, or set PointsColumnName to null if that column holds something else."
            );
        }

        int kept = 0;
        for (int i = 0; i < values.Length; i++)
        {
            Span<double> point = points.Slice(i * dimension, dimension);
            if (!point.ContainsAny(double.NaN, double.PositiveInfinity, double.NegativeInfinity))
            {
                point.CopyTo(points[(kept * dimension)..]);
                if (!bars.IsEmpty)
                    bars[kept] = bars[i];
                values[kept++] = values[i];
            }
            else if (!double.IsNaN(values[i]))
            {
                throw row.Error($"has a measured value whose point, number {i} of points column '{column}', is NaN or infinite.");
            }
        }

        return kept;
    }

    private double ReadWeight() =>
        _weight is null
            ? 1
            : _weight.Read() switch
            {
                [>= 0 and < double.PositiveInfinity and double weight] => weight,
                _ => throw row.Error(
                    $"has no valid weight in column '{columns.Weight!.Value.Name}'. A weight is one finite number, zero or more."
                ),
            };
}
