namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>One curve of a file. A reader that streams fills the same record again for each row.</summary>
internal sealed class CurveRecord
{
    public string Id { get; set; } = "";

    public double[] Features { get; set; } = [];

    public double[] Values { get; set; } = [];

    public double[] Points { get; set; } = [];

    public int[] Positions { get; set; } = [];

    /// <summary>The outputs that a second file holds, one number each.</summary>
    public double[] Scalars { get; set; } = [];

    /// <summary>Where several outputs are gathered in memory: the values, points and positions of each.</summary>
    public CurveRecord[] Parts { get; set; } = [];

    public string[] Texts { get; set; } = [];

    public double Weight { get; set; }

    public string Group { get; set; } = "";
}
