using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Puts a user's ranges in place of the default limits, and refuses those that name nothing or contradict each other.</summary>
internal static class RangeRules
{
    public static FeatureLimits[] Apply(FeatureLimits[] defaults, IReadOnlyList<FeatureRange> ranges)
    {
        FeatureLimits[] limits = [.. defaults];
        string[] names = [.. defaults.Select(limit => limit.Feature.Name)];
        foreach (IGrouping<int, FeatureRange> own in ranges.GroupBy(range => Locate(names, range.Feature)))
        {
            FeatureLimits limit = limits[own.Key];
            limits[own.Key] = limit.Feature.IsCategory ? limit with { Choices = Choices(limit.Feature, own) } : Numbers(limit, [.. own]);
        }

        return limits;
    }

    /// <summary>The features that ranges describe when there is no model to name them.</summary>
    public static Feature[] Declare(IReadOnlyList<FeatureRange> ranges)
    {
        static (string Feature, IEnumerable<string> Categories) Parse(FeatureRange range) =>
            range is { Low: 0 or 1, High: 0 or 1 } && Names.Split(range.Feature) is { } parts
                ? (parts.Feature, [parts.Category])
                : (range.Feature, range.Categories);

        return
        [
            .. ranges
                .Select(Parse)
                .GroupBy(range => range.Feature, range => range.Categories)
                .Select(own => new Feature(own.Key, [.. own.SelectMany(list => list).Distinct().Order(StringComparer.Ordinal)])),
        ];
    }

    /// <summary>The index of the feature that a name, or the first half of <c>site=North</c>, stands for.</summary>
    public static int Locate(string[] names, string name) =>
        Names.Find(names, name) is >= 0 and int whole ? whole
        : Names.Split(name) is { } parts && Names.Find(names, parts.Feature) is >= 0 and int owner ? owner
        : throw new ArgumentException($"There is no feature '{name}'. The features are {Wording.List(names)}.");

    private static FeatureLimits Numbers(FeatureLimits limit, FeatureRange[] ranges)
    {
        string name = limit.Feature.Name;
        if (ranges.FirstOrDefault(range => range.Categories.Count > 0) is { } text)
            throw new ArgumentException($"'{name}' is a number, but its range has the text {Wording.List(text.Categories)}.");
        if (ranges.FirstOrDefault(range => !IsWhole(limit.Feature, range)) is { } part)
            throw new ArgumentException($"'{name}' is a number, so there is no '{part.Feature}'.");
        if (ranges.DistinctBy(range => (range.Low, range.High)).ToArray() is [var one, var other, ..])
            throw new ArgumentException($"'{name}' has two ranges: {one.Low} to {one.High}, and {other.Low} to {other.High}. Keep one.");
        if (ranges.Any(other => (other.Step, other.IsLogarithmic) != (ranges[0].Step, ranges[0].IsLogarithmic)))
            throw new ArgumentException($"'{name}' has two ranges with different steps or scales. Keep one.");

        var ends = new FeatureLimits(limit.Feature, ranges[0].Low, ranges[0].High, []) { IsLogarithmic = ranges[0].IsLogarithmic };
        return (ranges.SelectMany(range => range.Levels).Distinct().Order().ToArray(), ranges[0].Step) switch
        {
            ([], null) => ends,
            ([], double step) => ends.InSteps(step),
            (var levels, null) => ends.Among(levels),
            _ => throw new ArgumentException($"'{name}' has both a step and levels. Keep one."),
        };
    }

    private static int[] Choices(Feature feature, IEnumerable<FeatureRange> ranges)
    {
        ILookup<bool, FeatureRange> isWhole = ranges.ToLookup(range => IsWhole(feature, range));
        HashSet<int> allowed = isWhole[true].Any()
            ? [.. isWhole[true].SelectMany(range => Listed(feature, range))]
            : [.. Enumerable.Range(0, feature.Categories.Length)];
        foreach (FeatureRange range in isWhole[false])
        {
            int index = IndexOf(feature, range.Feature[(feature.Name.Length + 1)..]);
            if (range is not { Low: 0 or 1, High: 0 or 1 })
                throw new ArgumentException($"'{range.Feature}' is one category, so the ends of its range must be 0 or 1.");
            allowed.RemoveWhere(choice => choice == index ? range.High == 0 : range.Low == 1);
        }

        return allowed.Count > 0
            ? [.. allowed.Order()]
            : throw new ArgumentException($"The ranges of '{feature.Name}' allow none of {Wording.List(feature.Categories)}.");
    }

    // A range of numbers picks among numbered categories.
    private static IEnumerable<int> Listed(Feature feature, FeatureRange range) =>
        range.Categories.Count > 0
            ? range.Categories.Select(category => IndexOf(feature, category))
            : Enumerable
                .Range(0, feature.Categories.Length)
                .Where(i =>
                    double.TryParse(feature.Categories[i], CultureInfo.InvariantCulture, out double number)
                    && number >= range.Low
                    && number <= range.High
                );

    private static bool IsWhole(Feature feature, FeatureRange range) => range.Feature.Length == feature.Name.Length;

    public static int IndexOf(Feature feature, string category) =>
        Names.Find(feature.Categories, category) is >= 0 and int index
            ? index
            : throw new ArgumentException($"'{feature.Name}' has no category '{category}'. It has {Wording.List(feature.Categories)}.");
}
