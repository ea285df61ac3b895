using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>The JSON of --options and inspect: the properties of a trainer's options, in camel case, and the model's name.</summary>
internal sealed class OptionsFile
{
    private const string Channels = "channels";

    // One fit has one of each of these, whatever its outputs.
    private static readonly string[] OfWholeFit =
    [
        "sampleCount", "seed", "numberOfThreads", "groupColumnName", "exampleWeightColumnName", "noveltyColumnName",
    ];

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
            new KernelConverter(),
            new SecondsConverter(),
        },
    };

    private readonly string _path;
    private readonly JsonObject _entries;
    private readonly string? _noveltyColumn;
    private readonly JsonObject _channels;

    public OptionsFile(string path)
        : this(path, Parse(path)) { }

    private OptionsFile(string path, JsonObject entries)
    {
        (_path, _entries) = (path, entries);
        _channels = !entries.Remove(Channels, out JsonNode? channels) ? []
            : channels is JsonObject byName && byName.All(channel => channel.Value is JsonObject) ? byName
            : throw Error($"'{Channels}' must be an object with the options of each output under its name.");
        Method = TakeText("model") is { } name
            ? Method.Named(name) ?? throw Error($"'model' must be {Method.Choices}, not '{name}'.")
            : null;
        WeightColumn = TakeText("exampleWeightColumnName");
        GroupColumn = TakeText("groupColumnName");
        _noveltyColumn = TakeText("noveltyColumnName");
    }

    public Method? Method { get; }

    public string? WeightColumn { get; }

    public string? GroupColumn { get; }

    /// <summary>The options that fit this model again with no tuning.</summary>
    public static string Describe(FittedPipeline pipeline)
    {
        if (pipeline.Several is not { } several)
            return Json.ToText(Describe(pipeline.Curves.Model));
        var channels = new JsonObject();
        foreach (CurveChannel channel in several.Channels)
            channels[channel.Name] = new JsonObject(Describe(channel.Model).Where(entry => !OfWholeFit.Contains(entry.Key)).Select(Clone));
        return Json.ToText(new JsonObject { ["seed"] = several.Channels[0].Model.Seed, [Channels] = channels });
    }

    public void RequireChannelsAmong(IReadOnlyList<string> outputs)
    {
        string present = outputs.Count > 0 ? string.Join(", ", outputs) : "one output";
        if (_channels.Select(channel => channel.Key).Except(outputs).FirstOrDefault() is { } unknown)
            throw Error($"'{Channels}' has '{unknown}', but the data has {present}.");
    }

    /// <summary>The options of one output: its own, and the rest from those of all.</summary>
    public OptionsFile For(string channel)
    {
        JsonObject own = _channels[channel]?.AsObject() ?? [];
        if (OfWholeFit.Append(Channels).FirstOrDefault(own.ContainsKey) is { } key)
            throw Error($"'{key}' is of the whole fit, so it cannot be under '{channel}'.");
        KeyValuePair<string, JsonNode?>[] shared = [.. _entries, new("model", Method?.Name), new("noveltyColumnName", _noveltyColumn)];
        return new($"{_path}, for '{channel}'", new JsonObject(own.UnionBy(shared, entry => entry.Key).Select(Clone)));
    }

    private static KeyValuePair<string, JsonNode?> Clone(KeyValuePair<string, JsonNode?> entry) => new(entry.Key, entry.Value?.DeepClone());

    private static JsonObject Parse(string path)
    {
        try
        {
            var lenient = new JsonDocumentOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                AllowDuplicateProperties = false,
            };
            return JsonNode.Parse(File.ReadAllText(path), documentOptions: lenient) as JsonObject
                ?? throw new FormatException($"{path}: it must hold one JSON object, in braces.");
        }
        catch (JsonException error)
        {
            string line = error.LineNumber is { } number ? $" on line {number + 1}" : "";
            throw new FormatException($"{path}: it is not valid JSON{line}. {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static JsonObject Describe(CurveModel model)
    {
        JsonObject entries = JsonSerializer.SerializeToNode(model.Hyperparameters, Format)!.AsObject();
        foreach (string key in KeysWithoutEffect(model.Hyperparameters, [.. entries.Select(entry => entry.Key)]))
            entries.Remove(key);
        entries.Insert(0, "model", Method.Of(model.Kind).Name);
        var settings = new
        {
            model.InducingCount,
            model.Uncertainty,
            model.IncludeNoise,
            model.ConfidenceLevel,
            model.Band,
            model.NoisePriorShape,
            model.NoisePriorScale,
            model.Seed,
        };
        foreach ((string key, JsonNode? value) in JsonSerializer.SerializeToNode(settings, Format)!.AsObject())
            entries[key] = value?.DeepClone();
        return entries;
    }

    public void ApplyTo(CurveTrainerOptions options, Method method)
    {
        options.NoveltyColumnName = _noveltyColumn;
        Dictionary<string, PropertyInfo> properties = Properties(options);
        foreach ((string key, JsonNode? value) in _entries)
        {
            if (!properties.TryGetValue(key, out PropertyInfo? property))
            {
                string[] owners =
                [
                    .. Method.All.Where(other => Properties(other.CreateOptions()).ContainsKey(key)).Select(other => other.Name),
                ];
                throw Error(
                    owners.Length > 0
                        ? $"'{key}' is not an option of {method.Name}, but of {string.Join(" and ", owners)}. Remove it, or set --model."
                        : $"'{key}' is not an option. Those of {method.Name} are model, {string.Join(", ", properties.Keys)}."
                );
            }

            try
            {
                property.SetValue(options, value.Deserialize(property.PropertyType, Format));
            }
            catch (JsonException)
            {
                throw Error($"'{key}' must be {Expected(Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)}.");
            }
        }
    }

    // A model keeps the single kernel's values even where no member uses them. Printed, they would invite edits that do nothing.
    private static IEnumerable<string> KeysWithoutEffect(CurveHyperparameters hyperparameters, string[] keys)
    {
        if (hyperparameters.Members is not { } members)
            return [];
        return members.FirstOrDefault(member => member.Kind == MemberKind.SingleKernel) switch
        {
            null => keys.Except(["standardize", "members", "minimumValue", "maximumValue", "outliers"]),
            { Smoothing: not null } => ["pointKernel", "pointRidge"],
            _ => [],
        };
    }

    // The tool names the columns itself, and a token, a callback or an earlier model has no JSON.
    private static Dictionary<string, PropertyInfo> Properties(CurveTrainerOptions options) =>
        options
            .GetType()
            .GetProperties()
            .Where(property =>
                property.PropertyType != typeof(string)
                && property.Name is not (nameof(options.CancellationToken) or nameof(options.Progress) or nameof(options.StartFrom))
            )
            .ToDictionary(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name));

    private static string Expected(Type type) =>
        type switch
        {
            { IsEnum: true } =>
                $"one of {string.Join(", ", Enum.GetNames(type).Select(name => $"\"{JsonNamingPolicy.CamelCase.ConvertName(name)}\""))}",
            _ when type == typeof(bool) => "true or false",
            _ when type == typeof(int) => "a whole number",
            _ when type == typeof(double) => "a number",
            _ when type == typeof(TimeSpan) => "a number of seconds",
            _ when type == typeof(KernelOptions) =>
                $"an object with no keys but \"kind\" ({Expected(typeof(KernelKind))}), "
                    + "\"scale\" (a number, or a list with one for each dimension), \"bend\" (a list) and \"period\" (a number)",
            _ when type == typeof(IReadOnlyList<MemberHyperparameters>) => "a list of objects like those that inspect prints",
            _ when type == typeof(IReadOnlyList<double>) => "a list of numbers",
            _ => "a list with an object for each point, each with \"inputKernel\" and \"ridge\"",
        };

    private string? TakeText(string key)
    {
        JsonNode? value = _entries[key];
        _entries.Remove(key);
        return value is null ? null
            : value.GetValueKind() == JsonValueKind.String ? (string?)value
            : throw Error($"'{key}' must be text in quotes.");
    }

    private FormatException Error(string message) => new($"{_path}: {message}");
}
