namespace Microsoft.ML.FunctionalRegression;

/// <summary>What sort of values a feature took in the training rows.</summary>
public enum FeatureKind
{
    /// <summary>Any number in its range.</summary>
    Continuous = 0,

    /// <summary>One value.</summary>
    Constant = 1,

    /// <summary>0 or 1.</summary>
    Binary = 2,

    /// <summary>Whole numbers.</summary>
    Whole = 3,

    /// <summary>Its lowest value plus a whole number of steps.</summary>
    Stepped = 4,

    /// <summary>A few values, each run several times, that are not evenly spaced or are only two.</summary>
    Levels = 5,
}
