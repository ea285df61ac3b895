namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>Where scored data keeps its curves, and what to call their axes. Only the score column has to exist.</summary>
public sealed class CurveViewOptions
{
    /// <summary>The text or number that names a curve. Without it, curves are numbered from zero.</summary>
    public string IdColumnName { get; init; } = "Id";

    /// <summary>The features, whose slot names label the report's relevance chart.</summary>
    public string FeatureColumnName { get; init; } = "Features";

    /// <summary>The observed curve.</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>Each row's own points.</summary>
    public string PointsColumnName { get; init; } = "Points";

    /// <summary>The predicted mean.</summary>
    public string ScoreColumnName { get; init; } = "Score";

    /// <summary>The predicted variance.</summary>
    public string VarianceColumnName { get; init; } = "Variance";

    /// <summary>The band's lower edge.</summary>
    public string LowerBoundColumnName { get; init; } = "LowerBound";

    /// <summary>The band's upper edge.</summary>
    public string UpperBoundColumnName { get; init; } = "UpperBound";

    /// <summary>The sampled curves.</summary>
    public string SamplesColumnName { get; init; } = "Samples";

    /// <summary>An axis title for each dimension of a point, such as "Wavelength (nm)". The default is t, or t1, t2 and so on.</summary>
    public IReadOnlyList<string> PointTitles { get; init; } = [];

    /// <summary>The axis title of a curve's values, such as "Absorbance".</summary>
    public string ValueTitle { get; init; } = "y";

    internal static string PointName(int axis, int dimension) => dimension == 1 ? "t" : $"t{axis + 1}";

    internal string PointTitle(int axis, int dimension) => axis < PointTitles.Count ? PointTitles[axis] : PointName(axis, dimension);
}
