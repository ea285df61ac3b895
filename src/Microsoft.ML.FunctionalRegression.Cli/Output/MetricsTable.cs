using System.Globalization;
using System.Text.Json.Nodes;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>The metrics of one output or of several, as text and as JSON.</summary>
internal static class MetricsTable
{
    private static readonly Metric[] All =
    [
        new("mae", "MAE", "G5", metrics => metrics.Regression.MeanAbsoluteError, Pool: null),
        new("rmse", "RMSE", "G5", metrics => metrics.Regression.RootMeanSquaredError, Pool: null),
        new("r2", "R squared", "F4", metrics => metrics.Regression.RSquared, Enumerable.Average),
        new("meanCorrelation", "Mean correlation", "F4", metrics => metrics.MeanCorrelation, Enumerable.Average),
        new("coverage", "Points in the band", "0.0%", metrics => metrics.Coverage, Enumerable.Average),
        new("curveCoverage", "Whole curves in the band", "0.0%", metrics => metrics.CurveCoverage, Enumerable.Average),
        new("meanBandWidth", "Mean band width", "G5", metrics => metrics.MeanBandWidth, Pool: null),
        new("curves", "Curves", "F0", metrics => metrics.CurveCount, Enumerable.Max),
        new("observations", "Observations", "F0", metrics => metrics.ObservationCount, Enumerable.Sum),
        new("skill", "Skill over the mean curve", "F4", metrics => metrics.Skill, Enumerable.Average),
        new("intervalScore", "Interval score", "G5", metrics => metrics.IntervalScore, Pool: null),
    ];

    public static JsonObject ToJson(CurveMetrics metrics) => ToJson(metric => metric.Of(metrics));

    /// <summary>The usual keys describe all the outputs, as far as they have no unit.</summary>
    public static JsonObject ToJson(IReadOnlyDictionary<string, CurveMetrics> channels)
    {
        JsonObject json = ToJson(
            metric => metric.Pool?.Invoke(channels.Values.Select(metric.Of).Where(double.IsFinite).DefaultIfEmpty(double.NaN))
        );
        json["channels"] = new JsonObject(channels.Select(channel => KeyValuePair.Create(channel.Key, (JsonNode?)ToJson(channel.Value))));
        return json;
    }

    public static string ToText(CurveMetrics metrics) =>
        string.Join('\n', All.Select(metric => metric.Name.PadRight(26) + metric.Text(metrics)));

    /// <summary>A row an output.</summary>
    public static string ToText(IReadOnlyDictionary<string, CurveMetrics> channels)
    {
        string[][] rows =
        [
            ["channel", .. All.Select(metric => metric.Key)],
            .. channels.Select(channel => (string[])[Terminal.OneLine(channel.Key), .. All.Select(metric => metric.Text(channel.Value))]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return string.Join('\n', rows.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }

    // JSON has no NaN, which is what a correlation with flat curves is.
    private static JsonObject ToJson(Func<Metric, double?> valueOf) =>
        new(
            from metric in All
            let value = valueOf(metric) ?? double.NaN
            select KeyValuePair.Create(metric.Key, double.IsFinite(value) ? (JsonNode?)value : null)
        );

    private sealed record Metric(
        string Key,
        string Name,
        string Format,
        Func<CurveMetrics, double> Of,
        Func<IEnumerable<double>, double>? Pool
    )
    {
        public string Text(CurveMetrics metrics) =>
            double.IsFinite(Of(metrics)) ? Of(metrics).ToString(Format, CultureInfo.InvariantCulture) : "undefined";
    }
}
