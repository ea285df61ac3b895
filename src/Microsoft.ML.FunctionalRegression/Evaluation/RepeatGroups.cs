using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>Numbers the groups of rows that no split may part, by the rule of <see cref="CurveGrouping"/>.</summary>
/// <param name="data">The curves.</param>
/// <param name="key">The user's groups, if there are any.</param>
/// <param name="features">Rows that agree in all of these are repeats. With none, no rows are.</param>
internal sealed class RepeatGroups(IDataView data, DataViewSchema.Column? key, DataViewSchema.Column[] features)
{
    private DataViewSchema.Column[] Inputs => key is { } column ? [column, .. features] : features;

    /// <summary>The data with a column of each row's group. Groups count from 0, in order of first appearance.</summary>
    public IDataView AppendAs(string name, int foldCount, IChannel log)
    {
        List<CurveGrouping.Marks> rows = [];
        using (DataViewRowCursor cursor = data.GetRowCursor(Inputs))
        {
            Func<ulong> keyOf = OpenKey(cursor);
            Func<ulong> featuresOf = OpenFeatures(cursor);
            while (cursor.MoveNext())
                rows.Add(new(keyOf(), featuresOf()));
        }

        // The user's groups stay whole even if there is only one, and the split is then refused.
        CurveGrouping rule = CurveGrouping.Choose(rows, byFeatures: features.Length > 0, foldCount) with { ByKey = true };
        Report(rule, rows, foldCount, log);

        Dictionary<int, int> numberOfFirst = [];
        Dictionary<ulong, int> numberOfKey = [];
        foreach ((int first, CurveGrouping.Marks row) in rule.Number(rows).Zip(rows))
        {
            numberOfFirst.TryAdd(first, numberOfFirst.Count);
            numberOfKey[row.Key.GetValueOrDefault()] = numberOfFirst[first];
        }

        Delegate[] Getters(DataViewRow row)
        {
            Func<ulong> keyOf = OpenKey(row);
            return [new ValueGetter<int>((ref int group) => group = numberOfKey.GetValueOrDefault(keyOf()))];
        }

        return new ColumnMap(data.Schema, Inputs, [new(name, NumberDataViewType.Int32)], Getters).Apply(data);
    }

    private void Report(CurveGrouping rule, List<CurveGrouping.Marks> rows, int foldCount, IChannel log)
    {
        int linked = (rule with { ByFeatures = features.Length > 0 }).CountGroups(rows);
        int unlinked = (rule with { ByFeatures = false }).CountGroups(rows);
        if (linked < unlinked && !rule.ByFeatures)
        {
            log.Warning(
                MessageSensitivity.None,
                $"Keeping rows with identical features together would fill only {linked} of {foldCount} folds, so they may lie on both "
                    + "sides of a split. The errors then describe new curves at features that the model has seen."
                    + (linked > 1 ? $" With {linked} folds they stay together." : "")
            );
        }
        else if (linked < unlinked && key is not null)
        {
            log.Warning(
                MessageSensitivity.None,
                $"Rows with identical features join the {unlinked} groups into {linked}, so that no repeat lies on both sides of a split."
            );
        }
    }

    private Func<ulong> OpenKey(DataViewRow row)
    {
        if (key is { } column)
            return KeyHasher.Open(row, column).Read;

        // Without groups each row is its own. Unlike its position, a row's id is the same in every cursor.
        ValueGetter<DataViewRowId> getter = row.GetIdGetter();
        return () =>
        {
            DataViewRowId id = default;
            getter(ref id);
            return KeyHasher.Of(id);
        };
    }

    private Func<ulong> OpenFeatures(DataViewRow row)
    {
        KeyHasher[] hashers = Array.ConvertAll(features, column => KeyHasher.Open(row, column));
        return () => hashers.Aggregate(0UL, (hash, hasher) => VectorComparer.Mix(hash) ^ hasher.Read());
    }
}
