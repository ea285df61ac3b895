using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using static Microsoft.ML.FunctionalRegression.Trainers.OptionChecks;

namespace Microsoft.ML.FunctionalRegression.Trainers.Scoring;

/// <summary>All that a <see cref="CurveTransformer"/> holds besides its model: what it reads and what it writes.</summary>
internal sealed record ScoringColumns(
    string Features,
    string? Points,
    string Score,
    string Variance,
    string LowerBound,
    string UpperBound,
    string Samples,
    int SampleCount
)
{
    /// <summary>Null if there is no such column.</summary>
    public string? Novelty { get; private init; }

    public IReadOnlyList<string> FeatureNames { get; init; } = [];

    public NumberDataViewType ItemType { get; init; } = NumberDataViewType.Single;

    public bool HasFixedGrid { get; init; }

    public bool PairsByPosition { get; init; }

    /// <summary>The column that was fitted. It is not saved.</summary>
    public string? Label { get; init; }

    /// <summary>The points of the training labels. Null for irregular curves, and where a saved model does not tell.</summary>
    public IReadOnlyList<double>? TrainingGrid { get; init; }

    /// <summary>It is not saved.</summary>
    public bool OmitsSlotNames { get; init; }

    /// <summary>Not saved, as it describes a machine.</summary>
    public int? Threads { get; init; }

    /// <summary>The output that the columns are named after, if it is one of several. This and the next two are not saved.</summary>
    public string? Channel { get; private init; }

    /// <summary>Whether the columns hold one number a row, and not a vector.</summary>
    public bool IsScalar { get; private init; }

    /// <summary>Draws samples that go with those of other outputs. Unset, the model draws its own.</summary>
    public Sampler? Sampler { get; init; }

    /// <summary>The columns that hold curves. The novelty column follows them.</summary>
    public string[] CurveOutputs =>
        SampleCount > 0 ? [Score, Variance, LowerBound, UpperBound, Samples] : [Score, Variance, LowerBound, UpperBound];

    private bool HasDistinctOutputs => new[] { Score, Variance, LowerBound, UpperBound, Samples, Novelty }.Distinct().Count() == 6;

    public static ScoringColumns From(CurveTrainerOptions options)
    {
        var columns = new ScoringColumns(
            ColumnName(options.FeatureColumnName, nameof(options.FeatureColumnName)),
            OptionalColumnName(options.PointsColumnName, nameof(options.PointsColumnName)),
            ColumnName(options.ScoreColumnName, nameof(options.ScoreColumnName)),
            ColumnName(options.VarianceColumnName, nameof(options.VarianceColumnName)),
            ColumnName(options.LowerBoundColumnName, nameof(options.LowerBoundColumnName)),
            ColumnName(options.UpperBoundColumnName, nameof(options.UpperBoundColumnName)),
            ColumnName(options.SamplesColumnName, nameof(options.SamplesColumnName)),
            Between(options.SampleCount, 0, Limits.Samples, nameof(options.SampleCount))!.Value
        )
        {
            Label = options.LabelColumnName,
        };
        return columns.HasDistinctOutputs
            ? columns.WithNovelty(options.NoveltyColumnName, nameof(options.NoveltyColumnName))
            : throw new ArgumentOutOfRangeException(
                nameof(options),
                "ScoreColumnName, VarianceColumnName, LowerBoundColumnName, UpperBoundColumnName and SamplesColumnName must all differ."
            );
    }

    public static ScoringColumns Read(ModelReader reader, CurveModel model)
    {
        var columns = new ScoringColumns(Name(), reader.ReadOptional(Name), Name(), Name(), Name(), Name(), Name(), reader.ReadInt32())
        {
            FeatureNames = reader.ReadList(reader.ReadString).AsReadOnly(),
            ItemType = reader.ReadBoolean() ? NumberDataViewType.Double : NumberDataViewType.Single,
            HasFixedGrid = reader.ReadBoolean(),
            PairsByPosition = reader.ReadBoolean(),
            Novelty = reader.Version > 1 ? reader.ReadOptional(Name) : null,
        };
        reader.Require(columns.HasDistinctOutputs, "two output columns have one name");
        reader.Require(
            columns.SampleCount is >= 0 and <= Limits.Samples && columns.Allows(model.PointCount),
            "its sample count is out of range"
        );
        reader.Require(
            columns.FeatureNames.Count == 0 || columns.FeatureNames.Count == model.FeatureCount,
            "its feature names do not match its features"
        );
        return columns with { TrainingGrid = columns.PairsByPosition ? model.Points : GridAmongNodes(model) };

        string Name()
        {
            string name = reader.ReadString();
            reader.Require(!string.IsNullOrWhiteSpace(name), "a column has no name");
            return name;
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Features);
        writer.WriteOptional(Points, writer.Write);
        foreach (string name in new[] { Score, Variance, LowerBound, UpperBound, Samples })
            writer.Write(name);
        writer.Write(SampleCount);
        writer.WriteList(FeatureNames, writer.Write);
        writer.Write(ItemType == NumberDataViewType.Double);
        writer.Write(HasFixedGrid);
        writer.Write(PairsByPosition);
        writer.WriteOptional(Novelty, writer.Write);
    }

    public ScoringColumns WithNovelty(string? name, string parameter)
    {
        ScoringColumns columns = this with { Novelty = OptionalColumnName(name, parameter) };
        return columns.HasDistinctOutputs
            ? columns
            : throw new ArgumentOutOfRangeException(parameter, $"{parameter} must not be '{name}', which names another output.");
    }

    /// <summary>The same columns, named after one of several outputs.</summary>
    public ScoringColumns For(string channel, bool isScalar)
    {
        string Named(string column) => ChannelColumns.Of(channel, column);
        return this with
        {
            Channel = channel,
            IsScalar = isScalar,
            Score = Named(Score),
            Variance = Named(Variance),
            LowerBound = Named(LowerBound),
            UpperBound = Named(UpperBound),
            Samples = Named(Samples),
            Novelty = Novelty is null ? null : Named(Novelty),
        };
    }

    /// <summary>Whether a row of this many points is within the limits.</summary>
    public bool Allows(int pointCount) => pointCount <= Limits.PointsPerCurve && (long)SampleCount * pointCount <= Limits.SampleValues;

    public string DescribeLimits(int pointCount) =>
        $"{pointCount} points with a SampleCount of {SampleCount} are too many: "
        + $"the limits are {Limits.PointsPerCurve} points and {Limits.SampleValues} samples × points a row.";

    public void CheckSize(int pointCount)
    {
        if (!Allows(pointCount))
            throw new ArgumentOutOfRangeException(null, DescribeLimits(pointCount));
    }

    // The model's own points may have been moved by At, but one that was solved on a grid keeps that as its nodes.
    private static double[]? GridAmongNodes(CurveModel model)
    {
        Predictor predictor = model.Predictor;
        bool isOnGrid =
            model.Kind is CurveModelKind.Krfd or CurveModelKind.PointwiseKernelRidge
            || predictor.Uncertainty is SpectralPosterior or CalibratedUncertainty { Components: not null };
        return isOnGrid ? predictor.Units.Points.Undo(predictor.Mean.Main.Nodes.Points) : null;
    }
}
