using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A row a curve. Every cell is checked once at loading, and each later pass streams from the file.</summary>
internal static class WideLayout
{
    public static FileCurves Read(CurveTable file)
    {
        (int[] curve, FileGrid? grid, string? valueTitle) = TakeCurve(file);
        if (grid is not null)
            NoteOtherOutputs(file);
        file.TakeIdAndFeatures([], curve);
        if (file.Options.FeatureNames is null && grid is not null && file.Second is null)
            NoteFeaturesInside(file, curve);
        FileCurves curves = ReadRows(file, curve, grid?.Description ?? "with no values");
        return curves with { Grid = grid, Axes = grid?.Axes ?? [], ValueTitle = valueTitle };
    }

    /// <summary>Once the outputs' columns are taken: warns of a series that is left, and so is about to become features.</summary>
    public static void NoteOtherOutputs(CurveTable file)
    {
        if (file is not { Options.FeatureNames: null, Second: null })
            return;
        bool isChosen = file.Options.CurvePrefix is not null || file.Options.Outputs.Count > 0;
        if (HeaderSeries.LikeOutputs(file.Columns, isChosen) is [_, ..] others)
            file.Table.Note(
                $"Columns {CellText.List([.. others.Select(series => series.Span)])} look like the points of other outputs, but were read "
                    + "as features. To predict them too, name all the outputs in CurveFileOptions.Outputs."
            );
    }

    /// <summary>Once every column has its role: the rows, each with these columns as its values.</summary>
    public static FileCurves ReadRows(CurveTable file, int[] curve, string extent)
    {
        DelimitedTable table = file.Table;
        long gaps = 0;
        long? unnamed = null;
        HashSet<long> skipped = [];
        using (RowReader row = table.ReadRows())
        {
            for (long index = 0; row.MoveNext(); index++)
            {
                int absent = 0;
                foreach (int column in curve)
                    absent += double.IsNaN(table.Measurement(row, column)) ? 1 : 0;
                if (file.Admit(file.Id(row), index, row, isUnmeasured: absent > 0 && absent == curve.Length) is null)
                {
                    skipped.Add(row.Line);
                    continue;
                }

                unnamed ??= file.IdColumn is { } id && row[id].IsEmpty ? row.Line : null;
                gaps += absent;
            }
        }

        if (unnamed is not null)
            table.Note(
                $"Rows with an empty id, first on line {unnamed}, were read as curves. If they are totals, set CurveFileOptions.FooterRows."
            );
        file.Finish(table.RowCount);
        return new FileCurves
        {
            Count = table.RowCount - skipped.Count,
            Read = withValues => Stream(file, withValues ? curve : [], skipped),
            HasValues = curve.Length > 0,
            Extent = gaps > 0 ? $"{extent}, {CellText.Counted(gaps, "value")} not measured" : extent,
        };
    }

    private static (int[] Columns, FileGrid? Grid, string? ValueTitle) TakeCurve(CurveTable file)
    {
        DelimitedTable table = file.Table;
        if (table.Form == BareForm.Rows)
        {
            int[] all = [.. file.Columns.Free.Select(file.Columns.Take)];
            return (all, FileGrid.Numbered(table, all.Length), null);
        }

        SortedDictionary<int, PointLabel> labels = PointLabel.FindIn(table, file.Columns.Free, file.Options.CurvePrefix);
        if (labels.Count == 0 && file.Options.CurvePrefix is null && GuessPrefix(file) is { } guess)
            labels = PointLabel.FindIn(table, file.Columns.Free, file.Options.CurvePrefix = guess);
        if (labels.Count == 0 && file.Options.CurvePrefix is { Length: > 0 } prefix)
            throw table.Error(
                table.HeaderLine,
                $"no header is {CellText.Quote(prefix)} and then a number, as CurveFileOptions.CurvePrefix says."
            );
        if (labels.Count == 0)
            return ([], null, null);
        if (labels.Count == 1 && file.Options is { CurvePrefix: null, FeatureNames: null })
            CheckLonePoint(file, table.Name(labels.Keys.Single()));

        // The prefix of dos1, dos2, … names the values, and that of wl850 the axis.
        string? name = file.Options.CurvePrefix is { } text && HeaderSeries.NameIn(text) is { Length: > 0 } word and not "X" ? word : null;
        bool namesValues = name is not null && !HeaderName.IsAxis(name) && HeaderFinder.Counts(labels.Values.Select(label => label.Text));
        string? corner = labels.Keys.First() == 1 && HeaderName.IsAxis(table.Header[0]) && table.IsText(0) ? table.Header[0] : null;
        PointLabel[] points = file.Options.CurvePrefix is [_, ..] start ? DottedHeaders.Settle(table, labels, start) : [.. labels.Values];
        FileGrid grid = FileGrid.Of(table, points, [table.AxisTitle ?? (namesValues ? null : name) ?? corner, .. points[0].Axes]);
        return ([.. labels.Keys.Select(file.Columns.Take)], grid, namesValues ? name : null);
    }

