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
    private readonly DataViewSchema.Column? _key;

    // How many measured curves each group has, in order of first appearance.
    private readonly OrderedDictionary<ulong, long> _groups = [];

    /// <param name="data">The curves.</param>
    /// <param name="label">Their label, if it exists before the pipeline runs. A curve with no measurement cannot fill a fold.</param>
    /// <param name="key">Rows with one value here stay together. Null makes each row a group.</param>
    public FoldPlan(IDataView data, DataViewSchema.Column? label, DataViewSchema.Column? key)
    {
        _data = data;
        _key = key;
        using DataViewRowCursor cursor = data.GetRowCursor(new[] { label, key }.OfType<DataViewSchema.Column>());
        Func<ulong> groupOf = OpenGroups(cursor);
        NumericReader? values = label is null ? null : NumericReader.Open(cursor, label.Value);
        while (cursor.MoveNext())
        {
            ulong group = groupOf();
            if (values is null || values.Read().ContainsAnyExcept(double.NaN))
                _groups[group] = _groups.GetValueOrDefault(group) + 1;
        }
    }

    public int GroupCount => _groups.Count;

    public IEnumerable<(IDataView Train, IDataView Test)> Split(int foldCount, int? seed)
    {
        string name = $"Fold {Guid.NewGuid():N}";
        Dictionary<ulong, uint> folds = Deal(foldCount, seed);
        var map = new ColumnMap(
            _data.Schema,
            _key is { } key ? [key] : [],
            [new(name, new KeyDataViewType(typeof(uint), foldCount))],
            row =>
            {
                // Keys count from 1. A group with no measurement goes with the first fold.
                Func<ulong> groupOf = OpenGroups(row);
                return [new ValueGetter<uint>((ref uint fold) => fold = 1 + folds.GetValueOrDefault(groupOf()))];
            }
        );

        var ml = new MLContext();
        IDataView numbered = map.Apply(_data);
        var drop = ml.Transforms.DropColumns(name).Fit(numbered);
        return ml
            .Data.CrossValidationSplit(numbered, foldCount, name)
            .Select(split => (drop.Transform(split.TrainSet), drop.Transform(split.TestSet)));
    }

    private Dictionary<ulong, uint> Deal(int foldCount, int? seed)
    {
        List<ulong> order = [.. _groups.Keys];
        if (order.Count > foldCount)
            (seed is null ? Random.Shared : new Random(seed.Value)).Shuffle(CollectionsMarshal.AsSpan(order));

        var smallest = new PriorityQueue<uint, (long Size, uint Fold)>();
        for (uint fold = 0; fold < foldCount; fold++)
            smallest.Enqueue(fold, (0, fold));

        Dictionary<ulong, uint> folds = [];
        foreach (ulong group in order)
        {
            smallest.TryPeek(out uint fold, out (long Size, uint) held);
            smallest.DequeueEnqueue(fold, (held.Size + _groups[group], fold));
            folds[group] = fold;
        }

        return folds;
    }

    private Func<ulong> OpenGroups(DataViewRow row)
    {
        if (_key is { } key)
            return KeyHasher.Open(row, key).Read;

        // Unlike its position, a row's id is the same in every cursor.
        ValueGetter<DataViewRowId> getter = row.GetIdGetter();
        return () =>
        {
            DataViewRowId id = default;
            getter(ref id);
            return KeyHasher.Of(id);
        };
    }
}
