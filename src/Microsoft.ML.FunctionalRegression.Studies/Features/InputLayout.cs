using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Studies.Features;

/// <summary>
/// How runs are laid out in a model's input columns. The columns' slots are numbered one after another. A number takes one
/// slot, a text column takes one that holds its category's index, and slots named <c>site=North</c>, <c>site=South</c> are one
/// category between them.
/// </summary>
internal sealed class InputLayout
{
    private readonly List<Feature> _features = [];
    private readonly List<(int[] Slots, bool IsOneHot)> _places = [];
    private readonly List<(DataViewSchema.DetachedColumn Column, int Start, string[] Names)> _columns = [];
    private int _width;

    public IReadOnlyList<Feature> Features => _features;

    /// <summary>The layout of these columns, judged by the values that the data has in them.</summary>
    public static InputLayout Of(IDataView data, DataViewSchema.Column[] columns)
    {
        var layout = new InputLayout();
        foreach (DataViewSchema.Column column in columns)
        {
            using DataViewRowCursor cursor = data.GetRowCursor([column]);
            if (column.Type is TextDataViewType)
                layout.AddText(new(column), [.. ReadAll(cursor, cursor.Text(column)).Distinct().Order(StringComparer.Ordinal)]);
            else
                layout.AddNumbers(new(column), column.SlotNames(), [.. ReadAll(cursor, cursor.Numbers(column))]);
        }

        return layout;
    }

    /// <summary>The layout of one vector of doubles, judged by its domain and some of its rows.</summary>
    public static InputLayout Of(string column, IReadOnlyList<string> slotNames, FeatureDomain domain, double[][] rows)
    {
        var layout = new InputLayout();
        layout.AddNumbers(Columns.Vector(column, rows[0].Length, slotNames), slotNames.Count > 0 ? [.. slotNames] : null, rows, domain);
        return layout;
    }

    /// <summary>The layout that <c>LoadCurves</c> gives to a file of these features.</summary>
    public static InputLayout Of(string column, Feature[] features)
    {
        var layout = new InputLayout();
        List<string> names = [];
        foreach (Feature feature in features)
        {
            string[] own = feature.IsCategory ? [.. feature.Categories.Select(category => $"{feature.Name}={category}")] : [feature.Name];
            layout.Add(feature, [.. Enumerable.Range(names.Count, own.Length)], feature.IsCategory);
            names.AddRange(own);
        }

        layout.Add(Columns.Vector(column, names.Count, names), [.. names]);
        return layout;
    }

    /// <summary>The slot of a number.</summary>
    public int SlotOf(int feature) => _places[feature].Slots[0];

    public double[] ToSlots(double[] run)
    {
        var slots = new double[_width];
        for (int i = 0; i < run.Length; i++)
        {
            if (!_places[i].IsOneHot)
                slots[_places[i].Slots[0]] = run[i];
            else if (run[i] >= 0)
                slots[_places[i].Slots[(int)run[i]]] = 1;
        }

        return slots;
    }

    public double[] ToRun(double[] slots)
    {
        double Category(int[] own) => Array.FindIndex(own, slot => slots[slot] == 1) is >= 0 and int index ? index : double.NaN;
        return [.. _places.Select(place => place.IsOneHot ? Category(place.Slots) : slots[place.Slots[0]])];
    }

    /// <summary>The columns that the model reads.</summary>
    public IEnumerable<MemoryColumn> InputColumns(IReadOnlyList<double[]> runs) =>
        _columns.Select(input =>
            input.Column.Type is TextDataViewType
                ? PlainColumn(_places.FindIndex(place => place.Slots[0] == input.Start), runs)
                : Columns.OfNumbers(input.Column, row => ToSlots(runs[row])[input.Start..(input.Start + input.Names.Length)])
        );

    /// <summary>A column for each feature that is hidden in a vector, for people to read.</summary>
    public IEnumerable<MemoryColumn> PlainColumns(IReadOnlyList<double[]> runs) =>
        Enumerable
            .Range(0, _features.Count)
            .Where(i => _columns.Last(input => input.Start <= _places[i].Slots[0]).Column.Type is VectorDataViewType)
            .Select(i => PlainColumn(i, runs));

