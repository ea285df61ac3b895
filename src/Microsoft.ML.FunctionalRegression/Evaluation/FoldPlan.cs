using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;
using Microsoft.ML.FunctionalRegression.Data.Views;

namespace Microsoft.ML.FunctionalRegression.Evaluation;

/// <summary>
/// Deals groups of rows into folds of nearly equal size. ML.NET's splitter then cuts by that fold number: left to draw
/// each row's fold at random, it leaves folds empty on small data.
/// </summary>
internal sealed class FoldPlan
{
    private readonly IDataView _data;
    private readonly DataViewSchema.Column _group;

    // How many measured curves each group has, in order of first appearance.
    private readonly OrderedDictionary<int, long> _groups = [];

    /// <param name="data">The curves.</param>
    /// <param name="label">Their label, if it exists before the pipeline runs. A curve with no measurement cannot fill a fold.</param>
    /// <param name="groups">The column that <see cref="RepeatGroups"/> added. The splits do not have it.</param>
    public FoldPlan(IDataView data, DataViewSchema.Column? label, DataViewSchema.Column groups)
    {
        _data = data;
        _group = groups;
        using DataViewRowCursor cursor = data.GetRowCursor(label is { } column ? [column, groups] : [groups]);
        Func<int> groupOf = OpenGroups(cursor);
        NumericReader? values = label is null ? null : NumericReader.Open(cursor, label.Value);
        while (cursor.MoveNext())
        {
            int group = groupOf();
            if (values is null || values.Read().ContainsAnyExcept(double.NaN))
                _groups[group] = _groups.GetValueOrDefault(group) + 1;
        }
    }

    public int GroupCount => _groups.Count;

    public IEnumerable<(IDataView Train, IDataView Test)> Split(int foldCount, int? seed)
    {
        string name = $"Fold {Guid.NewGuid():N}";
        Dictionary<int, uint> folds = Deal(foldCount, seed);
        var map = new ColumnMap(
            _data.Schema,
            [_group],
            [new(name, new KeyDataViewType(typeof(uint), foldCount))],
            row =>
            {
                // Keys count from 1. A group with no measurement goes with the first fold.
                Func<int> groupOf = OpenGroups(row);
                return [new ValueGetter<uint>((ref uint fold) => fold = 1 + folds.GetValueOrDefault(groupOf()))];
            }
        );

        var ml = new MLContext();
        IDataView numbered = map.Apply(_data);
        var drop = ml.Transforms.DropColumns(name, _group.Name).Fit(numbered);
        return ml
            .Data.CrossValidationSplit(numbered, foldCount, name)
            .Select(split => (drop.Transform(split.TrainSet), drop.Transform(split.TestSet)));
    }

    private Dictionary<int, uint> Deal(int foldCount, int? seed)
    {
        List<int> order = [.. _groups.Keys];
        if (order.Count > foldCount)
            (seed is null ? Random.Shared : new Random(seed.Value)).Shuffle(CollectionsMarshal.AsSpan(order));

        var smallest = new PriorityQueue<uint, (long Size, uint Fold)>();
        for (uint fold = 0; fold < foldCount; fold++)
            smallest.Enqueue(fold, (0, fold));

        Dictionary<int, uint> folds = [];
        foreach (int group in order)
        {
            smallest.TryPeek(out uint fold, out (long Size, uint) held);
            smallest.DequeueEnqueue(fold, (held.Size + _groups[group], fold));
            folds[group] = fold;
        }

        return folds;
    }

    private Func<int> OpenGroups(DataViewRow row)
    {
        ValueGetter<int> getter = row.GetGetter<int>(row.Schema[_group.Index]);
        return () =>
        {
            int group = 0;
            getter(ref group);
            return group;
        };
    }
}
