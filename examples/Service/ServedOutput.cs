using System.Text.Json;
using Microsoft.Extensions.ML;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression;

namespace Service;

/// <summary>One output of one version of the model, with a pool of prediction engines that is its own.</summary>
/// <remarks>
/// A single pool with <c>FromFile(watchForChanges: true)</c> will not do: in Microsoft.Extensions.ML 1.5.4, an engine
/// that is in use during a reload goes back into the new pool, and answers with the old model from then on.
/// </remarks>
internal sealed class ServedOutput
{
    private static readonly string[] Outputs =
    [
        nameof(Scores.Score),
        nameof(Scores.Variance),
        nameof(Scores.LowerBound),
        nameof(Scores.UpperBound),
        nameof(Scores.Novelty),
    ];

    private readonly CurveModel _curves;
    private readonly CurveAxis[] _axes;
    private readonly RequestReader _reader;
    private readonly PredictionEnginePool<RequestRow, Scores> _pool;

    /// <param name="steps">The whole chain, with a model of this output alone.</param>
    /// <param name="savedSchema">The schema of its training data.</param>
    /// <param name="channel">Which of several outputs it is, if there are several.</param>
    public ServedOutput(ITransformer[] steps, DataViewSchema savedSchema, CurveChannel? channel)
    {
        var ml = new MLContext();
        CurveTransformer curves = steps.OfType<CurveTransformer>().LastOrDefault()
            ?? throw new InvalidDataException("It holds no curve model.");
        steps[Array.LastIndexOf(steps, curves)] = curves.WithNoveltyColumn(nameof(Scores.Novelty));
        (_curves, Channel) = (curves.Model, channel);
        var inputs = new ModelInputs(new TransformerChain<ITransformer>(steps), savedSchema);
        _axes = [.. Enumerable.Range(0, _curves.PointDimension).Select(coordinate => CurveAxis.OfPoints(savedSchema, coordinate))];
        _reader = new RequestReader(inputs, _curves, _axes, channel);

        ITransformer toDouble = ml
            .Transforms.Conversion.ConvertType([.. Outputs.Select(name => new InputOutputColumnPair(name))], DataKind.Double)
            .Fit(ml.Data.LoadFromEnumerable<Scores>([]));
        _pool = CreatePool(new TransformerChain<ITransformer>([new RequestAdapter(inputs.Schema), .. steps, toDouble]));

        // A model that cannot be served must fail here, while the last good one is still in service.
        _pool.ReturnPredictionEngine(_pool.GetPredictionEngine());

        // The first variance rebuilds the model's factors, and no request should wait for that.
        _curves.Predict(new double[_curves.FeatureCount], new double[_curves.PointCount], new double[_curves.PointCount]);
        _curves.Novelty(new double[_curves.FeatureCount]);
    }

    public CurveChannel? Channel { get; }

    public ModelDescription Describe(string? version) =>
        new(
            version,
            _curves.Kind.ToString(),
            _reader.Describe(),
            _reader.TakesPoints,
            _curves.PointDimension,
            Channel?.IsScalar == true ? null : _curves.Points,
            _curves.ConfidenceLevel
        );

    public CurveAnswer Predict(JsonElement request, string? version)
    {
        (RequestRow row, double[] points) = _reader.Read(request);
        Scores scores = _pool.Predict(row);
        double[][] outputs = [scores.Score, scores.Variance, scores.LowerBound, scores.UpperBound, [scores.Novelty]];
        string[]? times = _axes.Any(axis => axis.IsTime) ? [.. points.Select((point, i) => _axes[i % _axes.Length].Format(point))] : null;
        return outputs.All(values => values.All(double.IsFinite))
            ? new CurveAnswer(version, points, scores.Score, scores.Variance, scores.LowerBound, scores.UpperBound, scores.Novelty, times)
            : throw new FormatException("The model has no finite prediction for these inputs: one is blank or far too large.");
    }

    private static PredictionEnginePool<RequestRow, Scores> CreatePool(ITransformer model)
    {
        var services = new ServiceCollection();
        services.AddPredictionEnginePool<RequestRow, Scores>();
        services.Configure<PredictionEnginePoolOptions<RequestRow, Scores>>(options => options.ModelLoader = new FixedLoader(model));
        return services.BuildServiceProvider().GetRequiredService<PredictionEnginePool<RequestRow, Scores>>();
    }

    private sealed class FixedLoader(ITransformer model) : ModelLoader
    {
        public override ITransformer GetModel() => model;

        public override IChangeToken GetReloadToken() => new ModelReloadToken();
    }

    private sealed class Scores
    {
        public double[] Score { get; set; } = [];

        public double[] Variance { get; set; } = [];

        public double[] LowerBound { get; set; } = [];

        public double[] UpperBound { get; set; } = [];

        public double Novelty { get; set; }
    }
}
