namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Σ weight × feature ≤ bound, or = bound.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Parts">The features' indices.</param>
/// <param name="Weights">One for each of those, none of them zero.</param>
/// <param name="Bound">The right side.</param>
/// <param name="IsEquality">Whether the sides must be equal.</param>
internal sealed record LinearConstraint(string Text, int[] Parts, double[] Weights, double Bound, bool IsEquality)
{
    public bool IsSum => IsEquality && Parts.Length > 1 && Array.TrueForAll(Weights, weight => weight == 1);

    public static LinearConstraint Sum(int[] parts, double total, IReadOnlyList<Feature> features)
    {
        string text = FormattableString.Invariant($"{string.Join('+', parts.Select(part => features[part].Name))}={total}");
        if (parts.Select(part => features[part]).FirstOrDefault(feature => feature.IsCategory) is { } category)
            throw new ArgumentException($"'{category.Name}' is a category, and cannot be part of a sum.");
        return parts.Distinct().Count() == parts.Length
            ? new(text, parts, [.. parts.Select(_ => 1.0)], total, IsEquality: true)
            : throw new ArgumentException($"A feature appears more than once in the sum '{text}'.");
    }

    public static LinearConstraint[] Of(IReadOnlyList<Feature> features, IEnumerable<FeatureSum> sums, IEnumerable<string> texts)
    {
        string[] names = [.. features.Select(feature => feature.Name)];
        return
        [
            .. sums.Select(sum => Sum([.. sum.Features.Select(name => RangeRules.Locate(names, name))], sum.Total, features)),
            .. texts.SelectMany(text => new ConstraintParser(text, features).Parse()),
        ];
    }

    public double Excess(double[] run)
    {
        double sum = -Bound;
        for (int i = 0; i < Parts.Length; i++)
            sum += Weights[i] * run[Parts[i]];
        return sum;
    }
}
