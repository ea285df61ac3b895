namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>The values that a study may give to one feature.</summary>
public sealed class FeatureRange
{
    /// <summary>A range of numbers. Equal ends fix the feature.</summary>
    /// <param name="feature">The feature's name. One category, such as <c>site=North</c>, may be fixed at 0 or at 1.</param>
    /// <param name="low">The lowest value.</param>
    /// <param name="high">The highest value.</param>
    /// <exception cref="ArgumentException">An end is not finite, or the low end is above the high one.</exception>
    public FeatureRange(string feature, double low, double high)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(feature);
        if (!double.IsFinite(high - low))
            throw new ArgumentException($"The range of '{feature}' needs a finite number at each end.");
        if (low > high)
            throw new ArgumentException($"The range of '{feature}' is empty: its low end, {low}, is above its high end, {high}.");
        Feature = feature;
        Low = low;
        High = high;
    }

    /// <summary>A choice of categories.</summary>
    /// <param name="feature">The feature's name, such as <c>site</c>.</param>
    /// <param name="categories">Those that are allowed, such as <c>North</c>.</param>
    /// <exception cref="ArgumentException">There is no category.</exception>
    public FeatureRange(string feature, params string[] categories)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(feature);
        if (categories is not [_, ..])
            throw new ArgumentException($"The range of '{feature}' needs at least one category.");
        Feature = feature;
        Low = double.NaN;
        High = double.NaN;
        Categories = [.. categories.Distinct()];
    }

    /// <summary>The feature's name.</summary>
    public string Feature { get; }

    /// <summary>The lowest value, or NaN for a choice of categories.</summary>
    public double Low { get; }

    /// <summary>The highest value, or NaN for a choice of categories.</summary>
    public double High { get; }

    /// <summary>The allowed categories, or none for a range of numbers.</summary>
    public IReadOnlyList<string> Categories { get; } = [];

    /// <summary>If set, only <see cref="Low"/> plus a whole number of these steps is allowed.</summary>
    /// <exception cref="ArgumentException">It is not a positive number.</exception>
    public double? Step
    {
        get;
        init =>
            field =
                value is null || (value > 0 && double.IsFinite(value.Value) && Categories.Count == 0)
                    ? value
                    : throw new ArgumentException($"The step of '{Feature}' must be a positive number, in a range of numbers.");
    }

    /// <summary>If there are any, only these values are allowed.</summary>
    /// <exception cref="ArgumentException">One is outside the range.</exception>
    public IReadOnlyList<double> Levels
    {
        get;
        init =>
            field = value.All(level => level >= Low && level <= High)
                ? [.. value.Distinct().Order()]
                : throw new ArgumentException($"The levels of '{Feature}' must lie within its range, {Low} to {High}.");
    } = [];

    /// <summary>Whether values are spread evenly in their logarithm.</summary>
    /// <exception cref="ArgumentException">The range is not above zero.</exception>
    public bool IsLogarithmic
    {
        get;
        init => field = !value || Low > 0 ? value : throw new ArgumentException($"The logarithmic range of '{Feature}' must be above 0.");
    }
}
