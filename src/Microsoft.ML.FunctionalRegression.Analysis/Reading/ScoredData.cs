using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Analysis.Reading;

/// <summary>Scored views, read as one run of curves.</summary>
internal sealed class ScoredData
{
    private readonly IDataView[] _views;

    public ScoredData(IEnumerable<IDataView> scored, CurveViewOptions? options)
    {
        ArgumentNullException.ThrowIfNull(scored);
        _views = [.. scored];
        Options = (options ?? new CurveViewOptions()).OrAxesOf(_views.FirstOrDefault()?.Schema);
        foreach (IDataView view in _views)
        {
            ArgumentNullException.ThrowIfNull(view, nameof(scored));
            if (view.Schema.GetColumnOrNull(Options.ScoreColumnName) is null)
            {
                throw new ArgumentOutOfRangeException(
                    nameof(scored),
                    $"Could not find score column '{Options.ScoreColumnName}'. "
                        + (
                            view.Schema.GetChannelNames() is [_, ..] outputs
                                ? $"The data has several outputs, so pass its SelectChannel of one of {ColumnChecks.List(outputs)}."
                                : "Pass the output of a model's Transform, or set ScoreColumnName."
                        )
                );
            }
        }
    }

    public CurveViewOptions Options { get; }

    /// <summary>Which of several outputs this is, or null.</summary>
    public string? Channel { get; private init; }

    /// <summary>Whether that output is one number a run.</summary>
    public bool IsScalar => Channel is not null && FirstSchema?[Options.ScoreColumnName].Type is not VectorDataViewType;

    public DataViewSchema? FirstSchema => _views.FirstOrDefault()?.Schema;

    public string[]? FeatureNames => FirstSchema?.GetColumnOrNull(Options.FeatureColumnName)?.SlotNames();

    /// <summary>The level that the model wrote on its band, or null.</summary>
    public double? ConfidenceLevel =>
        FirstSchema?.GetColumnOrNull(Options.LowerBoundColumnName)?.Annotation<double>(ColumnAnnotations.ConfidenceLevel);

    /// <summary>One for each output that was scored.</summary>
    public static ScoredData[] ByChannel(IEnumerable<IDataView> scored, CurveViewOptions? options)
    {
        ArgumentNullException.ThrowIfNull(scored);
        IDataView[] views = [.. scored];
        string score = (options ?? new()).ScoreColumnName;
        bool Has(string column) => views.Length > 0 && views.All(view => view?.Schema.GetColumnOrNull(column) is not null);
        ScoredData Of(string name) => new(views.Select(view => view.SelectChannel(name)), options?.For(name)) { Channel = name };

        IReadOnlyList<string> all = Has(score) ? [] : views.FirstOrDefault()?.Schema.GetChannelNames() ?? [];
        string[] names = [.. all.Where(name => Has(ChannelColumns.Of(name, score)))];
        return names.Length == 0 ? [new(views, options)] : [.. names.Select(Of)];
    }

    public bool Has(string columnName) => _views.Any(view => view.Schema.GetColumnOrNull(columnName) is not null);

    public bool AllHave(string columnName) => _views.All(view => view.Schema.GetColumnOrNull(columnName) is not null);

    public ScoredData RequireSamples() =>
        Has(Options.SamplesColumnName)
            ? this
            : throw new InvalidOperationException(
                $"The data has no column '{Options.SamplesColumnName}'. "
                    + "Set the trainer's SampleCount, or call WithSampleCount on the model."
            );

    /// <summary>Rows that are not wanted are stepped over, so they are never scored.</summary>
    public IEnumerable<ScoredCurve> Read(bool withSamples, Func<long, bool>? wanted = null)
    {
        long row = 0;
        foreach (IDataView view in _views)
        {
            string[] names =
            [
                Options.IdColumnName,
                Options.LabelColumnName,
                Options.PointsColumnName,
                Options.ScoreColumnName,
                Options.VarianceColumnName,
                Options.LowerBoundColumnName,
                Options.UpperBoundColumnName,
                .. withSamples ? [Options.SamplesColumnName] : Array.Empty<string>(),
            ];
            using DataViewRowCursor cursor = view.Open(names);
            Func<long, ScoredCurve> read = Reader(cursor);
            for (; cursor.MoveNext(); row++)
            {
                if (wanted?.Invoke(row) != false)
                    yield return read(row);
            }
        }
    }

    public ScoredCurve ReadRow(long row, bool withSamples = false) =>
        Read(withSamples, index => index == row).FirstOrDefault()
        ?? throw new ArgumentOutOfRangeException(nameof(row), row, "The scored data has no such row. Rows count from zero.");

    private static double[]? GridOf(DataViewSchema.Column? column) => column is { } own ? Grid.Of(own)?.Points.ToArray() : null;

    /// <summary>A trainer marks its score when its options gave the grid, so that the label's slot names do not count.</summary>
    private static bool PairsByPosition(DataViewSchema.Column score) =>
        score.Annotations.Schema.GetColumnOrNull(nameof(PairsByPosition)) is not null;

    private static bool Fits(double[] points, double[] values) =>
        points.Length > 0 && values.Length > 0 && points.Length % values.Length == 0;

    private Func<long, ScoredCurve> Reader(DataViewRow cursor)
    {
        DataViewSchema.Column? Active(string name) =>
            cursor.Schema.GetColumnOrNull(name) is { } column && cursor.IsColumnActive(column) ? column : null;
        Func<double[]> Numbers(string name) => Active(name) is { } column ? cursor.Numbers(column) : () => [];

        Func<string>? id = Active(Options.IdColumnName) is { } idColumn ? cursor.Text(idColumn) : null;
        Func<double[]> label = Numbers(Options.LabelColumnName),
            points = Numbers(Options.PointsColumnName);
        Func<double[]> score = Numbers(Options.ScoreColumnName),
            variance = Numbers(Options.VarianceColumnName);
        Func<double[]> lower = Numbers(Options.LowerBoundColumnName),
            upper = Numbers(Options.UpperBoundColumnName);
        Func<double[]> samples = Numbers(Options.SamplesColumnName);
        DataViewSchema.Column scoreColumn = cursor.Schema[Options.ScoreColumnName];
        double[]? scoreGrid = GridOf(scoreColumn),
            labelGrid = PairsByPosition(scoreColumn) ? null : GridOf(Active(Options.LabelColumnName));

        return row =>
        {
            double[] mean = score(),
                observed = label(),
                own = points();
            double[] predictedAt = scoreGrid ?? (Fits(own, mean) ? own : [.. Enumerable.Range(0, mean.Length).Select(i => (double)i)]);
            double[] observedAt = Fits(own, observed) ? own : labelGrid ?? (observed.Length == mean.Length ? predictedAt : []);
            return new ScoredCurve
            {
                Row = row,
                Id = id?.Invoke() ?? row.ToString(CultureInfo.InvariantCulture),
                Predicted = new Series(predictedAt, mean),
                Observed = Fits(observedAt, observed) ? new Series(observedAt, observed) : Series.Empty,
                Variance = variance(),
                Lower = lower(),
                Upper = upper(),
                Samples = samples(),
            };
        };
    }
}
