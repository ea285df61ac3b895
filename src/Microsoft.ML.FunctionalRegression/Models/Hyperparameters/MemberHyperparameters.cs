namespace Microsoft.ML.FunctionalRegression;

/// <summary>One member of the weighted average that a fitted model predicts with.</summary>
public sealed record MemberHyperparameters
{
    /// <summary>What it is made of.</summary>
    public MemberKind Kind { get; init; }

    /// <summary>For a kind that has several forms, which it has, in the words that explain it to the user.</summary>
    public string? Form { get; init; }

    /// <summary>Its share of the average. The members' weights sum to 1.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The scale on which it fits the label.</summary>
    public LabelScale LabelScale { get; init; } = LabelScale.Linear;

    /// <summary>What is added to the label before its square root or logarithm is taken.</summary>
    public double LabelOffset { get; init; }

    /// <summary>The factor that turns the median, which undoing a square root or a logarithm gives, into the mean.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>
    /// The most that it may predict, on a square root or a logarithm; <see langword="null"/> for half the training range more on that
    /// scale.
    /// </summary>
    public double? Ceiling { get; init; }

    /// <summary>Whether it alone predicts the values that are small beside the rest.</summary>
    public bool LeadsSmallValues { get; init; }

    /// <summary>Whether each point of the grid is divided by its own standard deviation, so that small points count as much.</summary>
    public bool ScalesPoints { get; init; }

    /// <summary>Whether <see cref="ScalesPoints"/> divides by the trend of those deviations along the curve instead.</summary>
    public bool ScalesByTrend { get; init; }

    /// <summary>
    /// Over about how many steps of the grid its curves are smoothed; <see langword="null"/> if a point kernel does that.
    /// </summary>
    public double? Smoothing { get; init; }

    /// <summary>Whether what that smoothing removes is smoothed in turn and added back, which keeps more of the curves' detail.</summary>
    public bool SmoothsTwice { get; init; }

    /// <summary>The parts of a member of that kind.</summary>
    public IReadOnlyList<PartHyperparameters>? Parts { get; init; }
}
