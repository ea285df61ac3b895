namespace Microsoft.ML.FunctionalRegression;

/// <summary>The method that fitted a model.</summary>
public enum CurveModelKind
{
    /// <summary>Kernel regression for curves on one grid.</summary>
    Krfd = 0,

    /// <summary>Kernel regression for curves measured at different points.</summary>
    Krsfd = 1,

    /// <summary>The functional linear model.</summary>
    FunctionalLinear = 2,

    /// <summary>A separate kernel ridge regression at each point of the grid.</summary>
    PointwiseKernelRidge = 3,
}
