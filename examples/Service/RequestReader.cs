using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression;

namespace Service;

/// <summary>Checks a JSON request against one model's inputs. Each refusal is a <see cref="FormatException"/> that says why.</summary>
internal sealed class RequestReader(ModelInputs inputs, CurveModel curves, CurveAxis[] axes, CurveChannel? channel)
{
    private const string PointsField = "points";
    private const int MostPoints = 10_000;

    public bool TakesPoints => inputs.TakesPoints;

    /// <summary>Refuses points for an output that is not one of these curves.</summary>
    public static void RequirePointsAmong(JsonElement request, string[] curves)
    {
        if (!Fields(request).TryGetValue(PointsField, out JsonElement points) || points.ValueKind != JsonValueKind.Object)
            return;
        IEnumerable<string> named = points.EnumerateObject().Select(field => field.Name);
        if (named.Except(curves, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } name)
            throw new FormatException($"'{PointsField}' has '{name}', but the model's curves are {string.Join(", ", curves)}.");
    }

    public InputDescription[] Describe() =>
        [
            .. inputs.Required.Select(column => new InputDescription(
                column.Name,
                column.Type switch
                {
                    TextDataViewType => "text",
                    VectorDataViewType => "numbers",
                    _ => "number",
                },
                Length(column),
                SlotNames(column)
            )),
        ];

    public (RequestRow Row, double[] Points) Read(JsonElement request)
    {
        Dictionary<string, JsonElement> fields = Fields(request);
        double[][] numbers = [.. inputs.Schema.Select(_ => Array.Empty<double>())];
        string[] texts = [.. inputs.Schema.Select(_ => "")];
        foreach (DataViewSchema.Column column in inputs.Required)
        {
            if (!fields.Remove(column.Name, out JsonElement value))
                throw new FormatException($"The request lacks '{column.Name}'. GET /model lists the inputs.");

            if (column.Type is TextDataViewType)
                texts[column.Index] =
                    value.ValueKind == JsonValueKind.String
                        ? value.GetString()!
                        : throw new FormatException($"'{column.Name}' must be text.");
            else
                numbers[column.Index] =
                    column.Type is VectorDataViewType ? Numbers(value, column.Name, Length(column)) : [Number(value, column.Name)];
        }

        double[] points = numbers[^1] = fields.Remove(PointsField, out JsonElement asked) ? OwnPoints(asked) : [.. curves.Points];
        if (fields.Count > 0)
            throw new FormatException($"The model has no input '{fields.Keys.First()}'. GET /model lists the inputs.");

        int[] starts = new int[numbers.Length + 1];
        for (int i = 0; i < numbers.Length; i++)
            starts[i + 1] = starts[i] + numbers[i].Length;
        return (
            new RequestRow
            {
                Numbers = [.. numbers.SelectMany(values => values)],
                Starts = starts,
                Texts = texts,
            },
            points
        );
    }

    private static Dictionary<string, JsonElement> Fields(JsonElement request)
    {
        if (request.ValueKind != JsonValueKind.Object)
            throw new FormatException("The body must be a JSON object with a field for each input. GET /model lists them.");

        Dictionary<string, JsonElement> fields = new(StringComparer.OrdinalIgnoreCase);
        foreach (JsonProperty field in request.EnumerateObject())
        {
            if (!fields.TryAdd(field.Name, field.Value))
                throw new FormatException($"The request has '{field.Name}' twice.");
        }

        return fields;
    }

    private static int? Length(DataViewSchema.Column column) =>
        column.Type is VectorDataViewType { IsKnownSize: true } vector ? vector.Size : null;

    private static string[]? SlotNames(DataViewSchema.Column column)
    {
        if (!column.HasSlotNames())
            return null;
        VBuffer<ReadOnlyMemory<char>> slots = default;
        column.GetSlotNames(ref slots);
        return [.. slots.DenseValues().Select(slot => slot.ToString())];
    }

    private static double Number(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw new FormatException($"'{name}' must be a finite number.");

    private static double[] Numbers(JsonElement value, string name, int? length)
    {
        if (value.ValueKind != JsonValueKind.Array)
            throw new FormatException($"'{name}' must be an array of numbers.");
        if (length is not null && value.GetArrayLength() != length)
            throw new FormatException($"'{name}' must have {length} numbers, not {value.GetArrayLength()}.");
        return [.. value.EnumerateArray().Select((item, index) => Number(item, $"{name}[{index}]"))];
    }

    private double Coordinate(JsonElement value, int index)
    {
        CurveAxis axis = axes[index % axes.Length];
        if (!axis.IsTime || value.ValueKind != JsonValueKind.String)
            return Number(value, $"{PointsField}[{index}]");
        return axis.TryParse(value.GetString(), out double time)
            ? time
            : throw new FormatException(
                $"'{PointsField}[{index}]' must be a time such as {axis.Format(curves.Points[index % axes.Length])}."
            );
    }

    /// <summary>With several outputs, a list is for every curve, and an object has a list for some of them.</summary>
    private double[] OwnPoints(JsonElement value) =>
        channel is { IsScalar: true } ? [.. curves.Points]
        : channel is null || value.ValueKind != JsonValueKind.Object ? Points(value)
        : Fields(value).TryGetValue(channel.Name, out JsonElement own) ? Points(own)
        : [.. curves.Points];

    private double[] Points(JsonElement value)
    {
        if (!TakesPoints)
            throw new FormatException($"This model is fixed to its own grid, so it takes no '{PointsField}'.");

        if (value.ValueKind != JsonValueKind.Array)
            throw new FormatException($"'{PointsField}' must be an array of numbers.");
        double[] points = [.. value.EnumerateArray().Select(Coordinate)];
        int dimension = curves.PointDimension;
        return points.Length > 0 && points.Length % dimension == 0 && points.Length / dimension <= MostPoints
            ? points
            : throw new FormatException(
                $"'{PointsField}' must hold from 1 to {MostPoints} points of {dimension} number(s) each, but has {points.Length} numbers."
            );
    }
}
