namespace Microsoft.ML.FunctionalRegression;

/// <summary>What a band's confidence level refers to.</summary>
public enum BandKind
{
    /// <summary>The share of single points that lie inside the band.</summary>
    Pointwise = 0,

    /// <summary>The share of curves that lie wholly inside the band.</summary>
    Simultaneous = 1,
}
