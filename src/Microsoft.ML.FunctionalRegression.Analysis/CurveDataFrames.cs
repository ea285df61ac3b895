using Microsoft.Data.Analysis;
using Microsoft.ML.FunctionalRegression;
using Microsoft.ML.FunctionalRegression.Analysis;
using Microsoft.ML.FunctionalRegression.Analysis.Reading;
using Microsoft.ML.FunctionalRegression.Analysis.Tables;

namespace Microsoft.ML;

/// <summary>Predictions and metrics as tidy DataFrames: scalar columns only, with null for a missing value.</summary>
/// <remarks>With several outputs each table gains the column channel, and a scalar's t is null.</remarks>
public static class CurveDataFrames
{
    /// <summary>A row for each predicted point.</summary>
    /// <param name="scored">The output of a curve model's <c>Transform</c>.</param>
    /// <param name="options">The names of its columns.</param>
    /// <returns>Columns row, id, t (or t1, t2, …), observed, mean, variance, lower and upper.</returns>
    public static DataFrame ToPredictionDataFrame(this IDataView scored, CurveViewOptions? options = null)
    {
        static double At(double[] values, int point) => point < values.Length ? values[point] : double.NaN;

        var table = new TidyTable(["observed", "mean", "variance", "lower", "upper"]);
        foreach (ScoredCurve curve in table.Read(scored, options))
        {
            double[] observed = curve.ObservedAtPredictedPoints();
            for (int i = 0; i < curve.Count; i++)
                table.AddAtPoint(
                    curve,
                    i,
                    observed[i],
                    curve.Predicted.Values[i],
                    At(curve.Variance, i),
                    At(curve.Lower, i),
                    At(curve.Upper, i)
                );
        }

        return table.ToDataFrame();
    }

    /// <summary>A row for each point of each sampled curve.</summary>
    /// <param name="scored">The output of a curve model's <c>Transform</c>, with samples.</param>
    /// <param name="options">The names of its columns.</param>
    /// <returns>Columns row, id, t (or t1, t2, …), sample (from 1) and value.</returns>
    /// <exception cref="InvalidOperationException">The data has no samples.</exception>
    public static DataFrame ToSampleDataFrame(this IDataView scored, CurveViewOptions? options = null)
    {
        var table = new TidyTable(["sample", "value"]);
        foreach (ScoredCurve curve in table.Read(scored, options, withSamples: true))
        {
            for (int i = 0; i < curve.SampleCount * curve.Count; i++)
                table.AddAtPoint(curve, i % curve.Count, 1 + (i / curve.Count), curve.Samples[i]);
        }

        return table.ToDataFrame();
    }

    /// <summary>A row for each curve, with how well it was predicted.</summary>
    /// <param name="scored">The output of a curve model's <c>Transform</c>.</param>
    /// <param name="options">The names of its columns.</param>
    /// <returns>Columns row, id, observations, mae, rmse, correlation and coverage.</returns>
    public static DataFrame ToErrorDataFrame(this IDataView scored, CurveViewOptions? options = null)
    {
        var table = new TidyTable(["observations", "mae", "rmse", "correlation", "coverage"]);
        foreach (ScoredCurve curve in table.Read(scored, options))
        {
            var fit = new CurveFit(curve);
            table.Add(curve, fit.Count, fit.AbsoluteError / fit.Count, fit.Rmse, fit.Correlation, fit.Inside / fit.Count);
        }

        return table.ToDataFrame();
    }

    /// <summary>An evaluation as one row.</summary>
    /// <param name="metrics">The result of <c>EvaluateCurves</c>.</param>
    /// <returns>Columns curves, observations, mae, rmse, r2, meanCorrelation, coverage, curveCoverage and meanBandWidth.</returns>
    public static DataFrame ToDataFrame(this CurveMetrics metrics)
    {
        ArgumentNullException.ThrowIfNull(metrics);
        return new DataFrame(Columns([metrics]));
    }

    /// <summary>An evaluation of several outputs, with a row for each.</summary>
    /// <param name="channels">The result of <c>EvaluateChannels</c>.</param>
    /// <returns>Column channel, then those of <see cref="ToDataFrame(CurveMetrics)"/>.</returns>
    public static DataFrame ToDataFrame(this IReadOnlyDictionary<string, CurveMetrics> channels)
    {
        ArgumentNullException.ThrowIfNull(channels);
        return new DataFrame([new StringDataFrameColumn("channel", channels.Keys), .. Columns([.. channels.Values])]);
    }

    /// <summary>A cross-validation, with a row for each fold, or for each of several outputs in each fold.</summary>
    /// <param name="folds">The result of <c>CrossValidateCurves</c>.</param>
    /// <returns>Column fold, then those of <see cref="ToDataFrame(CurveMetrics)"/>.</returns>
    public static DataFrame ToDataFrame(this IEnumerable<CurveCrossValidationResult> folds)
    {
        ArgumentNullException.ThrowIfNull(folds);
        (int Fold, string Channel, CurveMetrics Metrics)[] all =
        [
            .. from fold in folds
            from channel in fold.Channels.DefaultIfEmpty(new("", fold.Metrics))
            select (fold.Fold, channel.Key, channel.Value),
        ];
        DataFrameColumn[] channels = [new StringDataFrameColumn("channel", all.Select(row => row.Channel))];
        return new DataFrame([
            .. all.Any(row => row.Channel.Length > 0) ? channels : [],
            new Int32DataFrameColumn("fold", all.Select(row => row.Fold)),
            .. Columns([.. all.Select(row => row.Metrics)]),
        ]);
    }

    private static DataFrameColumn[] Columns(CurveMetrics[] rows)
    {
        DoubleDataFrameColumn Column(string name, Func<CurveMetrics, double> value) =>
            new(name, rows.Select(value).Select(TidyTable.NullIfNaN));

        return
        [
            new Int64DataFrameColumn("curves", rows.Select(row => row.CurveCount)),
            new Int64DataFrameColumn("observations", rows.Select(row => row.ObservationCount)),
            Column("mae", row => row.Regression.MeanAbsoluteError),
            Column("rmse", row => row.Regression.RootMeanSquaredError),
            Column("r2", row => row.Regression.RSquared),
            Column("meanCorrelation", row => row.MeanCorrelation),
            Column("coverage", row => row.Coverage),
            Column("curveCoverage", row => row.CurveCoverage),
            Column("meanBandWidth", row => row.MeanBandWidth),
        ];
    }
}