    public IDataView ToView(IReadOnlyList<double[]> runs, Func<int, string> idOf, IEnumerable<MemoryColumn>? more = null) =>
        new Table<int>([.. Enumerable.Range(0, runs.Count)])
            .Text("Id", idOf)
            .With([.. PlainColumns(runs), .. InputColumns(runs), .. more ?? []])
            .View;

    /// <summary>Each row's features, from columns or slots of their names. One that the data lacks is NaN.</summary>
    public IEnumerable<double[]> Read(IDataView data)
    {
        string[] names = [.. _features.Select(feature => feature.Name)];
        using DataViewRowCursor cursor = data.Open([.. _columns.Select(input => input.Column.Name), .. names]);
        List<(string[] Names, Func<double[]> Read)> vectors = [];
        foreach ((DataViewSchema.DetachedColumn input, _, string[] slotNames) in _columns)
        {
            if (data.Schema.GetColumnOrNull(input.Name) is { Type: VectorDataViewType } column)
                vectors.Add((input.Annotations.Schema.Count > 0 ? column.SlotNames() ?? slotNames : slotNames, cursor.Numbers(column)));
        }

        var reader = new RunReader(_features, [.. vectors.SelectMany(vector => vector.Names)], cursor);
        while (cursor.MoveNext())
            yield return reader.Read([.. vectors.SelectMany(vector => vector.Read())]);
    }

    private static IEnumerable<T> ReadAll<T>(DataViewRowCursor cursor, Func<T> read)
    {
        while (cursor.MoveNext())
            yield return read();
    }

    private MemoryColumn PlainColumn(int index, IReadOnlyList<double[]> runs)
    {
        Feature feature = _features[index];
        return feature.IsCategory
            ? new(new(feature.Name, TextDataViewType.Instance), (int row) => feature.CategoryOf(runs[row][index]).AsMemory())
            : new(new(feature.Name, NumberDataViewType.Double), (int row) => runs[row][index]);
    }

    private void AddText(DataViewSchema.DetachedColumn column, string[] categories)
    {
        Add(new Feature(column.Name, categories), [_width], isOneHot: false);
        Add(column, [column.Name]);
    }

    private void AddNumbers(DataViewSchema.DetachedColumn column, string[]? slotNames, double[][] rows, FeatureDomain? domain = null)
    {
        if (rows.Length == 0)
            throw new ArgumentException("The data has no rows.");
        string[] names =
            column.Type is not VectorDataViewType ? [column.Name]
            : slotNames?.Where(name => name.Length > 0).Distinct().Count() == rows[0].Length ? slotNames
            : [.. rows[0].Select((_, slot) => Names.OfSlot(column.Name, slot))];

        bool IsMark(int slot) =>
            domain?.Features[slot] is { } own
                ? own is { Kind: FeatureKind.Binary } or { Kind: FeatureKind.Constant, Low: 0 or 1 }
                : rows.All(row => row[slot] is 0 or 1);
        string GroupOf(int slot) => Names.Split(names[slot]) is { } parts && IsMark(slot) ? $"{parts.Feature}=" : $"{names[slot]} alone";
        foreach (IGrouping<string, int> group in Enumerable.Range(0, names.Length).GroupBy(GroupOf))
        {
            if (group.Key.EndsWith('=') && rows.All(row => group.Sum(slot => row[slot]) <= 1))
            {
                var category = new Feature(group.Key[..^1], [.. group.Select(slot => names[slot][group.Key.Length..])]);
                Add(category, [.. group.Select(slot => _width + slot)], isOneHot: true);
                continue;
            }

            foreach (int slot in group)
                Add(new Feature(names[slot], []), [_width + slot], isOneHot: false);
        }

        Add(column, names);
    }

    private void Add(Feature feature, int[] slots, bool isOneHot)
    {
        _features.Add(feature);
        _places.Add((slots, isOneHot));
    }

    private void Add(DataViewSchema.DetachedColumn column, string[] names)
    {
        _columns.Add((column, _width, names));
        _width += names.Length;
    }
}
