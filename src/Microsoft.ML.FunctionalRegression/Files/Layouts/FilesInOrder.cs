using Microsoft.ML.FunctionalRegression.Files.Sources;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Pairs files with the rows of a design that has no ids.</summary>
internal static class FilesInOrder
{
    /// <summary>
    /// The row of each file. Where the design holds the numbers that are in the files' names, those decide. Otherwise the files' order
    /// does, and it is spelled out if it could have been another.
    /// </summary>
    public static int[] Rows(string[] files, FeaturesFile design)
    {
        var order = new NameOrder(files);
        int[] inOrder = [.. Enumerable.Range(0, files.Length)];
        if (ByNumbers(files, order, design) is (var rows, var columns))
        {
            if (!rows.SequenceEqual(inOrder))
                design.Table.Note($"Its rows are not in the files' order, so {columns} paired them by the numbers in the files' names.");
            return rows;
        }

        if (!files.SequenceEqual(order.Sort(files)) || !files.SequenceEqual(files.OrderBy(NameOrder.PlainKey, StringComparer.Ordinal)))
            design.Table.Note(
                $"The files were taken in the order {CellText.List(files)}. If its rows are in another, give it a column of their names."
            );
        return inOrder;
    }

    private static (int[] Rows, string Columns)? ByNumbers(string[] files, NameOrder order, FeaturesFile design)
    {
        double[][] numbers = Array.ConvertAll(files, order.Numbers);
        if (numbers.DistinctBy(own => own.Length).Count() > 1)
            return null;
        DelimitedTable table = design.Table;
        List<(double[] InNames, int Column)> pairs = [];
        for (int place = 0; place < numbers[0].Length; place++)
        {
            double[] inNames = [.. numbers.Select(own => own[place])];
            if (inNames.Distinct().Count() == 1)
                continue;

            // Numbers that only count the files may be a feature's levels by chance.
            bool IsNamed(int column) => files[0].Contains(HeaderName.WithoutUnit(table.Header[column]), StringComparison.OrdinalIgnoreCase);
            bool isCount = inNames.All(double.IsInteger) && inNames.Max() - inNames.Min() < files.Length;
            int[] holding =
            [
                .. Enumerable
                    .Range(0, table.Header.Length)
                    .Where(column => table.Header[column] != "" && design.Numbers(column).Order().SequenceEqual(inNames.Order()))
                    .Where(column => !isCount || (table.Header[column].Length > 2 && IsNamed(column))),
            ];
            if (holding is not [int only])
                return null;
            pairs.Add((inNames, only));
        }

        string[] Keys(IEnumerable<double[]> columns) =>
            columns.Aggregate(new string[files.Length], (keys, values) => [.. keys.Zip(values, (key, value) => $"{key} {value + 0:R}")]);
        if (pairs.Count == 0)
            return null;
        ILookup<string, int> rowsOf = Keys(pairs.Select(pair => design.Numbers(pair.Column)))
            .Index()
            .ToLookup(row => row.Item, row => row.Index);
        int[] rows = [.. Keys(pairs.Select(pair => pair.InNames)).Select(key => rowsOf[key].DefaultIfEmpty(-1).First())];
        return rows.Contains(-1) || rows.Distinct().Count() < rows.Length
            ? null
            : (rows, CellText.List([.. pairs.Select(pair => table.Name(pair.Column))]));
    }
}
