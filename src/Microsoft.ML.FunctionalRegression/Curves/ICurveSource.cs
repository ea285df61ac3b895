namespace Microsoft.ML.FunctionalRegression.Curves;

/// <summary>Training curves that can be read more than once, a row at a time.</summary>
internal interface ICurveSource
{
    int FeatureCount { get; }

    /// <summary>For messages, through <see cref="FeatureWording"/>. It is empty if the features have no names.</summary>
    IReadOnlyList<string> FeatureNames => [];

    int PointDimension { get; }

    /// <summary>The points that every curve shares, or null when each row brings its own.</summary>
    double[]? Grid { get; }

    /// <summary>Makes one pass. Features, points and weights are finite; values are finite or NaN.</summary>
    void Read(Action<CurveRow> visit);
}
