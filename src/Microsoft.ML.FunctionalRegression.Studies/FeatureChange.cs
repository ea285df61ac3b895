using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>A change of one feature from one value to another.</summary>
public sealed class FeatureChange
{
    /// <summary>A change of a number.</summary>
    /// <param name="feature">The feature's name.</param>
    /// <param name="from">The value before.</param>
    /// <param name="to">The value after.</param>
    public FeatureChange(string feature, double from, double to)
        : this(feature, from.ToString(CultureInfo.InvariantCulture), to.ToString(CultureInfo.InvariantCulture)) { }

    /// <summary>A change of a category.</summary>
    /// <param name="feature">The feature's name, such as <c>arm</c>.</param>
    /// <param name="from">The category before, such as <c>placebo</c>.</param>
    /// <param name="to">The category after.</param>
    public FeatureChange(string feature, string from, string to)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(feature);
        ArgumentNullException.ThrowIfNull(from);
        ArgumentNullException.ThrowIfNull(to);
        (Feature, From, To) = (feature, from, to);
    }

    /// <summary>The feature's name.</summary>
    public string Feature { get; }

    /// <summary>The value before, as text.</summary>
    public string From { get; }

    /// <summary>The value after, as text.</summary>
    public string To { get; }
}
