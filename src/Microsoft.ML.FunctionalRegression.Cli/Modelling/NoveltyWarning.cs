using System.Globalization;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Cli.Modelling;

/// <summary>Counts the rows that lie beyond the training data, and finds the features that put them there.</summary>
internal sealed class NoveltyWarning
{
    public const string Column = "Novelty";

    private const int MostExamined = 20;
    private const int MostSuspects = 12;
    private const int MostNamed = 5;

    private readonly CurveModel _model;
    private readonly double[][] _training;
    private readonly IReadOnlyList<FeatureValues> _domain;
    private readonly IGrouping<string, int>[] _features;

    private NoveltyWarning(CurveModel model, string[] featureOfSlot)
    {
        _model = model;
        _training = model.GetTrainingFeatures();
        _domain = model.Domain.Features;
        _features = [.. Enumerable.Range(0, featureOfSlot.Length).GroupBy(slot => featureOfSlot[slot])];
    }

    public static void Give(Invocation run, FittedPipeline pipeline, IDataView data)
    {
        IDataView scored = pipeline.Transform(run.ML, data, pipeline.Curves.WithNoveltyColumn(Column));
        string features = pipeline.Curves.GetFeatureColumnName();
        using DataViewRowCursor cursor = scored.Open("Id", Column, features);
        Func<string> readId = cursor.Text("Id");
        Func<double[]> readNovelty = cursor.Numbers(Column);
        Func<double[]> readFeatures = cursor.Numbers(features);

        PriorityQueue<(string Id, double[] Features), double> farthest = new();
        long rows = 0;
        long beyond = 0;
        for (; cursor.MoveNext(); rows++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            if (readNovelty()[0] is not (> 1 and double novelty))
                continue;
            farthest.Enqueue((readId(), readFeatures()), novelty);
            if (++beyond > MostExamined)
                farthest.Dequeue();
        }

        if (beyond == 0)
            return;
        var examined = farthest.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element).ToArray();
        var warning = new NoveltyWarning(pipeline.Curves.Model, FeatureOfSlot(pipeline, data));
        IEnumerable<string> faults = examined
            .SelectMany(row => warning.Faults(row.Features))
            .GroupBy(fault => fault.Name)
            .OrderByDescending(same => same.Count())
            .Take(MostNamed)
            .Select(same => $"'{same.Key}' ({same.First().Reason})");
        run.Terminal.Warn(
            $"{beyond} of {rows} rows {(beyond == 1 ? "lies" : "lie")} beyond the training data, '{examined[0].Id}' the farthest, "
                + $"where predictions rest on little evidence. At fault: {string.Join(", ", faults)}. --novelty marks each row."
        );
    }

    // A category's slots are one feature, and so are those of a formula's descriptor.
    private static string[] FeatureOfSlot(FittedPipeline pipeline, IDataView data)
    {
        string[] plain = data.Schema.SlotNames("Features") ?? [];
        IReadOnlyList<string> names = pipeline.Curves.FeatureNames;
        string NameOf(int slot) =>
            pipeline.FormulaColumns is [string formula] && slot >= plain.Length ? formula
            : (plain.ElementAtOrDefault(slot) ?? names.ElementAtOrDefault(slot)) is { } name ? name.Split('=')[0]
            : FittedPipeline.FeatureName(names, slot);
        return [.. Enumerable.Range(0, pipeline.Curves.Model.FeatureCount).Select(NameOf)];
    }

    private static string Number(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    /// <summary>Gives the row its nearest training row's features, the most helpful first, until it is no longer beyond the data.</summary>
    private IEnumerable<(string Name, string Reason)> Faults(double[] row)
    {
        double[] nearest = _training.MinBy(other => Distance(row, other, Enumerable.Range(0, row.Length)))!;
        double[] Replaced(double[] start, IEnumerable<int> slots)
        {
            double[] changed = [.. start];
            foreach (int slot in slots)
                changed[slot] = nearest[slot];
            return changed;
        }

        List<IGrouping<string, int>> suspects = [.. _features.OrderByDescending(slots => Distance(row, nearest, slots)).Take(MostSuspects)];
        double[] mended = row;
        do
        {
            IGrouping<string, int> culprit = suspects.MinBy(slots => _model.Novelty(Replaced(mended, slots)))!;
            suspects.Remove(culprit);
            mended = Replaced(mended, culprit);
            yield return (culprit.Key, Reason(row, [.. culprit]));
        } while (suspects.Count > 0 && _model.Novelty(mended) > 1);
    }

    private string Reason(double[] row, int[] slots) =>
        slots is [int slot] && (row[slot] < _domain[slot].Low || row[slot] > _domain[slot].High)
            ? $"{Number(row[slot])}, trained on {Number(_domain[slot].Low)} to {Number(_domain[slot].High)}"
            : "unlike the training rows";

    private double Distance(double[] row, double[] other, IEnumerable<int> slots) =>
        slots
            .Where(slot => _domain[slot].High > _domain[slot].Low)
            .Sum(slot => Math.Pow((row[slot] - other[slot]) / (_domain[slot].High - _domain[slot].Low), 2));
}