    // One number among the headers may be a feature's name, or a point that lost its prefix.
    private static void CheckLonePoint(CurveTable file, string point)
    {
        if (HeaderSeries.FindLikeCurve(file.Columns) is { } series)
            throw file.Table.Error(
                file.Table.HeaderLine,
                $"columns {series.Span} look like the curve, but {point} is the only header that is a plain point. "
                    + "If it is one of their points, give it their prefix. If it is a feature, set CurveFileOptions.CurvePrefix to "
                    + $"{CellText.Quote(series.Prefix)}. If it is the whole curve, set that to ''."
            );
        if (HeaderSeries.Question(file.Columns) is { } question)
            file.Table.Note(question);
    }

    private static string? GuessPrefix(CurveTable file)
    {
        HeaderSeries? series = HeaderSeries.FindCurve(file.Columns, featuresAreElsewhere: file.Second is not null);
        if (series is { IsInDoubt: true })
            file.Table.Note($"Columns {series.Span} were read as the curve. If they are features, set CurveFileOptions.CurvePrefix to ''.");
        if (series is null && HeaderSeries.Question(file.Columns) is { } question)
            file.Table.Note(question);
        return series?.Prefix;
    }

    // Such a column is usually a point whose header was mistyped.
    private static void NoteFeaturesInside(CurveTable file, int[] curve)
    {
        bool IsLikePoint(int column) =>
            (column > curve[0] && column < curve[^1]) || (file.Options.CurvePrefix is null && IsSpoiltPoint(file.Table, column, curve));
        string[] inside = [.. file.Attributes.Columns.Where(IsLikePoint).Select(file.Table.Name)];
        if (inside.Length > 0)
            file.Table.Note(
                "These columns lie among the curve's, but their headers are not points, so they were read as features: "
                    + $"{CellText.List(inside)}."
            );
    }

    /// <summary>Whether the header is digits and signs, a word for no number, or ends in the point that would come next.</summary>
    private static bool IsSpoiltPoint(DelimitedTable table, int column, int[] curve)
    {
        string name = table.Header[column];
        if (name.Any(char.IsDigit) && !name.Any(char.IsLetter))
            return true;
        int[] inward = column == curve[0] - 1 ? curve : column == curve[^1] + 1 ? [.. curve.Reverse()] : [];
        if (inward.Length < 2)
            return false;
        double At(int point) => HeaderFinder.Position(table.Header[inward[point]]);
        return table.Numbers.Read(name, out _) != CellKind.Text
            || (HeaderFinder.Position(name.Split(' ')[^1]) - At(0)) / (At(0) - At(1)) is > 0.5 and < 2;
    }

    private static IEnumerable<CurveRecord> Stream(CurveTable file, int[] curve, HashSet<long> skipped)
    {
        var record = new CurveRecord { Values = new double[curve.Length] };
        using RowReader row = file.Table.ReadRows();
        for (long number = 1; row.MoveNext(); number++)
        {
            if (skipped.Contains(row.Line))
                continue;
            string id = file.Id(row);
            file.Attributes.Fill(file.Second?.Row(id, number - 1) ?? (ICells)row, record, file.Second?.IdOf(id, number - 1) ?? id, number);
            for (int i = 0; i < curve.Length; i++)
                record.Values[i] = file.Table.Number(row, curve[i]);
            yield return record;
        }
    }
}
