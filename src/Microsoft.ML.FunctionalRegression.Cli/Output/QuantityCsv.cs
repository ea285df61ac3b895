using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Microsoft.ML.FunctionalRegression.Studies;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Quantities;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>The table of predict's --quantities and --summary.</summary>
internal static class QuantityCsv
{
    /// <summary>With no quantities it is the summary.</summary>
    public static void Write(
        Invocation run,
        OutputFile? output,
        ITransformer model,
        IDataView data,
        string[] quantities,
        bool fillsIn,
        string? deviations
    )
    {
        IDataView Predict(Action<string, double> progress)
        {
            var options = new QuantityOptions
            {
                FillIn = fillsIn,
                StandardDeviationColumnName = deviations,
                Progress = new StudyFlags.Relay(progress),
                CancellationToken = run.Cancellation,
            };
            return quantities.Length > 0
                ? run.ML.Regression.PredictQuantities(model, data, quantities, options)
                : run.ML.Regression.SummarizeCurves(model, data, options);
        }

        IEnumerable<string[]> rows = TableCsv.Cells(run.Terminal.WithProgress(Predict, run.Cancellation));
        var chain = new ModelChain(model);
        Dictionary<string, CurveAxis?> axes = [];
        string[] AsGiven(string[] cells)
        {
            if (!axes.TryGetValue(cells[^4], out CurveAxis? axis) && Quantity.Parse(cells[^4], chain.Channels) is var quantity)
            {
                Channel channel = chain.Channels[quantity.Channel];
                bool isOnAxis = quantity.IsPosition && channel.Model.PointDimension == 1;
                axes[cells[^4]] = axis = isOnAxis ? TableCsv.AxisOf(channel, data.Schema) : null;
            }

            return axis is null ? cells : [.. cells[..^3], .. cells[^3..].Select(cell => TableCsv.AsGiven(cell, axis))];
        }

        string[] owner = chain.HasNamedChannels ? ["id", "channel"] : ["id"];
        TableCsv.Write(run, output, rows.Select(AsGiven).Prepend([.. owner, "quantity", "estimate", "lower", "upper"]));
    }
}
