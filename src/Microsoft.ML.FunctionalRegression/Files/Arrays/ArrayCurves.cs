using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Checks runs that are held in arrays, and copies them into the view that files have.</summary>
internal static class ArrayCurves
{
    public static IDataView ToView(double[][] features, CurveOutput[] outputs)
    {
        if (features is not [[_, ..] first, ..])
            throw new ArgumentException("There must be at least one run, with at least one feature.", nameof(features));
        if (Array.FindIndex(features, row => row?.Length != first.Length) is >= 0 and int odd)
            throw new ArgumentException(
                $"Row {odd} has {features[odd]?.Length ?? 0} features, but row 0 has {first.Length}.",
                nameof(features)
            );
        if (outputs.Contains(null) || outputs.DistinctBy(output => output.Name).Count() < outputs.Length)
            throw new ArgumentException("No output may be null, and their names must all differ.", nameof(outputs));

        FileChannel[] channels = [.. outputs.Select((output, index) => Describe(output, index, features.Length))];
        CurveRecord[] records =
        [
            .. features.Select((row, run) => new CurveRecord
            {
                Id = $"{run + 1}",
                Features = [.. row],
                Parts = [.. outputs.Zip(channels, (output, channel) => Copy(output, channel, run))],
            }),
        ];
        var curves = new FileCurves { Count = records.Length, Read = _ => records, Channels = channels, Extent = "" };
        bool namesOutputs = outputs is not [{ Name: ColumnNames.Label }];
        return new CurveFileView(curves, [.. first.Select(_ => "")], new CurveFileOptions(), new FileMemory(), namesOutputs);
    }

    private static FileChannel Describe(CurveOutput output, int index, int runCount)
    {
        foreach ((string what, double[][]? rows) in new[] { ("values", output.Curves), ("points", output.OwnPoints) })
        {
            if (rows is not null && rows.Length != runCount)
                throw new ArgumentException($"'{output.Name}' has {what} for {rows.Length} runs, but there are features for {runCount}.");
        }

        int sample = Array.FindIndex(output.Curves, curve => curve is [_, ..]);
        if (sample < 0)
            throw new ArgumentException($"'{output.Name}' has no values in any run.");
        int count = output.Curves[sample].Length;
        double[]? points = output.OwnPoints is { } own ? own[sample] ?? [] : output.Grid;
        int dimension = points is null ? 1 : points.Length / count;
        if (points is not null && (dimension is < 1 or > Limits.PointDimension || points.Length % count != 0))
            throw Mismatch(output, sample, $"there are {points.Length} numbers for its points");
        if (output.Grid?.All(double.IsFinite) == false)
            throw new ArgumentException($"A point of '{output.Name}' is NaN or infinite.");

        var channel = new FileChannel(output.Name, record => record.Parts[index]) { IsScalar = output.IsScalar };
        return output.OwnPoints is not null
            ? channel with { OwnPointDimension = dimension }
            : channel with { Grid = new FileGrid(count, points is null ? null : new Grid([.. points], dimension), [], "") };
    }

    private static CurveRecord Copy(CurveOutput output, FileChannel channel, int run)
    {
        double[] values = output.Curves[run] ?? [];
        if (output.OwnPoints is { } own)
        {
            double[] points = own[run] ?? [];
            return values.Length == 0 || points.Length == values.Length * channel.OwnPointDimension
                ? new CurveRecord { Values = [.. values], Points = [.. points] }
                : throw Mismatch(output, run, $"there are {points.Length} numbers for its points");
        }

        return values.Length == 0 ? new CurveRecord { Values = MatrixArithmetic.Repeat(double.NaN, channel.Length) }
            : values.Length == channel.Length ? new CurveRecord { Values = [.. values] }
            : throw Mismatch(output, run, $"an earlier row has {channel.Length}. Use NaN for a gap, or give each curve its own points");
    }

    private static ArgumentException Mismatch(CurveOutput output, int run, string but) =>
        new($"Row {run} of '{output.Name}' has {output.Curves[run].Length} values, but {but}.");
}
