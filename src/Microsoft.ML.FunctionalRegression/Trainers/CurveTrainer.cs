using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Training;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;
using Microsoft.ML.Runtime;
using static Microsoft.ML.FunctionalRegression.Trainers.OptionChecks;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>An estimator that learns to predict a whole curve from a row's features.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Column</term><description>Meaning</description></listheader>
/// <item><term>Features (in)</term><description>A numeric vector or scalar, sized or not, dense or sparse.</description></item>
/// <item><term>Label (in, to fit)</term><description>The curve. NaN is "not measured".</description></item>
/// <item><term>Points (in, optional)</term><description>Where this row's curve is measured or wanted.</description></item>
/// <item><term>Score, Variance (out)</term><description>One value a point: Double where the label was, else Single.</description></item>
/// <item><term>LowerBound, UpperBound (out)</term><description>The band, one value a point.</description></item>
/// <item><term>Samples (out, if asked for)</term><description>Samples × points.</description></item>
/// <item><term>Novelty (out, if named)</term><description>One number: above 1, the row is beyond the training data.</description></item>
/// </list>
/// </remarks>
public abstract class CurveTrainer : IEstimator<CurveTransformer>
{
    private readonly CatalogEnvironment _environment;
    private readonly FitSettings _settings;
    private readonly string _label;
    private readonly string? _weight;
    private readonly string? _deviation;
    private readonly double[]? _points;
    private readonly int? _pointDimension;
    private readonly IProgress<FitProgress>? _progress;

    private protected CurveTrainer(CatalogEnvironment environment, CurveTrainerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _environment = environment;
        _settings = options.ToSettings(environment.Seed);
        _label = ColumnName(options.LabelColumnName, nameof(options.LabelColumnName));
        _weight = OptionalColumnName(options.ExampleWeightColumnName, nameof(options.ExampleWeightColumnName));
        _deviation = OptionalColumnName(options.StandardDeviationColumnName, nameof(options.StandardDeviationColumnName));
        _points = PointList(options.Points, nameof(options.Points));
        _pointDimension = Between(options.PointDimension, 1, Limits.PointDimension, nameof(options.PointDimension));
        _progress = options.Progress;
        GroupColumnName = OptionalColumnName(options.GroupColumnName, nameof(options.GroupColumnName));
        Columns = ScoringColumns.From(options);
    }

    internal ScoringColumns Columns { get; }

    internal string? GroupColumnName { get; }

    private bool NeedsGrid => _settings.Kind is CurveModelKind.Krfd or CurveModelKind.PointwiseKernelRidge;

    /// <summary>Learns the hyperparameters that were left unset, and fits the model.</summary>
    /// <param name="input">The training data, a row a curve.</param>
    /// <exception cref="ArgumentException">A column is missing or of the wrong type, or an option does not fit the data.</exception>
    /// <exception cref="InvalidOperationException">There are no usable rows, or a row, which the message names, is at fault.</exception>
    /// <exception cref="InsufficientMemoryException">The fit would not fit in memory.</exception>
    /// <exception cref="OperationCanceledException">The options' token was cancelled.</exception>
    public CurveTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        using IChannel channel = _environment.StartLog(GetType().Name);
        PreparedFit fit = Prepare(input, channel);
        fit = fit with { Settings = fit.Settings with { Log = new ChannelFitLog(channel, _progress) } };
        return fit.Run().WarningThrough(_environment.WarningsOf(nameof(CurveTransformer)));
    }

    /// <summary>Checks the input columns, and declares the output columns.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        inputSchema.RequireNumbers(Columns.Features, "feature");
        DataViewType itemType = VectorGetters.OutputTypeFor(inputSchema.RequireNumbers(_label, "label").ItemType);
        if (_weight is not null && inputSchema.RequireNumbers(_weight, "weight") is { Kind: not VectorKind.Scalar } weight)
            throw ColumnChecks.Mismatch(weight, "weight", "one number a row");
        if (_deviation is not null)
            inputSchema.RequireNumbers(_deviation, "standard deviation");
        if (GroupColumnName is not null)
            inputSchema.Require(GroupColumnName, "group");

        bool hasPoints =
            Columns.Points is not null && (Columns.Points != ColumnNames.Points || inputSchema.Find(Columns.Points) is not null);
        bool varies = hasPoints && inputSchema.RequireNumbers(Columns.Points!, "points").Kind == VectorKind.VariableVector;
        return inputSchema.With([
            .. Columns.CurveOutputs.Select(name =>
                Shapes.Column(
                    name,
                    varies ? VectorKind.VariableVector : VectorKind.Vector,
                    itemType,
                    hasSlotNames: !hasPoints && name != Columns.Samples
                )
            ),
            .. Columns.Novelty is { } novelty ? [Shapes.Column(novelty, VectorKind.Scalar, itemType)] : Array.Empty<SchemaShape.Column>(),
        ]);
    }

    /// <summary>Checks the data, and advises on its label unless there is no log.</summary>
    internal PreparedFit Prepare(IDataView input, IChannel? log)
    {
        _settings.Cancellation.ThrowIfCancellationRequested();
        TrainingColumns columns = FindColumns(input.Schema);
        var curves = new DataViewCurves(input, columns, _points, _pointDimension, _settings.Cancellation);
        CheckRequestedSizes(curves);
        ErrorBars? bars = columns.Deviation is null ? null : new ErrorBars(curves);
        ICurveSource source = NeedsGrid && columns.Points is { } own && bars?.AreWeighed(_settings) != true
            ? new GriddedCurves(curves, own.Name)
            : curves;
        if (log is not null)
            LabelAdvice.Give(log, input, columns.Label, hasPoints: columns.Points is not null || _points is not null);

        ScoringColumns scoring = Columns with
        {
            FeatureNames = FeatureLayout.NamesOf(columns.Features).AsReadOnly(),
            ItemType = VectorGetters.OutputTypeFor(columns.Label.ItemType()),
            HasFixedGrid = source.Grid is not null || _points is not null,
            PairsByPosition = curves.Grid is not null && !curves.IsGridFromSlotNames,
            TrainingGrid = source.Grid,
            Threads = _settings.Threads,
        };
        return new PreparedFit(source, _settings, scoring, columns.Points is null ? null : _points, bars);
    }

    private TrainingColumns FindColumns(DataViewSchema schema)
    {
        GetOutputSchema(Shapes.Of(schema));
        return new TrainingColumns(
            schema[Columns.Features],
            schema[_label],
            Find(Columns.Points),
            Find(_weight),
            Find(GroupColumnName),
            Find(_deviation)
        );

        DataViewSchema.Column? Find(string? name) => name is null ? null : schema.GetColumnOrNull(name);
    }

    /// <summary>What would otherwise be refused only after a long fit.</summary>
    private void CheckRequestedSizes(DataViewCurves curves)
    {
        if ((curves.Grid ?? _points) is not { } grid)
            return;
        if (grid.Length % curves.PointDimension != 0)
            throw Error("Points.Count", grid.Length, $"a multiple of PointDimension ({curves.PointDimension})");
        Columns.CheckSize(grid.Length / curves.PointDimension);
    }
}
