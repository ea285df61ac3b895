using System.CommandLine;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Cli.Modelling;
using Microsoft.ML.FunctionalRegression.Cli.Output;

namespace Microsoft.ML.FunctionalRegression.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private const string Features = "Features";

    private readonly Argument<string> _model;
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "MODEL.onnx",
        Description = "Where to write the graph.",
        Required = true,
    };
    private readonly PointRanges _points = new();

    public ExportCommand()
        : base("export", "Write a model as an ONNX graph from features to the mean, variance and band.")
    {
        _model = AddModelArgument();
        Add(_output);
        _points.AddTo(this);
    }

    public override void Execute(Invocation run)
    {
        OutputFile output = run.Output(_output, run.Get(_model))!;
        var pipeline = FittedPipeline.Load(run.ML, run.Get(_model));
        if (pipeline.FormulaColumns is [string column, ..])
            throw new NotSupportedException(
                $"the model reads chemical formulas from '{column}', which ONNX cannot parse. Use predict, or train on numeric features."
            );

        (ITransformer curves, string extent) = pipeline.Several is null ? OfOne(run, pipeline) : OfSeveral(run, pipeline);

        NoRows input = FeaturesAlone(pipeline);
        ITransformer chain = pipeline.Chain(curves);
        string[] outputs = OutputsOf(chain, curves, input.Schema);
        output.Write(stream => run.ML.Model.ConvertToOnnx(chain, input, stream, outputs));

        DataViewSchema.Column features = input.Schema[Features];
        string order = input.Schema.SlotNames(Features) is { } names ? $": {string.Join(", ", names)}" : "";
        pipeline.SayAutomaticLimits(run);
        run.Terminal.Say($"Wrote {output.Name}.");
        run.Terminal.Say($"Input: {Features}, {features.Type}{order}.");
        run.Terminal.Say($"Outputs {extent}: {string.Join(", ", outputs.Select(name => $"{name}.output"))}.");
    }

    private (ITransformer Model, string Extent) OfOne(Invocation run, FittedPipeline pipeline)
    {
        CurveTransformer curves = _points.Read(run, pipeline, pipeline) is { } points ? pipeline.Curves.At(points) : pipeline.Curves;
        return (curves.WithSampleCount(0).WithoutSlotNames(), $"at {curves.Model.PointCount} points");
    }

    private (ITransformer Model, string Extent) OfSeveral(Invocation run, FittedPipeline pipeline)
    {
        MultiOutputTransformer model = pipeline.SeveralAt(channel => _points.Read(run, pipeline, channel));
        string counts = string.Join(", ", model.Channels.Select(channel => channel.Model.PointCount));
        return (model.WithSampleCount(0).WithoutSlotNames(), $"at {counts} points");
    }

    // Every column of the exporter's data becomes an input of the graph, so it gets no other.
    private static NoRows FeaturesAlone(FittedPipeline pipeline)
    {
        DataViewSchema.Column? saved = pipeline.TrainingSchema.GetColumnOrNull(Features);
        var builder = new DataViewSchema.Builder();
        if (saved is { Type: not VectorDataViewType { IsKnownSize: false } } column)
        {
            builder.AddColumns([column]);
        }
        else
        {
            PrimitiveDataViewType item = (saved?.Type as VectorDataViewType)?.ItemType ?? NumberDataViewType.Double;
            builder.AddColumn(Features, new VectorDataViewType(item, pipeline.Channels[0].Curves.Model.FeatureCount));
        }

        return new NoRows(builder.ToSchema());
    }

    private static string[] OutputsOf(ITransformer chain, ITransformer curves, DataViewSchema input)
    {
        DataViewSchema scored;
        try
        {
            scored = chain.GetOutputSchema(input);
        }
        catch (ArgumentException error)
        {
            throw new NotSupportedException(
                $"the model reads more than a {Features} column, so export it from C# with ConvertToOnnx. {error.Message}"
            );
        }

        // The model's own columns come last.
        int count = curves.GetOutputSchema(scored).Count - scored.Count;
        return [.. scored.TakeLast(count).Select(column => column.Name)];
    }

    /// <summary>The exporter asks for data, and reads only its schema.</summary>
    private sealed record NoRows(DataViewSchema Schema) : IDataView
    {
        public bool CanShuffle => false;

        public long? GetRowCount() => 0;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
            throw new InvalidOperationException("An export reads no rows.");

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
            [GetRowCursor(columnsNeeded, rand)];
    }
}
