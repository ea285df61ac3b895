using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>What each run of a batch is expected to give, as further columns, and a warning if none should meet the requirements.</summary>
internal static class BatchForecast
{
    private const string Predicted = "Predicted";
    private const string Lower = "PredictedLower";
    private const string Upper = "PredictedUpper";
    private const string Chance = "Chance";
    private const string ChanceOfFailure = "ChanceOfFailure";
    private const string Mark = "Forecast";
    private const double Hopeless = 0.05;

    /// <summary>Whether a column is one of these, and not a feature of the same name.</summary>
    public static bool Owns(DataViewSchema.Column column) => column.Annotation<bool>(Mark) == true;

    /// <summary>A line for each run. There are none if nothing was forecast.</summary>
    public static IEnumerable<string> Describe(IDataView runs)
    {
        Dictionary<string, DataViewSchema.Column> own = runs.Schema.Where(Owns).ToDictionary(column => column.Name);
        using DataViewRowCursor cursor = runs.GetRowCursor(runs.Schema);
        Func<string> id = cursor.Ids("Id");
        double[] Read(string name) => own.TryGetValue(name, out DataViewSchema.Column column) ? cursor.Numbers(column)() : [];
        string[] names = own.TryGetValue(Predicted, out DataViewSchema.Column predicted) ? predicted.SlotNames()! : [];
        while (own.Count > 0 && cursor.MoveNext())
        {
            string[] values = [.. Read(Predicted).Zip(Read(Lower), Read(Upper)).Select(Interval)];
            string[] parts =
            [
                .. names.Zip(values, (name, value) => $"{name} {value}"),
                .. Read(Chance).Select(chance => $"chance of meeting the requirements {Wording.Percent(chance)}"),
                .. Read(ChanceOfFailure).Select(chance => $"chance of failing {Wording.Percent(chance)}"),
            ];
            yield return $"{id()}: {string.Join("; ", parts)}.";
        }
    }

    public static IReadOnlyList<MemoryColumn> Of(Campaign campaign, Choice[] chosen)
    {
        double[][] rows = [.. chosen.Select(own => own.Row)];
        var table = new Table<int>([.. Enumerable.Range(0, rows.Length)]);
        if (campaign.Forecasts.Count > 0)
        {
            string[] names = [.. campaign.Forecasts.Select(own => own.Quantity.Text)];
            Belief[][] beliefs = [.. campaign.Forecasts.Select(own => own.Forecast.At(rows))];
            double reach = Normal.InvCDF(0, 1, (1 + campaign.Chain.Model.ConfidenceLevel) / 2);
            double ValueOf(Belief belief, int i, double off) =>
                campaign.Forecasts[i].Forecast.FromScale(belief.Mean + (off * belief.Deviation));
            Func<int, double[]> Off(double deviations) => run => [.. beliefs.Select((own, i) => ValueOf(own[run], i, deviations))];
            table.Vector(Predicted, names, Off(0)).Vector(Lower, names, Off(-reach)).Vector(Upper, names, Off(reach));
        }

        Conditions conditions = campaign.Conditions;
        if (conditions.Requirements.Length > 0)
        {
            double[] chances = Array.ConvertAll(conditions.LogChancesOfMeeting(rows), Math.Exp);
            table.Number(Chance, run => chances[run]);
            double[][] others = [.. campaign.History.Made, .. campaign.Source.Sample.Select(own => own.Row)];
            if (chances.Max() < Hopeless && conditions.LogChancesOfMeeting(others).Max() < Math.Log(Hopeless))
            {
                campaign.Log.Warn(
                    $"No run is likely to meet {Wording.List(conditions.Requirements.Select(own => own.Bounds.Text))}: the best chance "
                        + $"found is under {Wording.Percent(Hopeless)}. These runs come nearest. Loosen a requirement, or widen the ranges."
                );
            }
        }

        if (conditions.KnowsFailures)
        {
            double[] working = conditions.LogChancesOfWorking(rows);
            table.Number(ChanceOfFailure, run => 1 - Math.Exp(working[run]));
        }

        return [.. table.All.Select(Marked)];
    }

    private static string Interval((double Value, double Lower, double Upper) own) =>
        double.IsNaN(own.Value) ? "none" : $"{Wording.Number(own.Value)} ({Wording.Number(own.Lower)} to {Wording.Number(own.Upper)})";

    private static MemoryColumn Marked(MemoryColumn own)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(own.Column.Annotations, _ => true);
        annotations.AddPrimitiveValue(Mark, BooleanDataViewType.Instance, true);
        return own with { Column = new(own.Column.Name, own.Column.Type, annotations.ToAnnotations()) };
    }
}
