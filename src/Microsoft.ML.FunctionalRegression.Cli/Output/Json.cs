using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

internal static class Json
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static string ToText(JsonNode node) => node.ToJsonString(Indented);
}
