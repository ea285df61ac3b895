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

    public FittedPipeline(ITransformer model, DataViewSchema? input)
    {
        ITransformer[] steps = model.Steps();
        int last = Array.FindLastIndex(steps, step => step is CurveTransformer);
        Curves =
            last >= 0
                ? (CurveTransformer)steps[last]
                : throw new InvalidDataException("It is an ML.NET model, but not one that predicts curves.");
        _preparation = steps[..last];
        _input = input;
    }

    public CurveTransformer Curves { get; }

    /// <summary>The schema of the training data, which says how its file was read. It is empty if none was saved.</summary>
    public DataViewSchema TrainingSchema => _input ?? new DataViewSchema.Builder().ToSchema();

    /// <summary>Gives charts the axes of the training file.</summary>
    public CurveViewOptions View => new() { TrainingSchema = _input };

    public ITransformer Chain(CurveTransformer curves) => new TransformerChain<ITransformer>([.. _preparation, curves]);

    public string[] FormulaColumns =>
        [.. _preparation.OfType<KernelMeanDescriptorTransformer>().Select(step => step.InputColumnName).Distinct()];

    public string Summary
    {
        get
        {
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
        CurveModel model = Curves.Model;
        void Say(string side, double limit, string setting) =>
            run.Terminal.Say(
                $"Predictions are cut at {limit:G6}, as no training value is {side} it. "
                    + $"To lift that limit, train with {setting} in --options."
            );

        if (model is { MinimumValue: { } least, Hyperparameters.MinimumValue: null })
            Say("below", least, "\"minimumValue\": \"-Infinity\"");
        if (model is { MaximumValue: { } most, Hyperparameters.MaximumValue: null })
            Say("above", most, "\"maximumValue\": \"Infinity\"");
    }

    /// <summary>Reads DATA with the columns that the model needs, found by name where the model has names.</summary>
    public IDataView Read(Invocation run, ReaderFlags reader)
    {
        IReadOnlyList<string>? names =
            _preparation.Length == 0 && Curves.FeatureNames.Count > 0 ? Curves.FeatureNames : _input?.SlotNames("Features");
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
                IncludePositions = true,
            }
        );
    }

    /// <summary>The model at DATA's own grid, where it has one. A long file's points travel with its rows.</summary>
    public CurveTransformer AtGridOf(IDataView data)
    {
        if (data.Schema.GetColumnOrNull("Label") is not { } label || Grid.Of(label) is not { } grid)
            return Curves;
        int wanted = Curves.Model.PointDimension;
        return grid.Dimension == wanted
            ? Curves.At([.. grid.Points])
            : throw new FormatException(
                $"the data's points, such as {grid.Name(0)}, have dimension {grid.Dimension}, but the model's have {wanted}."
            );
    }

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
        return scored.Has("Score")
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

    private static IDataView Convert(MLContext ml, IDataView data, string[] columns, DataKind kind) =>
        ml.Transforms.Conversion.ConvertType([.. columns.Select(name => new InputOutputColumnPair(name))], kind).Fit(data).Transform(data);
}
