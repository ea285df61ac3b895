using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Trainers.Scoring;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>Evaluates each of several outputs that the data has both measured and scored.</summary>
internal static class ChannelEvaluator
{
    /// <param name="catalog">The regression catalog.</param>
    /// <param name="data">The scored data.</param>
    /// <param name="names">What the model calls each output's columns, if not the usual.</param>
    public static OrderedDictionary<string, CurveMetrics> Evaluate(RegressionCatalog catalog, IDataView data, ScoringColumns? names = null)
    {
        string score = names?.Score ?? ColumnNames.Score;
        string[] scored = [.. ChannelColumns.NamesIn(data.Schema).Where(name => Has(data, ChannelColumns.Of(name, score)))];
        if (scored.Length == 0)
            throw ColumnChecks.Error(
                "The data has no scores of several outputs. For a model of one output, use EvaluateCurves.",
                nameof(data)
            );

        OrderedDictionary<string, CurveMetrics> metrics = [];
        foreach (string name in scored.Where(name => IsMeasured(data, name)))
        {
            (string lower, string upper) = (names?.LowerBound ?? ColumnNames.LowerBound, names?.UpperBound ?? ColumnNames.UpperBound);
            metrics[name] = new CurveEvaluator(data.SelectChannel(name), ColumnNames.Label, score, lower, upper).Evaluate(catalog);
        }

        return metrics.Count > 0
            ? metrics
            : throw new InvalidOperationException(
                $"There is nothing to evaluate: no row has a measurement of {ColumnChecks.List(scored)}."
            );
    }

    private static bool Has(IDataView data, string column) => data.Schema.GetColumnOrNull(column) is not null;

    private static bool IsMeasured(IDataView data, string name)
    {
        if (data.Schema.FindNumbers(name, "label") is not { } label)
            return false;
        using DataViewRowCursor cursor = data.GetRowCursor([label]);
        NumericReader values = NumericReader.Open(cursor, label);
        while (cursor.MoveNext())
        {
            if (values.Read().ContainsAnyExcept(double.NaN))
                return true;
        }

        return false;
    }
}
