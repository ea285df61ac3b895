using Microsoft.ML.FunctionalRegression.Channels;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>One output of a <see cref="MultiOutputTransformer"/>.</summary>
public sealed class CurveChannel
{
    // The points column that it shares with other outputs, for data that has none of its own.
    private readonly string? _sharedPoints;
    private readonly ErrorCoupling? _coupling;

    internal CurveChannel(string name, bool isScalar, CurveTransformer transformer, string? sharedPoints, ErrorCoupling? coupling)
    {
        Name = name;
        IsScalar = isScalar;
        Transformer = new CurveTransformer(transformer.Model, transformer.Columns with { Sampler = Sample });
        _sharedPoints = sharedPoints;
        _coupling = coupling;
    }

    /// <summary>The name of its label column.</summary>
    public string Name { get; }

    /// <summary>Whether it is one number a run. Its model then has the one point 0.</summary>
    public bool IsScalar { get; }

    /// <summary>
    /// This output alone, as a model with the usual column names, for the data that <c>SelectChannel</c> gives. Its samples go with the
    /// other outputs', unless it is saved without them.
    /// </summary>
    public CurveTransformer Transformer { get; }

    /// <summary>What it learned, and prediction without an <see cref="IDataView"/>.</summary>
    public CurveModel Model => Transformer.Model;

    internal static CurveChannel Read(ModelReader reader) =>
        reader.ReadSection("channel", () =>
        {
            (string name, bool isScalar, string? points) =
                (reader.ReadString(), reader.ReadBoolean(), reader.ReadOptional(reader.ReadString));
            CurveModel model = CurveModel.Read(reader);
            ScoringColumns columns = reader.ReadSection("columns", () => ScoringColumns.Read(reader, model));
            reader.Require(!string.IsNullOrWhiteSpace(name), "an output has no name");
            reader.Require(!isScalar || (model.PointCount == 1 && columns.Points is null), "a scalar output has points");
            ErrorCoupling? coupling = reader.ReadOptionalSection("coupling", () => ErrorCoupling.Read(reader, model.PointDimension));
            return new CurveChannel(name, isScalar, new CurveTransformer(model, columns), points, coupling);
        });

    internal void Write(ModelWriter writer) =>
        writer.WriteSection("channel", () =>
        {
            writer.Write(Name);
            writer.Write(IsScalar);
            writer.WriteOptional(_sharedPoints, writer.Write);
            Model.Write(writer);
            writer.WriteSection("columns", () => Transformer.Columns.Write(writer));
            if (_coupling is not null)
                writer.WriteSection("coupling", () => _coupling.Write(writer));
        });

    internal CurveChannel With(CurveTransformer transformer) => new(Name, IsScalar, transformer, _sharedPoints, _coupling);

    /// <summary>What it reads and writes in data of this schema.</summary>
    internal ScoringColumns ColumnsFor(DataViewSchema schema)
    {
        ScoringColumns columns = Transformer.Columns;
        string own = ChannelColumns.Of(Name, ColumnNames.Points);
        string? points =
            columns.Points is null ? null
            : schema.GetColumnOrNull(own) is not null ? own
            : _sharedPoints;
        return columns.For(Name, IsScalar) with { Points = points };
    }

    /// <summary>A <see cref="Sampler"/>. All outputs have one seed, so they draw the same runs for the same features.</summary>
    internal void Sample(ScoringBlock block, int row, ReadOnlySpan<double> features, int count, Span<double> samples)
    {
        if (block.Points[row] is not { } points)
            return;
        ulong ofRun = VectorComparer.Hash(features, (ulong)Model.Seed);
        var draws = new JointDraws(block.Distribution(row), Model.IncludeNoise, _coupling, points.Points);
        draws.Sample(ofRun, VectorComparer.Hash([.. Name.Select(letter => (double)letter)], ofRun), count, samples);
    }
}
