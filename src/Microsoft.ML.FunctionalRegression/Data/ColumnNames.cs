namespace Microsoft.ML.FunctionalRegression.Data;

/// <summary>The default column names.</summary>
internal static class ColumnNames
{
    public const string Id = "Id";
    public const string Features = "Features";
    public const string Label = "Label";
    public const string Points = "Points";
    public const string Positions = "Positions";
    public const string Sd = "Sd";
    public const string Score = "Score";
    public const string Variance = "Variance";
    public const string LowerBound = "LowerBound";
    public const string UpperBound = "UpperBound";
    public const string Samples = "Samples";
    public const string PointIndex = "PointIndex";
}
