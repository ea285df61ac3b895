using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>The library's messages name its options and trainers. This puts in what a user of the tool would type.</summary>
internal static partial class FlagNames
{
    private const string InOptions = " in --options";

    private static readonly Dictionary<string, string> TrainingFlags = new()
    {
        [nameof(CurveFileOptions.CategoryColumns)] = "--categories",
        [nameof(CurveFileOptions.Outputs)] = "--outputs",
        [nameof(CurveFileOptions.StandardDeviations)] = "--sd",
        [nameof(CurveFileOptions.TextColumns)] = "--formula",
        [nameof(CurveFileOptions.WeightColumn)] = "--weight",
        [nameof(CurveFileOptions.GroupColumn)] = "--group",
        [nameof(CurveTrainerOptions.ExampleWeightColumnName)] = "--weight",
        [nameof(CurveTrainerOptions.GroupColumnName)] = "--group",
    };

    private static readonly HashSet<string> OptionKeys =
    [
        .. Method.All.SelectMany(method => method.CreateOptions().GetType().GetProperties()).Select(property => property.Name),
    ];

    private static readonly HashSet<string> OptionValues =
    [
        .. Method
            .All.Select(method => method.CreateOptions().GetType())
            .Concat([typeof(KernelOptions), typeof(MemberHyperparameters)])
            .SelectMany(type => type.GetProperties())
            .Select(property => Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)
            .Where(type => type.IsEnum)
            .SelectMany(Enum.GetNames),
    ];

    public static string In(string message)
    {
        // The tool has no step that resamples, so that advice stands without it.
        message = message.Replace(" with ResampleCurves", "", StringComparison.Ordinal);

        // A word such as Linear or Gaussian is a value only in a sentence that names an option.
        bool NamesOption(string sentence) =>
            Name().Matches(sentence).Any(match => Translate(match)?.EndsWith(InOptions, StringComparison.Ordinal) == true);
        bool IsValue(Match match) =>
            match.Groups["inside"].Success
            && OptionValues.Contains(match.Value)
            && NamesOption(message[..match.Index].Split(". ")[^1] + message[match.Index..].Split(". ")[0]);

        return Name().Replace(
            message,
            match => IsValue(match) ? $"\"{JsonNamingPolicy.CamelCase.ConvertName(match.Value)}\"" : Translate(match) ?? match.Value
        );
    }

    private static string? Translate(Match match)
    {
        string name = match.Groups["name"].Value;
        if (TrainingFlags.TryGetValue(name, out string? flag))
            return flag;
        if (match.Groups["reader"].Success)
            return ReaderFlags.FlagOf(name);
        if (Method.All.FirstOrDefault(method => method.Kind.ToString() == name) is { } named)
            return $"--model {named.Name}";

        // At the start of a sentence, Points or Ridge is only a word.
        bool isCode = match.Groups["inside"].Success || match.Groups["must"].Success || name.Count(char.IsUpper) > 1;
        if (!isCode || !OptionKeys.Contains(name))
            return null;
        IEnumerable<string> path = (name + match.Groups["member"].Value).Split('.').Select(JsonNamingPolicy.CamelCase.ConvertName);
        return $"{string.Join('.', path)}{InOptions}";
    }

    // What is in quotes, or is part of a path, is the user's own text.
    [GeneratedRegex(
        """
            (?<!\w)'[^']*'
            | (?<![^ (])(?<inside>(?<=[a-z,][ ])(?<!'s[ ]))?((?<reader>CurveFileOptions\.)|options\.)?
              (?<name>[A-Z][A-Za-z]+)(?<member>(\[[0-9]+\])?(\.[A-Z][A-Za-z]+)*)(?=[.,;:)]?([ ]|$))(?<must>(?=[ ]must[ ]))?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Name();
}
