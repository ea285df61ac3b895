using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Channels;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.FunctionalRegression.Interop;
using static Microsoft.ML.RegressionCatalog;

namespace Microsoft.ML;

/// <summary>Adds the trainer of several outputs to <c>ml.Regression.Trainers</c>, and takes their data apart.</summary>
public static class MultiOutputCatalog
{
    /// <summary>One model of several outputs of the same runs.</summary>
    /// <param name="catalog">The regression trainers' catalog.</param>
    /// <param name="labelColumnNames">A column for each output. With none, they are all the outputs that <c>LoadCurves</c> read.</param>
    public static MultiOutputTrainer MultiOutput(this RegressionTrainers catalog, params string[] labelColumnNames) =>
        catalog.MultiOutput(new MultiOutputTrainer.Options { LabelColumnNames = labelColumnNames });

    /// <summary>Creates a <see cref="MultiOutputTrainer"/> with any of its options.</summary>
    /// <param name="catalog">The regression trainers' catalog.</param>
    /// <param name="options">The outputs, and the options of all or of each.</param>
    /// <exception cref="ArgumentOutOfRangeException">An option is out of range.</exception>
    public static MultiOutputTrainer MultiOutput(this RegressionTrainers catalog, MultiOutputTrainer.Options options) =>
        new(new CatalogEnvironment(catalog), options);

    /// <summary>The outputs that <c>LoadCurves</c> read or a <see cref="MultiOutputTransformer"/> scored. Other data has none.</summary>
    /// <param name="schema">The data's schema.</param>
    public static IReadOnlyList<string> GetChannelNames(this DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return ChannelColumns.NamesIn(schema);
    }

    /// <summary>
    /// One output's columns under the usual names, so that whatever takes the data of one output takes it: <c>Drag</c> becomes
    /// <c>Label</c>, <c>Drag.Score</c> becomes <c>Score</c>, and so on. The other outputs are left out.
    /// </summary>
    /// <param name="data">Data of several outputs, scored or not.</param>
    /// <param name="name">The output. Data that lacks it gives just the columns that belong to no output.</param>
    public static IDataView SelectChannel(this IDataView data, string name)
    {
        ArgumentNullException.ThrowIfNull(data);
        var selection = new ChannelSelection(data.Schema, name);
        return new RenamedView(data, selection.Schema, selection.Origins);
    }

    /// <summary>
    /// The schema that <see cref="SelectChannel(IDataView, string)"/> gives. <see cref="CurveAxis"/> finds the output's axes in it.
    /// </summary>
    /// <param name="schema">A schema of several outputs, such as the one that was saved with a model.</param>
    /// <param name="name">The output.</param>
    public static DataViewSchema SelectChannel(this DataViewSchema schema, string name)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return new ChannelSelection(schema, name).Schema;
    }
}
