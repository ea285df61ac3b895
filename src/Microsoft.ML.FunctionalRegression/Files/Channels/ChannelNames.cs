using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>How a file's words are matched to the outputs that are wanted.</summary>
internal static partial class ChannelNames
{
    /// <summary>What joins an output's name to a point or an id, with no other sign needed.</summary>
    public const char Mark = '@';

    private const string Joiners = "@_-. :=";

    /// <summary>Whether the file alone may decide that it has several outputs. It may not overrule a model, or an option for one.</summary>
    public static bool MayDiscover(CurveFileOptions options) => options is { Outputs: [], CurvePrefix: null, IsForModel: false };

    /// <summary>The output that a cell or a title stands for: itself if none are named, and null if it is none of those that are.</summary>
    public static string? Match(CurveFileOptions options, string text) =>
        options.Outputs.Count == 0 || options.Outputs.Contains(text)
            ? text
            : options.Outputs.FirstOrDefault(name => HeaderName.Same(text, name) || HeaderName.Is(text, name));

    /// <summary>Whether the titles of a file's parts are those of wanted outputs, or else of several that are not just repeats.</summary>
    public static bool AreOutputs(CurveFileOptions options, string[] titles) =>
        titles.Length > 1
        && titles.Distinct().Count() == titles.Length
        && (
            MayDiscover(options)
                ? !titles.All(title => Repeat().IsMatch(title))
                : options.Outputs.Count > 0 && titles.Any(title => Match(options, title) is not null)
        );

    /// <summary>The rest of a text that starts or ends with an output's name, as run1 in lift_run1 or run1_lift; or else null.</summary>
    public static string? Beside(string text, string name) =>
        text.Length <= name.Length + 1 ? null
        : text.StartsWith(name, StringComparison.OrdinalIgnoreCase) && Joiners.Contains(text[name.Length])
            ? text[(name.Length + 1)..].Trim()
        : text.EndsWith(name, StringComparison.OrdinalIgnoreCase) && Joiners.Contains(text[^(name.Length + 1)])
            ? text[..^(name.Length + 1)].Trim()
        : null;

    /// <summary>Of the names that a text holds, the longest, so that lift_max_run1 is not one of lift.</summary>
    public static string? In(string text, IEnumerable<string> names) =>
        names.Where(name => Beside(text, name) is not null).MaxBy(name => name.Length);

    /// <summary>The name for a curve that the file does not name, where the other outputs are scalars and just one is left.</summary>
    public static string? LeftForCurve(CurveFileOptions options, IEnumerable<FileChannel> scalars) =>
        options
            .Outputs.Except(scalars.Select(scalar => scalar.Name))
            .Where(name => options.Memory?.Channel(name)?.IsScalar != true)
            .ToArray() is [var only]
            ? only
            : null;

    [GeneratedRegex(
        @"^(rep(licate|eat)?|run|trial|day|plate|batch|set|exp(eriment)?|table|part|scan|sample)[\W_]*([0-9]+|[a-z])$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Repeat();
}
