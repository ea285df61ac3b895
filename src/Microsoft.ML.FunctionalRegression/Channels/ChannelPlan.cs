using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.FunctionalRegression.Channels;

/// <summary>A trainer of whichever method its options are for.</summary>
internal sealed class ChannelTrainer(CatalogEnvironment environment, CurveTrainerOptions options) : CurveTrainer(environment, options);

/// <summary>How one output is to be fitted from data of some shape: its columns, its method and its options.</summary>
internal sealed class ChannelPlan
{
    private readonly bool _takesPoints;
    private readonly string? _sharedPoints;

    public ChannelPlan(CatalogEnvironment environment, SchemaShape shape, string name, CurveTrainerOptions shared, CurveTrainerOptions? own)
    {
        SchemaShape.Column label = shape.RequireNumbers(name, "label");
        Name = name;
        IsScalar = label.Kind == VectorKind.Scalar;

        CurveTrainerOptions options = Merge(shared, own);
        options.LabelColumnName = name;
        options.Points = IsScalar ? null : options.Points;
        _takesPoints = !IsScalar && options.PointsColumnName is not null;

        // Beside an output whose grid is known, a column of the default name holds some other output's points.
        bool hasGrid = label.Annotations.Find(Shapes.SlotNames) is not null || own?.Points is not null;
        string ownPoints = ChannelColumns.Of(name, ColumnNames.Points);
        bool hasOwnPoints = shape.Find(ownPoints) is not null;
        bool isAnothers = options.PointsColumnName == ColumnNames.Points && shape.Find(ColumnNames.Points) is not null;
        _sharedPoints = !_takesPoints || (isAnothers && (hasGrid || hasOwnPoints)) ? null : options.PointsColumnName;
        options.PointsColumnName = _takesPoints && hasOwnPoints ? ownPoints : _sharedPoints;
        string? bars = options.StandardDeviationColumnName ?? shared.StandardDeviationColumnName;
        options.StandardDeviationColumnName =
            bars is null ? null : (shape.Find(ChannelColumns.Of(name, bars)) ?? shape.Find(bars))?.Name ?? own?.StandardDeviationColumnName;
        HasErrorBars = options.StandardDeviationColumnName is not null;
        if (options is MultiOutputTrainer.Options automatic)
            automatic.Kind = shape.Find(options.PointsColumnName) is null ? CurveModelKind.Krfd : CurveModelKind.Krsfd;

        Trainer = new ChannelTrainer(environment, options);
        ScoringColumns columns = Trainer.Columns;
        SchemaShape declared = Trainer.GetOutputSchema(shape);
        Outputs =
        [
            .. columns.CurveOutputs.Append(columns.Novelty).Select(declared.Find).OfType<SchemaShape.Column>().Select(column =>
                Shapes.Column(
                    ChannelColumns.Of(name, column.Name),
                    IsScalar && column.Name != columns.Samples ? VectorKind.Scalar : column.Kind,
                    column.ItemType,
                    hasSlotNames: !IsScalar && column.Annotations.Count > 0
                )
            ),
        ];
    }

    public string Name { get; }

    public bool IsScalar { get; }

    public bool HasErrorBars { get; }

    public CurveTrainer Trainer { get; }

    public SchemaShape.Column[] Outputs { get; }

    /// <summary>Gives the fitted model the usual column names.</summary>
    public CurveChannel Finish(CurveTransformer fitted, ErrorCoupling? coupling)
    {
        ScoringColumns columns = fitted.Columns with { Label = ColumnNames.Label, Points = _takesPoints ? ColumnNames.Points : null };
        return new CurveChannel(Name, IsScalar, new CurveTransformer(fitted.Model, columns), _sharedPoints, coupling);
    }

    private static CurveTrainerOptions Merge(CurveTrainerOptions shared, CurveTrainerOptions? own)
    {
        CurveTrainerOptions options = (own ?? shared).Copy();
        options.FeatureColumnName = shared.FeatureColumnName;
        options.GroupColumnName = shared.GroupColumnName;
        options.ExampleWeightColumnName ??= shared.ExampleWeightColumnName;
        options.ScoreColumnName = shared.ScoreColumnName;
        options.VarianceColumnName = shared.VarianceColumnName;
        options.LowerBoundColumnName = shared.LowerBoundColumnName;
        options.UpperBoundColumnName = shared.UpperBoundColumnName;
        options.SamplesColumnName = shared.SamplesColumnName;
        options.NoveltyColumnName = shared.NoveltyColumnName;
        options.SampleCount = shared.SampleCount;
        options.Seed = shared.Seed;
        options.NumberOfThreads = shared.NumberOfThreads;
        options.CancellationToken = shared.CancellationToken;
        return options;
    }
}
