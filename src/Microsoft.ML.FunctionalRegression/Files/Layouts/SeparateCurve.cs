using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A curve that came with its own points, in a file or a block to itself.</summary>
internal record SeparateCurve(FileGrid Grid, double[] Values)
{
    /// <summary>One of those whose points are the commonest.</summary>
    public static T Usual<T>(IEnumerable<T> curves)
        where T : SeparateCurve =>
        curves
            .GroupBy(curve => curve.Grid.Points?.Points.Aggregate(0, HashCode.Combine) ?? curve.Grid.Count)
            .MaxBy(Enumerable.Count)!
            .First();

    /// <summary>Equal points give a grid, and others give irregular curves. A curve with no record is left out.</summary>
    public static FileCurves Gather(IEnumerable<SeparateCurve> all, IEnumerable<CurveRecord?> allRecords, string? valueTitle)
    {
        SeparateCurve[] curves = [.. all.Zip(allRecords).Where(pair => pair.Second is not null).Select(pair => pair.First)];
        CurveRecord[] records = [.. allRecords.OfType<CurveRecord>()];
        SeparateCurve usual = Usual(curves);
        bool isGrid = curves.All(curve => curve.HasPointsOf(usual));
        int measurements = 0;
        foreach ((CurveRecord record, SeparateCurve curve) in records.Zip(curves))
        {
            if (!isGrid)
                (record.Points, record.Positions) = ([.. curve.Grid.Points!.Points], [.. Enumerable.Range(measurements, curve.Grid.Count)]);
            measurements += curve.Grid.Count;
        }

        return new FileCurves
        {
            Count = records.Length,
            Read = _ => records,
            Grid = isGrid ? usual.Grid : null,
            OwnPointDimension = isGrid ? null : usual.Grid.Axes.Length,
            Axes = usual.Grid.Axes,
            ValueTitle = valueTitle,
            HasValues = true,
            Extent = isGrid ? usual.Grid.Description : $"with {CellText.Counted(measurements, "measurement")} at their own points",
        };
    }

    public bool HasPointsOf(SeparateCurve other) =>
        Grid.Count == other.Grid.Count && (Grid.Points is not { } points || points.Matches(other.Grid.Points!));
}
