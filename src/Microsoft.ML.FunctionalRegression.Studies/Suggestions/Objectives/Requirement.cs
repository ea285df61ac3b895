using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>The bounds that one quantity must keep. Either may be infinite.</summary>
internal sealed partial record Requirement(string Text, Quantity Quantity, double Low, double High)
{
    /// <summary>Reads <c>peak&gt;=2</c> and <c>518&lt;=peakAt&lt;=522</c>, and joins those of one quantity.</summary>
    public static List<Requirement> Parse(IEnumerable<string> texts, Channel[] channels)
    {
        List<Requirement> all = [];
        foreach (Requirement next in texts.SelectMany(text => Bounds(text, channels)))
        {
            int place = all.FindIndex(other => other.Quantity.IsSameAs(next.Quantity));
            if (place < 0)
            {
                all.Add(next);
                continue;
            }

            string text = all[place].Text == next.Text ? next.Text : $"{all[place].Text}, {next.Text}";
            all[place] = new(text, next.Quantity, Math.Max(all[place].Low, next.Low), Math.Min(all[place].High, next.High));
            if (all[place].Low >= all[place].High)
                throw new ArgumentException($"The requirements '{text}' leave no room for '{next.Quantity.Text}'.");
        }

        return all;
    }

    private static IEnumerable<Requirement> Bounds(string text, Channel[] channels)
    {
        string[] parts = Comparison().Split(text ?? "");
        for (int i = 0; i == 0 || i + 2 < parts.Length; i += 2)
        {
            (double? left, double? right) = parts.Length > 1 ? (Wording.Parse(parts[i]), Wording.Parse(parts[i + 2])) : default;
            if (left.HasValue == right.HasValue)
                throw new ArgumentException($"The requirement '{text}' must compare a quantity with a number, like 'peak>=2'.");
            var quantity = Quantity.Parse(parts[left is null ? i : i + 2], channels);
            double bound = left ?? right!.Value;
            yield return (parts[i + 1] == ">") == (left is null)
                ? new(text!, quantity, bound, double.PositiveInfinity)
                : new(text!, quantity, double.NegativeInfinity, bound);
        }
    }

    [GeneratedRegex("([<>])=?")]
    private static partial Regex Comparison();
}
