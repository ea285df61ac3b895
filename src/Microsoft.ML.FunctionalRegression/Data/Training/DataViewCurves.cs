namespace Microsoft.ML.FunctionalRegression.Data.Training;

/// <summary>An <see cref="IDataView"/> as training curves. It settles their sizes and grid, and holds no rows.</summary>
internal sealed class DataViewCurves : ICurveSource
{
    private readonly IDataView _data;
    private readonly TrainingColumns _columns;
    private readonly CancellationToken _cancellation;

    public DataViewCurves(IDataView data, TrainingColumns columns, double[]? givenGrid, int? givenDimension, CancellationToken cancellation)
    {
        _data = data;
        _columns = columns;
        _cancellation = cancellation;
        FeatureCount = FirstLength(columns.Features);
        if (columns.Points is { } points)
        {
            int? declared = points.Annotation<int>(ColumnAnnotations.PointDimension);
            if (givenDimension is not null && declared is not null && givenDimension != declared)
                throw ColumnChecks.Error(
                    $"PointDimension is {givenDimension}, but points column '{points.Name}' has {declared} numbers a point."
                );
            PointDimension = givenDimension ?? declared ?? 1;
        }
        else
        {
            int count = FirstLength(columns.Label);
            if (count > Limits.PointsPerCurve)
                throw ColumnChecks.Error(
                    $"Label column '{columns.Label.Name}' has {count} values a curve, and the limit is {Limits.PointsPerCurve}."
                );

            Grid? named = Data.Grid.Of(columns.Label);
            IsGridFromSlotNames = givenGrid is null && named is not null;
            PointDimension = givenDimension ?? (IsGridFromSlotNames ? named!.Dimension : 1);
            Grid = ChooseGrid(givenGrid, named, count);
        }

        if (PointDimension is < 1 or > Limits.PointDimension)
            throw ColumnChecks.Error($"The data's points have {PointDimension} dimensions, but must have 1 to {Limits.PointDimension}.");
    }

    public int FeatureCount { get; }

    public IReadOnlyList<string> FeatureNames => field ??= _columns.Features.SlotNames() ?? [];

    public int PointDimension { get; }

    public double[]? Grid { get; }

    public bool IsGridFromSlotNames { get; }

    public void Read(Action<CurveRow> visit)
    {
        using DataViewRowCursor cursor = _columns.OpenCursor(_data);
        var reader = new TrainingRowReader(cursor, _columns, this);
        while (cursor.MoveNext())
        {
            _cancellation.ThrowIfCancellationRequested();
            visit(reader.Read());
        }
    }

    private double[] ChooseGrid(double[]? given, Grid? named, int count)
    {
        string label = _columns.Label.Name;
        double[] grid = given ?? named?.Points.ToArray() ?? [.. Enumerable.Range(0, count).Select(i => (double)i)];
        if (grid.Length == (long)count * PointDimension)
            return grid;

        throw ColumnChecks.Error(
            given is not null
                ? $"Points has {given.Length} numbers, but label column '{label}' has {count} values a curve and PointDimension is "
                    + $"{PointDimension}. "
                    + "Give one point for each value, and set PointDimension if a point has several numbers."
                : $"PointDimension is {PointDimension}, but the slot names of label column '{label}' are not points of that dimension. "
                    + "Set Points."
        );
    }

    /// <summary>The declared size, or else (as in a DataFrame) that of the first row that is not empty.</summary>
    private int FirstLength(DataViewSchema.Column column)
    {
        if (column.Size() is { } size)
            return size;

        using DataViewRowCursor cursor = _data.GetRowCursor([column]);
        NumericReader reader = NumericReader.Open(cursor, column);
        bool hasRows = false;
        while (cursor.MoveNext())
        {
            _cancellation.ThrowIfCancellationRequested();
            hasRows = true;
            if (reader.Read().Length is > 0 and int length)
                return length;
        }

        throw new InvalidOperationException(
            hasRows ? $"Column '{column.Name}' is empty in every row of the training data." : "The training data has no rows."
        );
    }
}
