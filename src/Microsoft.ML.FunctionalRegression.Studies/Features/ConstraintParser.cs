using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>Reads <c>a+2*b&lt;=6</c>, <c>a&gt;=b/2</c> or <c>1&lt;=a+b&lt;=3</c>. A feature's name may hold any character.</summary>
internal sealed partial class ConstraintParser(string text, IReadOnlyList<Feature> features)
{
    private string _rest = text.Trim();

    public List<LinearConstraint> Parse()
    {
        List<LinearConstraint> constraints = [];
        for (double[] left = Side(); constraints.Count == 0 || _rest.Length > 0;)
        {
            int sign =
                Take("<=") ? 1
                : Take(">=") ? -1
                : Take("==") || Take("=") ? 0
                : throw Expected("<=, >= or =");
            double[] right = Side();
            double[] weights = [.. left.Zip(right, (one, other) => sign < 0 ? other - one : one - other)];
            int[] parts = [.. Enumerable.Range(0, features.Count).Where(feature => weights[feature] != 0)];
            if (parts.Length == 0 || !weights.All(double.IsFinite))
                throw new ArgumentException($"The constraint '{text}' must bound some feature, with finite numbers.");
            constraints.Add(new(text, parts, [.. parts.Select(part => weights[part])], 0 - weights[^1], IsEquality: sign == 0));
            left = right;
        }

        return constraints;
    }

    [GeneratedRegex(@"^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();

    /// <summary>A weight for each feature, and then the constant.</summary>
    private double[] Side()
    {
        var weights = new double[features.Count + 1];
        for (double sign = Sign() ?? 1; ;)
        {
            int place = features.Count;
            do
            {
                if (place == features.Count && Name() is int feature)
                    place = feature;
                else
                    sign *= Factor(place == features.Count ? "a feature or a number" : "a number, as it must be linear,");
                while (Take("/"))
                    sign /= Factor("a number, as it must be linear,");
            } while (Take("*"));
            weights[place] += sign;
            if (Sign() is not double next)
                return weights;
            sign = next;
        }
    }

    private double? Sign() => Take("+") ? 1 : Take("-") ? -1 : null;

    private double Factor(string wanted) =>
        Number().Match(_rest).Value is var digits && Wording.Parse(digits) is double value && Take(digits) ? value : throw Expected(wanted);

    private int? Name()
    {
        bool Begins(string name) =>
            _rest.StartsWith(name, StringComparison.OrdinalIgnoreCase)
            && (_rest.Length == name.Length || !(char.IsLetterOrDigit(_rest[name.Length]) || _rest[name.Length] == '_'));
        string[] names = [.. features.Select(feature => feature.Name)];
        if (names.Where(Begins).MaxBy(name => name.Length) is not { } longest)
            return null;
        int index = RangeRules.Locate(names, _rest[..longest.Length]);
        Take(_rest[..longest.Length]);
        return features[index].IsCategory
            ? throw new ArgumentException($"'{names[index]}' is a category, and cannot be part of the constraint '{text}'.")
            : index;
    }

    private bool Take(string token)
    {
        bool isNext = _rest.StartsWith(token, StringComparison.Ordinal);
        _rest = isNext ? _rest[token.Length..].TrimStart() : _rest;
        return isNext;
    }

    private ArgumentException Expected(string wanted) =>
        new(
            $"The constraint '{text}' needs {wanted} {(_rest.Length > 0 ? $"at '{_rest}'" : "at its end")}. "
                + $"Write it like 'a+2*b<=6'. The features are {Wording.List(features.Select(feature => feature.Name))}."
        );
}
