using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Studies.Features;
using Microsoft.ML.FunctionalRegression.Studies.Tables;

namespace Microsoft.ML.FunctionalRegression.Studies.Summaries;

/// <summary>The peak and area of each predicted curve, with intervals from curves drawn from the prediction.</summary>
internal static class SummaryStudy
{
    private const int RowsAtOnce = 32;

    // Enough curves are drawn for this many to fall outside the interval, within the two limits.
    private const double DrawsOutside = 25;
    private const int FewestDraws = 200;
    private const int MostDraws = 2500;

    public static IDataView Run(ModelChain chain, IDataView data, StudyOptions options)
    {
        var shape = new CurveShape(chain.Model);
        double total = data.GetRowCount() ?? double.PositiveInfinity;
        List<Summary[]> curves = [];
        foreach (
            (string Id, double[] Features)[] rows in data.ReadIds(options.IdColumnName).Zip(chain.ReadFeatures(data)).Chunk(RowsAtOnce)
        )
        {
            options.Report("Summarising", curves.Count / total);
            curves.AddRange(options.Workers.Map(rows, (row, _) => Summarize(chain.Model, shape, row.Id, row.Features)));
        }

        options.Report("Done", 1);
        return new Table<Summary>([.. curves.SelectMany(summaries => summaries)])
            .Text("Id", summary => summary.Id)
            .Text("Quantity", summary => summary.Quantity)
            .Number("Estimate", summary => summary.Estimate)
            .Number("Lower", summary => summary.Lower)
            .Number("Upper", summary => summary.Upper)
            .View;
    }

    private static Summary[] Summarize(CurveModel model, CurveShape shape, string id, double[] features)
    {
        if (!features.All(double.IsFinite))
            return [.. shape.Quantities.Select(quantity => new Summary(id, quantity, double.NaN, double.NaN, double.NaN))];

        int length = model.PointCount;
        double tail = (1 - model.ConfidenceLevel) / 2;
        int count = (int)Math.Clamp(DrawsOutside / (2 * tail), FewestDraws, MostDraws);
        double[] mean = new double[length];
        double[] draws = new double[(long)count * length];
        model.Predict(features, mean);
        model.Sample(features, count, draws);
        double[] estimates = shape.Measure(mean);
        double[][] drawn = [.. Enumerable.Range(0, count).Select(draw => shape.Measure(draws.AsSpan(draw * length, length)))];

        Summary Describe(string quantity, int index)
        {
            double[] sorted = [.. drawn.Select(values => values[index]).Order()];

            // Noise lifts a measured peak above the underlying one. The interval is stretched to hold either.
            double shift = estimates[index] - SortedArrayStatistics.Median(sorted);
            (double lower, double upper) = shape.AllowForSpacing(
                index,
                SortedArrayStatistics.Quantile(sorted, tail) + Math.Min(0, shift),
                SortedArrayStatistics.Quantile(sorted, 1 - tail) + Math.Max(0, shift)
            );
            return new Summary(id, quantity, estimates[index], lower, upper);
        }

        return [.. shape.Quantities.Select(Describe)];
    }

    private sealed record Summary(string Id, string Quantity, double Estimate, double Lower, double Upper);
}
