using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>A curve model and the steps before it, as train or a user's own code saved them.</summary>
internal sealed class FittedPipeline
{
    private readonly ITransformer[] _preparation;
    private readonly DataViewSchema? _input;
    private readonly CurveTransformer? _curves;

    // What a file calls the outputs, if the model names them.
    private readonly string[] _outputs = [];

    public FittedPipeline(ITransformer model, DataViewSchema? input)
    {
        ITransformer[] steps = model.Steps();
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer or MultiOutputTransformer);
        _preparation =
            last >= 0 ? steps[..last] : throw new InvalidDataException("It is an ML.NET model, but not one that predicts curves.");
        _input = input;
        _curves = steps[last] as CurveTransformer;
        Channels = [this];
        if (steps[last] is not MultiOutputTransformer several)
            return;

        _outputs = [.. several.Channels.Select(channel => channel.Name)];
        if (several.Channels is [var only])
            _curves = only.Transformer;
        else
            (Several, Channels) = (several, [.. several.Channels.Select(channel => new FittedPipeline(this, channel))]);
    }

    private FittedPipeline(FittedPipeline whole, CurveChannel channel)
    {
        (_preparation, _input, _curves) = (whole._preparation, whole._input?.SelectChannel(channel.Name), channel.Transformer);
        (Name, IsScalar, Channels) = (channel.Name, channel.IsScalar, [this]);
    }

    /// <summary>The model, if it has one output.</summary>
    public CurveTransformer Curves =>
        _curves ?? throw new NotSupportedException($"this takes a model of one output, but the model has {string.Join(", ", _outputs)}.");

    /// <summary>The model, if it has several outputs.</summary>
    public MultiOutputTransformer? Several { get; }

    /// <summary>A pipeline of one output for each output. It takes the data that its <see cref="Select"/> gives.</summary>
    public IReadOnlyList<FittedPipeline> Channels { get; }

    /// <summary>Null unless this is one output of several.</summary>
    public string? Name { get; }

    public bool IsScalar { get; }

    /// <summary>The schema of the training data, which says how its file was read. It is empty if none was saved.</summary>
    public DataViewSchema TrainingSchema => _input ?? new DataViewSchema.Builder().ToSchema();

    /// <summary>Gives charts the axes of the training file.</summary>
    public CurveViewOptions View => new() { TrainingSchema = _input };

    public ITransformer Chain(ITransformer curves) => new TransformerChain<ITransformer>([.. _preparation, curves]);

    /// <summary>The whole chain, with any number of outputs.</summary>
    public ITransformer Whole => At(_ => null);

    /// <summary>The whole chain, with each output on the points that are given for it, if any are.</summary>
    public ITransformer At(Func<FittedPipeline, double[]?> pointsOf) =>
        Chain(Several is not null ? SeveralAt(pointsOf) : pointsOf(this) is { } points ? Curves.At(points) : Curves);

    /// <summary>For a file of measured or wanted curves, which may lack any feature or output.</summary>
    public CurveFileOptions ForMeasurements() => new() { TrainingSchema = TrainingSchema, Outputs = _outputs };

    public IDataView Select(IDataView data) => Name is null ? data : data.SelectChannel(Name);

    /// <summary>A message, with the output that it is about if there are several.</summary>
    public string About(string message) => Name is null ? message : MultiOutputTransformer.About(Name, message);

    public string[] FormulaColumns =>
        [.. _preparation.OfType<KernelMeanDescriptorTransformer>().Select(step => step.InputColumnName).Distinct()];

    public string Summary
    {
        get
        {
            if (Several is not null)
                return $"{Channels.Count} outputs";
            CurveModel model = Curves.Model;
            string rank = model.InducingCount is { } count ? $", low-rank with {count} inducing inputs" : "";
            string error = model.HeldOutRmse is { } rmse ? $", held-out RMSE {rmse:G4}" : "";
            string baseline = model.MeanCurveRmse is { } mean ? $" (the mean curve's is {mean:G4})" : "";
            return $"{Method.Of(model.Kind).Name}{rank}{error}{baseline}";
        }
    }

    public static FittedPipeline Load(MLContext ml, string path)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
            throw new UsageException($"MODEL.zip must name a file, not '{path}'.");
        using FileStream file = File.OpenRead(path);
        OpenSsl.Require();
        try
        {
            return new FittedPipeline(ml.Model.LoadChecked(file, out DataViewSchema? input), input);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InvalidDataException($"{path} cannot be used as a model. {error.GetBaseException().Message}");
        }
    }

    /// <summary>A feature without a name is counted as in the library's messages.</summary>
    public static string FeatureName(IReadOnlyList<string> names, int slot) =>
        names.ElementAtOrDefault(slot) ?? $"feature {slot} (counted from 0)";

    public void SayAutomaticLimits(Invocation run)
    {
        void Say(string side, string setting, Func<CurveModel, double?> limitOf)
        {
            foreach (var alike in Channels.GroupBy(channel => limitOf(channel.Curves.Model)).Where(alike => alike.Key is not null))
            {
                string of = Several is null ? "" : $" of {ColumnChecks.List(alike.Select(channel => channel.Name!))}";
                run.Terminal.Say(
                    $"Predictions{of} are cut at {alike.Key:G6}, as no training value is {side} it. "
                        + $"To lift that limit, train with {setting} in --options."
                );
            }
        }

        Say("below", "\"minimumValue\": \"-Infinity\"", model => model.Hyperparameters.MinimumValue is null ? model.MinimumValue : null);
        Say("above", "\"maximumValue\": \"Infinity\"", model => model.Hyperparameters.MaximumValue is null ? model.MaximumValue : null);
    }

    /// <summary>Reads DATA with the columns that the model needs, found by name where the model has names.</summary>
    public IDataView Read(Invocation run, ReaderFlags reader, string? deviations = null)
    {
        IReadOnlyList<string> trained = Channels[0].Curves.FeatureNames;
        IReadOnlyList<string>? names = _preparation.Length == 0 && trained.Count > 0 ? trained : _input?.SlotNames("Features");
        if (names is null && FormulaColumns.Length > 0 && _input?.GetColumnOrNull("Features") is null)
            names = [];
        if (names is null)
            run.Terminal.Warn("The model's features have no names, so they are taken in the order of the columns.");
        return reader.Load(
            run,
            new CurveFileOptions
            {
                FeatureNames = names,
                TextColumns = FormulaColumns,
                TrainingSchema = TrainingSchema,
                Outputs = _outputs,
                StandardDeviations = deviations,
                IncludePositions = true,
            }
        );
    }

    /// <summary>The model at DATA's own grid, where it has one. A long file's points travel with its rows.</summary>
    public CurveTransformer AtGridOf(IDataView data) => GridOf(data) is { } grid ? Curves.At(grid) : Curves;

    /// <summary>As <see cref="AtGridOf"/>, for any number of outputs.</summary>
    public ITransformer AtGridsOf(IDataView data) =>
        Several is null ? AtGridOf(data) : SeveralAt(channel => channel.GridOf(channel.Select(data)));

    /// <summary>The model of several outputs, with each on the points that are given for it, if any are.</summary>
    public MultiOutputTransformer SeveralAt(Func<FittedPipeline, double[]?> pointsOf) =>
        Channels.Aggregate(Several!, (model, channel) => pointsOf(channel) is { } points ? model.At(channel.Name!, points) : model);

    public IDataView Transform(MLContext ml, IDataView data, ITransformer curves)
    {
        // Models saved by other code often take and give Single.
        if (
            _preparation.Length > 0
            && _input?.GetColumnOrNull("Features")?.Type is VectorDataViewType { ItemType: var item }
            && item == NumberDataViewType.Single
        )
            data = Convert(ml, data, ["Features"], DataKind.Single);
        IDataView scored = curves.Transform(_preparation.Transform(data));
        return scored.Has(Several is null ? "Score" : ChannelColumns.Of(_outputs[0], "Score"))
            ? scored
            : throw new InvalidDataException(
                "the model's output is not named Score, so the tool cannot find it. Train it with the default column names."
            );
    }

    /// <summary>As <see cref="Transform"/>, with every output in Double.</summary>
    public IDataView Score(MLContext ml, IDataView data, ITransformer curves)
    {
        IDataView scored = Transform(ml, data, curves);
        string[] singles =
        [
            .. scored
                .Schema.Skip(data.Schema.Count)
                .Where(column =>
                    !column.IsHidden
                    && column.Name != "Features"
                    && column.Type is VectorDataViewType { ItemType: var type }
                    && type == NumberDataViewType.Single
                )
                .Select(column => column.Name),
        ];
        return singles.Length == 0 ? scored : Convert(ml, scored, singles, DataKind.Double);
    }

    private double[]? GridOf(IDataView data)
    {
        if (IsScalar || data.Schema.GetColumnOrNull("Label") is not { } label || Grid.Of(label) is not { } grid)
            return null;
        int wanted = Curves.Model.PointDimension;
        return grid.Dimension == wanted
            ? [.. grid.Points]
            : throw new FormatException(
                About($"the data's points, such as {grid.Name(0)}, have dimension {grid.Dimension}, but the model's have {wanted}.")
            );
    }

    private static IDataView Convert(MLContext ml, IDataView data, string[] columns, DataKind kind) =>
        ml.Transforms.Conversion.ConvertType([.. columns.Select(name => new InputOutputColumnPair(name))], kind).Fit(data).Transform(data);
}
