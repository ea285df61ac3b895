using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>A time as a number of seconds, or as "hh:mm:ss".</summary>
internal sealed class SecondsConverter : JsonConverter<TimeSpan>
{
    public override TimeSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType switch
        {
            JsonTokenType.Number when reader.TryGetDouble(out double seconds) && Math.Abs(seconds) < int.MaxValue => TimeSpan.FromSeconds(
                seconds
            ),
            JsonTokenType.String
                when TimeSpan.TryParseExact(reader.GetString(), @"hh\:mm\:ss", CultureInfo.InvariantCulture, out TimeSpan time) => time,
            _ => throw new JsonException(),
        };

    public override void Write(Utf8JsonWriter writer, TimeSpan value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value.TotalSeconds);
}
