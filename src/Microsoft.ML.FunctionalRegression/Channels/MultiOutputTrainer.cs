using Microsoft.ML.FunctionalRegression.Channels;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Interop;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression;

/// <summary>An estimator that learns several outputs of the same runs: curves on grids, irregular curves and scalars.</summary>
/// <remarks>
/// Each output has a label column, and gets a model of its own. Its own points, if it has any, are in a column named like
/// <c>Drag.Points</c>. A run that lacks an output has NaN or an empty vector there. Create it with
/// <c>ml.Regression.Trainers.MultiOutput()</c>.
/// </remarks>
public sealed class MultiOutputTrainer : IEstimator<MultiOutputTransformer>
{
    private readonly CatalogEnvironment _environment;
    private readonly CurveTrainerOptions _shared;
    private readonly string[] _labels;
    private readonly Dictionary<string, CurveTrainerOptions> _own;

    internal MultiOutputTrainer(CatalogEnvironment environment, Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _environment = environment;
        _shared = options.Copy();
        _labels = [.. options.LabelColumnNames ?? []];
        _own = options.Channels.ToDictionary(entry => entry.Key, entry => (entry.Value ?? options).Copy());
        if (_labels.Any(string.IsNullOrWhiteSpace) || _labels.Distinct().Count() < _labels.Length)
            throw new ArgumentOutOfRangeException(nameof(options), "LabelColumnNames must all differ, and none may be blank.");
        foreach (CurveTrainerOptions each in _own.Values.Prepend(_shared))
            _ = new ChannelTrainer(environment, each);
    }

    internal string FeatureColumnName => _shared.FeatureColumnName;

    internal string? GroupColumnName => _shared.GroupColumnName;

    /// <summary>Fits each output, and learns from the held-out runs how their errors go together.</summary>
    /// <param name="input">The training data, a row a run.</param>
    /// <inheritdoc cref="CurveTrainer.Fit" path="/exception"/>
    public MultiOutputTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        ChannelPlan[] plans = Plan(Shapes.Of(input.Schema));
        using IChannel log = _environment.StartLog(nameof(MultiOutputTrainer));
        var model = new MultiOutputTransformer(new ChannelFitter(plans, _shared, log).Fit(input));
        return model.WarningThrough(_environment.WarningsOf(nameof(MultiOutputTransformer)));
    }

    /// <inheritdoc cref="CurveTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return inputSchema.With([.. Plan(inputSchema).SelectMany(plan => plan.Outputs)]);
    }

    private ChannelPlan[] Plan(SchemaShape shape)
    {
        static bool IsLabel(SchemaShape.Column column) => column.Annotations.Find(ColumnAnnotations.ChannelLabel) is not null;

        string[] labels = _labels.Length > 0 ? _labels : [.. shape.Where(IsLabel).Select(column => column.Name)];
        if (labels.Length == 0)
            throw ColumnChecks.Error("No label columns were named, and the data is not one of several outputs from LoadCurves. Name them.");
        if (_own.Keys.Except(labels).ToArray() is [_, ..] unknown)
            throw ColumnChecks.Error(
                $"There are options for {ColumnChecks.List(unknown)}, but the outputs are {ColumnChecks.List(labels)}."
            );
        ChannelPlan[] plans =
        [
            .. labels.Select(label => new ChannelPlan(_environment, shape, label, _shared, _own.GetValueOrDefault(label))),
        ];
        if (_shared.StandardDeviationColumnName is { } bars && !plans.Any(plan => plan.HasErrorBars))
            shape.Require(ChannelColumns.Of(labels[0], bars), "standard deviation");
        return plans;
    }

    /// <summary>
    /// The options of <see cref="MultiOutputTrainer"/>. Those of <see cref="CurveTrainerOptions"/> apply to every output. The method is
    /// KRSFD for an output with a points column, and else KRFD.
    /// </summary>
    public sealed class Options : CurveTrainerOptions
    {
        /// <summary>The outputs' label columns. With none, they are all the outputs that <c>LoadCurves</c> read.</summary>
        public IReadOnlyList<string> LabelColumnNames { get; set; } = [];

        /// <summary>
        /// Options of any trainer, in place of these, for the outputs that need their own. What describes the runs or the whole fit is
        /// still taken from here: the features, groups, output column names, sample count, seed, threads, token and progress.
        /// </summary>
        public IDictionary<string, CurveTrainerOptions> Channels { get; } = new Dictionary<string, CurveTrainerOptions>();

        internal CurveModelKind Kind { get; set; } = CurveModelKind.Krfd;

        private protected override FitSettings MethodSettings() => new() { Kind = Kind, Given = new() { Standardize = Standardize } };
    }
}
