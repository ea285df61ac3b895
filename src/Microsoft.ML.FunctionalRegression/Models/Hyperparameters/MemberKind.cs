namespace Microsoft.ML.FunctionalRegression;

/// <summary>What a member of a blend is made of.</summary>
public enum MemberKind
{
    /// <summary>
    /// The trainer's own model, with one kernel on the features. The other <see cref="CurveHyperparameters"/> describe it.
    /// </summary>
    SingleKernel = 0,

    /// <summary>A sum of <see cref="MemberHyperparameters.Parts"/>, each with its own kernel and ridge.</summary>
    Parts = 1,

    /// <summary>The mean curve, which ignores the features.</summary>
    MeanCurve = 2,

    /// <summary>
    /// For peaks and fronts that move. The first of its <see cref="MemberHyperparameters.Parts"/> predict where they lie, and the others
    /// the shape of the curves once those are aligned.
    /// </summary>
    Aligned = 3,
}
