using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>A kernel as { "kind": "gaussian", "scale": 0.5 }. The scale may be a list, and any key may be left out.</summary>
internal sealed class KernelConverter : JsonConverter<KernelOptions>
{
    public override KernelOptions Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        Written kernel = JsonSerializer.Deserialize<Written>(ref reader, options)!;
        return new KernelOptions(
            kernel.Kind,
            kernel.Scale switch
            {
                null => [],
                JsonArray list => list.Deserialize<double[]>(options)!,
                var number => [number.Deserialize<double>(options)],
            }
        )
        {
            Bend = kernel.Bend,
            Period = kernel.Period,
            InputMap = kernel.InputMap,
        };
    }

    public override void Write(Utf8JsonWriter writer, KernelOptions value, JsonSerializerOptions options)
    {
        JsonNode? scale = value.Scale is [var only] ? only : JsonSerializer.SerializeToNode(value.Scale, options);
        JsonSerializer.Serialize(writer, new Written(value.Kind, scale, value.Bend, value.Period, value.InputMap), options);
    }

    private sealed record Written(
        KernelKind? Kind = null,
        JsonNode? Scale = null,
        IReadOnlyList<double>? Bend = null,
        double? Period = null,
        InputMapOptions? InputMap = null
    );
}
