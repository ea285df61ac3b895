using Microsoft.ML.FunctionalRegression.Studies.Sensitivity;

namespace Microsoft.ML.FunctionalRegression.Studies;

/// <summary>Which features move the predicted curve, and where along it. Each table has a row for each feature that varies.</summary>
/// <remarks>With several outputs each table begins with <c>Channel</c>, and its vectors have no slot names.</remarks>
public sealed class CurveSensitivity
{
    private readonly QuantityEffect[] _quantities;

    internal CurveSensitivity(ChannelEffects[] channels, QuantityEffect[] quantities, string distribution, IReadOnlyList<string> warnings)
    {
        (Channels, _quantities, Distribution, Warnings) = (channels, quantities, distribution, warnings);
        var table = new Table<(Channel Channel, FeatureEffect Effect)>([.. All])
            .Channel(HasSeveral, row => row.Channel.Name)
            .Text("Feature", row => row.Effect.Feature.Name)
            .Number("First", row => row.Effect.First)
            .Number("Total", row => row.Effect.Total);
        Indices = Along(Along(table, "FirstAlong", row => row.Effect.FirstAlong), "TotalAlong", row => row.Effect.TotalAlong).View;
        QuantityIndices = new Table<QuantityEffect>(quantities)
            .Channel(HasSeveral, row => row.Channel.Name)
            .Text("Feature", row => row.Feature.Name)
            .Text("Quantity", row => row.Quantity)
            .Number("First", row => row.First)
            .Number("Total", row => row.Total)
            .View;
    }

    /// <summary>
    /// Sobol indices: <c>Feature</c>; <c>First</c> and <c>Total</c> for the whole curve; and the vectors <c>FirstAlong</c> and
    /// <c>TotalAlong</c>, whose slot names are the points.
    /// </summary>
    public IDataView Indices { get; }

    /// <summary>
    /// The curve averaged over the other features, at several values of each: <c>Feature</c>, <c>Value</c> or <c>Category</c>,
    /// and the vector <c>Mean</c>.
    /// </summary>
    public IDataView MainEffects =>
        field ??= Along(
            new Table<(Channel Channel, Feature Feature, MainEffect Effect)>([
                .. All.SelectMany(row => row.Effect.Main.Select(main => (row.Channel, row.Effect.Feature, main))),
            ])
                .Channel(HasSeveral, row => row.Channel.Name)
                .Text("Feature", row => row.Feature.Name)
                .Number("Value", row => row.Feature.NumberOf(row.Effect.Value))
                .Text("Category", row => row.Feature.CategoryOf(row.Effect.Value)),
            "Mean",
            row => row.Effect.Mean
        ).View;

    /// <summary>For <see cref="SensitivityOptions.Quantities"/>: <c>Feature</c>, <c>Quantity</c>, <c>First</c> and <c>Total</c>.</summary>
    public IDataView QuantityIndices { get; }

    /// <summary>How the features were varied, in a sentence.</summary>
    public string Distribution { get; }

    /// <summary>Reasons to doubt the indices, such as correlated training features.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ChannelEffects[] Channels { get; }

    /// <summary>Of the first output.</summary>
    internal FeatureEffect[] Effects => Channels[0].Effects;

    internal CurveModel Model => Channels[0].Channel.Model;

    internal bool HasSeveral => Channels[0].Channel.Name.Length > 0;

    private IEnumerable<(Channel Channel, FeatureEffect Effect)> All =>
        Channels.SelectMany(own => own.Effects.Select(effect => (own.Channel, effect)));

    /// <summary>One of several outputs, as if it were the only one. Its vectors have slot names, and the charts take it.</summary>
    /// <param name="name">The output.</param>
    /// <exception cref="ArgumentException">There is none of that name.</exception>
    public CurveSensitivity ForChannel(string name) =>
        Array.Find(Channels, own => own.Channel.Name == name) is { } found
            ? new(
                [found with { Channel = found.Channel with { Name = "" } }],
                Array.FindAll(_quantities, own => own.Channel == found.Channel),
                Distribution,
                Warnings
            )
            : throw new ArgumentException($"The model has no output '{name}'.", nameof(name));

    private Table<T> Along<T>(Table<T> table, string name, Func<T, double[]> read) =>
        HasSeveral ? table.Vector(name, read) : table.Vector(name, PointNames.Of(Model), read);
}
