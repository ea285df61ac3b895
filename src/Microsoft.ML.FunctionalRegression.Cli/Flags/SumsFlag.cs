using System.CommandLine;
using Microsoft.ML.FunctionalRegression.Studies;

namespace Microsoft.ML.FunctionalRegression.Cli.Flags;

/// <summary>--sum a,b,c=1.</summary>
internal sealed class SumsFlag
{
    public Option<string[]> Option { get; } =
        new("--sum") { HelpName = "a,b,c=1", Description = "Features that must add up to a constant. Repeat it for another sum." };

    public FeatureSum[] Read(Invocation run) => [.. (run.Get(Option) ?? []).Select(Parse)];

    private static FeatureSum Parse(string text) =>
        text.LastIndexOf('=') is > 0 and int sign
        && CommaList.Split([text[..sign]]) is [_, _, ..] features
        && Wording.Parse(text.AsSpan(sign + 1)) is double total
            ? new FeatureSum(total, features)
            : throw new UsageException($"--sum must be two or more features and their total, such as a,b,c=1, not '{text}'.");
}
