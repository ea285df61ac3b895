using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>One output of a file. Its properties are as those of <see cref="FileCurves"/>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Part">Gives its values, points and positions in a run's record.</param>
internal sealed record FileChannel(string Name, Func<CurveRecord, CurveRecord> Part)
{
    /// <summary>Whether it is one number a run, which is NaN where a run lacks it.</summary>
    public bool IsScalar { get; init; }

    public FileGrid? Grid { get; init; }

    public FileAxis[] Axes { get; init; } = [];

    public string? ValueTitle { get; init; }

    public int? OwnPointDimension { get; init; }

    public bool HasValues { get; init; } = true;

    public string Extent { get; init; } = "as one number";

    /// <summary>How many values a run has, or zero where that varies.</summary>
    public int Length => IsScalar ? 1 : Grid?.Count ?? 0;

    /// <summary>The one output of these curves.</summary>
    public static FileChannel Of(string name, FileCurves curves, Func<CurveRecord, CurveRecord> part) =>
        new(name, part)
        {
            Grid = curves.Grid,
            Axes = curves.Axes,
            ValueTitle = curves.ValueTitle is { } title && HeaderName.Is(title, HeaderName.WithoutUnit(name)) ? title : null,
            OwnPointDimension = curves.OwnPointDimension,
            HasValues = curves.HasValues,
            Extent = curves.Extent,
        };

    public static FileChannel Scalar(string name, Func<CurveRecord, double> value) =>
        new(name, record => new CurveRecord { Values = [value(record)] }) { IsScalar = true };

    /// <summary>What follows the number of runs in the file's description. Outputs that are alike are listed together.</summary>
    public static string Describe(IEnumerable<FileChannel> channels) =>
        "of "
        + CellText.List([
            .. channels.GroupBy(channel => channel.Extent, channel => channel.Name)
                .Select(alike => $"{CellText.QuoteAll(alike)} {alike.Key}"),
        ]);

    public double[] Values(CurveRecord record) => Part(record).Values;
}
