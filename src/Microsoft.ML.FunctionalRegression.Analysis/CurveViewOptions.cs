namespace Microsoft.ML.FunctionalRegression.Analysis;

/// <summary>Where scored data keeps its curves, and what to call their axes. Only the score column has to exist.</summary>
public sealed class CurveViewOptions
{
    private readonly string? _valueTitle;
    private DataViewSchema? _axes;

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

    /// <summary>
    /// An axis title for each dimension of a point, such as "Wavelength (nm)". The default is the file's own, or else t, or t1, t2
    /// and so on.
    /// </summary>
    public IReadOnlyList<string> PointTitles { get; init; } = [];

    /// <summary>The axis title of a curve's values, such as "Absorbance". The default is the file's own, or else y.</summary>
    public string ValueTitle
    {
        get => _valueTitle ?? CurveAxis.OfValues(_axes).Title ?? "y";
        init => _valueTitle = value;
    }

    /// <summary>
    /// The schema of data from <c>LoadCurves</c>, whose file names the axes and shows how to write times. The default is that of the
    /// scored data.
    /// </summary>
    public DataViewSchema? TrainingSchema
    {
        get => _axes;
        init => _axes = value;
    }

    internal static string PointName(int axis, int dimension) => dimension == 1 ? "t" : $"t{axis + 1}";

    internal CurveAxis PointAxis(int axis) => CurveAxis.OfPoints(_axes, axis);

    internal string PointTitle(int axis, int dimension) =>
        axis < PointTitles.Count ? PointTitles[axis] : PointAxis(axis).Title ?? PointName(axis, dimension);

    internal CurveViewOptions For(string channel)
    {
        var copy = (CurveViewOptions)MemberwiseClone();
        copy._axes = _axes?.SelectChannel(channel);
        return copy;
    }

    internal CurveViewOptions OrAxesOf(DataViewSchema? schema)
    {
        var copy = (CurveViewOptions)MemberwiseClone();
        copy._axes ??= schema;
        return copy;
    }
}
