using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.FunctionalRegression;

namespace Service;

/// <summary>One version of the model, of one output or of several.</summary>
internal sealed class ServedModel
{
    private readonly ServedOutput[] _outputs;

    private ServedModel(byte[] zip)
    {
        Version = Convert.ToHexStringLower(SHA256.HashData(zip))[..12];
        ITransformer[] steps = [.. Steps(new MLContext().Model.LoadChecked(new MemoryStream(zip), out DataViewSchema? saved))];
        DataViewSchema schema = saved ?? throw new InvalidDataException("It was saved without its input schema.");
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer or MultiOutputTransformer);
        ServedOutput Alone(CurveChannel one) => new([.. steps[..last], one.Transformer], schema.SelectChannel(one.Name), one);

        _outputs = steps.ElementAtOrDefault(last) is MultiOutputTransformer several
            ? [.. several.Channels.Select(Alone)]
            : [new ServedOutput(steps, schema, channel: null)];
    }

    /// <summary>The start of the file's SHA-256.</summary>
    public string Version { get; }

    private bool HasChannels => _outputs[0].Channel is not null;

    /// <exception cref="InvalidDataException">The bytes are not a model that can be served.</exception>
    public static ServedModel Load(byte[] zip)
    {
        try
        {
            return new ServedModel(zip);
        }
        catch (Exception error)
        {
            // A damaged .zip makes ML.NET throw many kinds of exception, and none of them may stop the service.
            throw new InvalidDataException($"The model file cannot be served: {error.GetBaseException().Message}", error);
        }
    }

    public ModelDescription Describe()
    {
        ModelDescription first = _outputs[0].Describe(Version);
        return HasChannels
            ? new ModelDescription(Version, Trainer: null, first.Inputs, TakesPoints: null, PointDimension: null, Points: null, null)
            {
                Channels = ByName(output => output.Describe(version: null) with { Inputs = null }),
            }
            : first;
    }

    /// <summary>A <see cref="CurveAnswer"/>, or for several outputs a <see cref="ChannelsAnswer"/>.</summary>
    public object Predict(JsonElement request)
    {
        if (!HasChannels)
            return _outputs[0].Predict(request, Version);

        RequestReader.RequirePointsAmong(
            request,
            [.. _outputs.Select(output => output.Channel!).Where(one => !one.IsScalar).Select(one => one.Name)]
        );
        object Answer(ServedOutput output) =>
            output.Predict(request, version: null) is var curve && output.Channel!.IsScalar
                ? new ScalarAnswer(curve.Mean[0], curve.Variance[0], curve.Lower[0], curve.Upper[0], curve.Novelty)
                : curve;

        return new ChannelsAnswer(Version, ByName(Answer));
    }

    private static IEnumerable<ITransformer> Steps(ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Steps) : [model];

    private OrderedDictionary<string, T> ByName<T>(Func<ServedOutput, T> valueOf) =>
        new(_outputs.Select(output => KeyValuePair.Create(output.Channel!.Name, valueOf(output))));
}
