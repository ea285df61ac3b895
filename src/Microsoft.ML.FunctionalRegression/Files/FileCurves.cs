namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>A file's curves, in the one form that every layout is read into.</summary>
internal sealed record FileCurves
{
    public required long Count { get; init; }

    /// <summary>Makes one pass. The argument says whether anyone will look at the values.</summary>
    public required Func<bool, IEnumerable<CurveRecord>> Read { get; init; }

    /// <summary>The points that all curves share.</summary>
    public FileGrid? Grid { get; init; }

    /// <summary>One for each coordinate of a point, or none if the file names no points.</summary>
    public FileAxis[] Axes { get; init; } = [];

    public string? ValueTitle { get; init; }

    /// <summary>The numbers in a point where each curve has its own points, else null.</summary>
    public int? OwnPointDimension { get; init; }

    public bool HasValues { get; init; }

    /// <summary>The outputs, where the file names them. The grid, axes and points above then mean nothing.</summary>
    public FileChannel[] Channels { get; init; } = [];

    /// <summary>What follows the number of curves in the file's description.</summary>
    public required string Extent { get; init; }
}
