using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A block of rows a curve, with its features in a line above it, as a simulator writes a stepped run.</summary>
internal static class BlockLayout
{
    /// <summary>
    /// Whether the points start again in each block, and no column says what the lines between them say. Otherwise those lines are
    /// remarks in a table of another layout.
    /// </summary>
    public static bool Fits(DelimitedTable table, ParameterBlocks blocks)
    {
        var columns = new ColumnPool(table);
        if (LayoutGuess.FindId(columns, table.Options.IdColumn, repeats: true) is not null)
            return false;
        if (table.Form is null && PointLabel.FindIn(table, columns.Free, table.Options.CurvePrefix).Count > 1)
            return false;
        if (LayoutGuess.FindAxis(columns, table.Options) is not { } axis)
            return false;

        // The first two blocks tell.
        List<StoredRow>[] runs = [[], []];
        using (RowReader row = table.ReadRows())
        {
            while (row.MoveNext() && BlockOf(blocks, row.Line) is < 2 and int block)
                runs[block].Add(new StoredRow(row.Line, StoredRow.Copy(row)));
        }

        double[][] points = Array.ConvertAll(runs, run => run.Select(row => HeaderFinder.Position(row.Text(axis))).ToArray());
        if (blocks.Starts.Length == 1)
            return IsOrdered(points[0]);
        bool IsFeature(int column) =>
            runs.All(run => run.DistinctBy(row => row.Text(column)).Count() == 1) && runs[0][0].Text(column) != runs[1][0].Text(column);
        return points.All(IsOrdered)
            && Overlap(points[0], points[1])
            && !(table.Form is null && LongColumns.NamedPoints(columns).Length > 0 && columns.Free.Any(IsFeature));
    }

    public static FileCurves Read(CurveTable file, ParameterBlocks blocks, string[] ids)
    {
        DelimitedTable table = file.Table;
        (int[] axis, int column) = TransposedLayout.TakeOneCurve(file, "each block");
        (List<PointLabel> labels, double[][] values) = TransposedLayout.ReadCells(table, axis, [column]);
        SeparateCurve[] curves =
        [
            .. labels
                .Index()
                .GroupBy(label => BlockOf(blocks, label.Item.Line))
                .Select(block => new SeparateCurve(
                    TransposedLayout.GridOf(table, axis, [.. block.Select(label => label.Item)]),
                    [.. block.Select(label => values[0][label.Index])]
                )),
        ];
        if (curves.Length != ids.Length)
            throw table.Error($"there are {ids.Length} lines of parameters, but {curves.Length} blocks of data. Remove those with none.");

        if (blocks.Skipped.Length > 0)
            table.Note($"Skipped the parameters that the first block lacks: {CellText.QuoteAll(blocks.Skipped)}.");
        FeaturesFile features = file.Second!;
        features.Join(file.Options.FeaturesPath is not null && features.MayMatchByRow ? null : ids, ids.Length, table.Path);
        CurveRecord?[] records = file.CreateRecords([.. ids.Zip(curves, (id, curve) => (id, (ICells?)null, (double[]?)curve.Values))]);
        return SeparateCurve.Gather(curves, records, table.Title(column));
    }

    private static bool IsOrdered(double[] points) =>
        points.Length > 1
        && points[0] != points[^1]
        && (points.Order().SequenceEqual(points) || points.OrderDescending().SequenceEqual(points));

    // A run that resumes may go back a little.
    private static bool Overlap(double[] first, double[] next) =>
        Math.Min(first.Max(), next.Max()) - Math.Max(first.Min(), next.Min())
        > Math.Min(first.Max() - first.Min(), next.Max() - next.Min()) / 2;

    private static int BlockOf(ParameterBlocks blocks, long line) =>
        Array.BinarySearch(blocks.Starts, line) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);
}
