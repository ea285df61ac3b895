namespace Microsoft.ML.FunctionalRegression.Files.Text;

/// <summary>The signs that a file holds one table below another, whose rows must not be taken for more of the first.</summary>
internal static class SecondTable
{
    /// <param name="table">The first table.</param>
    /// <param name="end">The first line that is not part of it.</param>
    /// <param name="start">The first line of the second.</param>
    /// <param name="more">A further remedy.</param>
    public static FormatException Error(DelimitedTable table, long end, long start, string more = "") =>
        table.Error(
            start,
            $"a second table starts here. To read the first, set CurveFileOptions.FooterRows to {table.RowsFrom(end)}, "
                + $"and for the second, set CurveFileOptions.SkipLines to {start - 1}.{more}"
        );

    /// <summary>The line of the header over the next numbers in these rows, or null if they have none.</summary>
    /// <param name="rows">From a row that does not fit the first table.</param>
    /// <param name="corner">The first cell of the first table's header.</param>
    public static long? FindHeader(RowReader rows, string corner)
    {
        (long Line, int Extent)? header = null;
        while (rows.MoveNext())
        {
            string[] filled = [.. StoredRow.Copy(rows).Where(cell => cell.Length > 0)];
            int values = rows[0].SequenceEqual(corner) && corner.Length > 0 ? 0 : filled.Count(HeaderFinder.IsValue);
            if (values * 2 > filled.Length || (values > 0 && header?.Extent == rows.Extent()))
                return header?.Extent == rows.Extent() ? header?.Line : null;

            // A row of units leaves the header where it is.
            if (values > 0 || filled.Length < 2)
                header = null;
            else if (header?.Extent != rows.Extent())
                header = (rows.Line, rows.Extent());
        }

        return null;
    }

    /// <summary>
    /// The line on which, after a break in the rows, an axis goes back most of its way and then runs on as before. A sweep that turns
    /// round, or a run that resumes from a little earlier, is still one curve.
    /// </summary>
    public static long? FindRestart(IReadOnlyList<(long Line, string Point)> rows)
    {
        double At(int row) => HeaderFinder.Position(rows[row].Point);
        for (int i = 2; i + 1 < rows.Count; i++)
        {
            if (!FollowsBreak(rows[i - 2].Line, rows[i - 1].Line, rows[i].Line))
                continue;
            double span = At(i - 1) - At(0);
            if ((At(i - 1) - At(i)) / span > 0.5)
            {
                bool runsOn = span != 0 && (At(i + 1) - At(i)) / span > 0;
                return runsOn && HeaderFinder.IsMonotonic(rows.Take(i).Select(row => row.Point).Distinct()) ? rows[i].Line : null;
            }
        }

        return null;
    }

    /// <summary>Refuses the points of one curve if they start again, unless the options say that the data runs to the end.</summary>
    public static void RefuseRestart(DelimitedTable table, IReadOnlyList<(long Line, string Point)> rows)
    {
        long? again = rows.Count > 1 && rows[0].Line < table.RepeatedHeaderLine ? table.RepeatedHeaderLine : null;
        if (again is not null && rows[^1].Line > again && !HeaderFinder.IsMonotonic(rows.Select(row => row.Point)))
            Refuse(table, again.Value, "measure the same curves again");
        else if (FindRestart(rows) is { } line)
            Refuse(table, line, "measure the same curves again", " If each is a run, put a line such as 'dose=2' above each.");
    }

    /// <summary>
    /// Looks for the first row's curve after a break. With values far from any before, it is another quantity, such as a second channel
    /// of a plate. Otherwise it may be a repeat, and is kept with a note.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="keys">The columns that tell one row from another.</param>
    /// <param name="values">The columns of measurements.</param>
    public static void CheckRepeats(DelimitedTable table, int[] keys, int[] values)
    {
        if (keys.Length == 0 || values.Length == 0 || !table.HasBreaks)
            return;
        StoredRow first = table.Sample[0];
        double[] Values(ICells row) => Array.ConvertAll(values, column => table.Measurement(row, column));
        using RowReader row = table.ReadRows();
        for ((long before, long last) = (0, 0); row.MoveNext(); (before, last) = (last, row.Line))
        {
            if (before == 0 || !FollowsBreak(before, last, row.Line) || keys.Any(column => row.Text(column) != first.Text(column)))
                continue;
            long start = table.RepeatedHeaderLine > last && table.RepeatedHeaderLine < row.Line ? table.RepeatedHeaderLine.Value : row.Line;
            double[] earlier = [.. table.Sample.TakeWhile(above => above.Line <= last).SelectMany(Values).Where(double.IsFinite)];
            double[] changes = [.. Values(row).Zip(Values(first), (now, then) => Math.Abs(now - then)).Where(double.IsFinite)];
            if (changes.Length > 0 && changes.Average() > 2 * (earlier.Max() - earlier.Min()))
                Refuse(table, start, "hold the same quantity");
            table.Note(
                $"From line {row.Line} the same curves come again, and were read as repeats. If they are another table, "
                    + $"set CurveFileOptions.FooterRows to {table.RowsFrom(start)} or CurveFileOptions.SkipLines to {start - 1}."
            );
            return;
        }
    }

    private static bool FollowsBreak(long beforeLast, long last, long line) => line - last > last - beforeLast;

    private static void Refuse(DelimitedTable table, long line, string ifBoth, string more = "")
    {
        if (table.Options.FooterRows != 0)
            throw Error(table, line, line, $" If both {ifBoth}, set CurveFileOptions.FooterRows to 0.{more}");
    }
}
