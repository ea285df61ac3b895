using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>
/// The columns that describe a whole curve: features, kept text, weight and group. Use it in order: construct,
/// <see cref="TakeRest"/>, <see cref="Observe"/> each curve, <see cref="Finish"/>, and then <see cref="Fill"/> from any thread.
/// </summary>
internal sealed class CurveAttributes
{
    private readonly ColumnPool _columns;
    private readonly DelimitedTable _table;
    private readonly List<FeatureColumn> _features = [];
    private readonly List<string> _featureNames = [];
    private readonly int[] _texts;
    private readonly int? _weight;
    private readonly int? _group;
    private readonly bool _namesAreGiven;

    /// <summary>Takes the columns that the options name, before anything is guessed about the rest.</summary>
    public CurveAttributes(ColumnPool columns, CurveFileOptions options)
    {
        _columns = columns;
        _table = columns.Table;
        _texts = [.. options.TextColumns.Select(name => columns.Take(name, nameof(options.TextColumns)))];
        _weight = options.WeightColumn is { } weight ? columns.Take(weight, nameof(options.WeightColumn)) : null;
        _group = options.GroupColumn is { } group ? columns.Take(group, nameof(options.GroupColumn)) : null;
        _namesAreGiven = options.FeatureNames is not null;
        if (options.FeatureNames is { } names)
            TakeNamed(names);
        else
            _features.AddRange(
                options
                    .CategoryColumns.Select(name => columns.Take(name, nameof(options.CategoryColumns)))
                    .Distinct()
                    .Select(Category)
            );
    }

    /// <summary>The outputs that are columns here, in the order of <see cref="CurveRecord.Scalars"/>.</summary>
    public IReadOnlyList<(string Name, int Column)> Scalars { get; init; } = [];

    public IReadOnlyList<string> FeatureNames => _featureNames;

    public Dictionary<string, TimeFormat> DateFeatures =>
        _features
            .Where(feature => feature.Dates is not null)
            .ToDictionary(feature => _table.Header[feature.Column], feature => feature.Dates!);

    public int[] Columns =>
        [.. _features.Select(feature => feature.Column).Concat(_texts).Concat(new[] { _weight, _group }.OfType<int>()).Distinct()];

    /// <summary>Makes features of the columns that no other role took.</summary>
    public void TakeRest()
    {
        int[] named = [.. _columns.Free.Where(column => _table.Header[column].Length > 0)];
        if (_namesAreGiven && _table.Form == BareForm.Features && named.Length > 0)
            throw _table.Error(
                "the columns have no names, and there are more of them than the model's "
                    + $"{CellText.Counted(_featureNames.Count, "feature")}. "
                    + "Name a file of features, or list the extra columns, as x3, in CurveFileOptions.IgnoreColumns."
            );
        NoteUnused(
            _columns,
            column => _namesAreGiven || _table.Header[column].Length == 0,
            _namesAreGiven ? "which the model does not use" : "as features need a name"
        );
        if (_namesAreGiven)
            return;
        if (named.CountBy(column => _table.Header[column]).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw _table.Error(
                _table.HeaderLine,
                $"two columns are named {CellText.Quote(twice)}. Rename one, or list the name in CurveFileOptions.IgnoreColumns."
            );
        _features.AddRange(named.Select(column => FeatureColumn.Guess(_table, column)));
        _features.Sort((one, other) => one.Column - other.Column);
    }

    public static void NoteUnused(ColumnPool columns, Func<int, bool> isUnused, string reason)
    {
        DelimitedTable table = columns.Table;
        string[] names =
        [
            .. columns
                .Free.Where(column =>
                    isUnused(column) && (table.Header[column].Length > 0 || table.Sample.Any(row => !row[column].IsEmpty))
                )
                .Select(table.Name),
        ];
        if (names.Length > 0)
            table.Note($"Skipped {(names.Length == 1 ? "column" : "columns")} {CellText.List(names)}, {reason}.");
    }

    /// <summary>Whether there are features, and the row gives none of them.</summary>
    public bool AreBlank(ICells row) =>
        _features.Count + _texts.Length > 0
        && _features.Select(feature => feature.Column).Concat(_texts).All(column => _table.Canonical(row, column).Length == 0);

    public void Observe(ICells row)
    {
        foreach (FeatureColumn feature in _features)
            feature.Observe(row);
        foreach ((_, int column) in Scalars)
            _table.Measurement(row, column);
        if (_weight is { } weight && _table.Measurement(row, weight) is not >= 0)
            throw _table.Error(
                row.Line,
                $"the weight in column {_table.Name(weight)} is {CellText.Quote(row[weight])}, but it must be zero or more."
            );
    }

    public void Finish()
    {
        if (!_namesAreGiven)
            _features.RemoveAll(feature => !feature.TryAppendTo(_featureNames));
        _features.ForEach(feature => feature.NoteGaps());
    }

    /// <summary>A curve with no id takes its first kept text, such as its formula, or else its number.</summary>
    public void Fill(ICells row, CurveRecord record, string id, long number)
    {
        if (record.Features.Length != _featureNames.Count || record.Texts.Length != _texts.Length)
            (record.Features, record.Texts) = (new double[_featureNames.Count], new string[_texts.Length]);
        Array.Clear(record.Features);
        foreach (FeatureColumn feature in _features)
            feature.Fill(row, record.Features);
        for (int i = 0; i < _texts.Length; i++)
            record.Texts[i] = row.Text(_texts[i]);
        record.Scalars = [.. Scalars.Select(scalar => _table.Measurement(row, scalar.Column))];
        record.Weight = _weight is { } weight ? _table.Number(row, weight) : 1;
        record.Group = _group is { } group ? row.Text(group) : "";
        record.Id =
            id.Length > 0 ? id
            : record.Texts is [{ Length: > 0 } text, ..] ? text
            : $"{number}";
    }

    public override string ToString()
    {
        string Describe(FeatureColumn feature) =>
            _table.Name(feature.Column) + (feature.IsText ? " as categories" : feature.Dates is null ? "" : " as dates");
        return _features.Count == 0
            ? "no features"
            : $"{CellText.Counted(_features.Count, "feature")} ({CellText.List([.. _features.Select(Describe)])})";
    }

    private FeatureColumn Category(int column) => new(_table, column, isText: true) { IsRequired = true };

    private void TakeNamed(IReadOnlyList<string> names)
    {
        Dictionary<(int Column, bool IsText), FeatureColumn> taken = [];
        List<string> absent = [];
        foreach (string name in names)
        {
            // A model may have been trained on a header with its apostrophe or its comment sign.
            string plain = HeaderName.Clean(CellText.Unescape(name).ToString(), 0, belowComments: true);
            if ((Locate(name) ?? (plain.Length > 0 ? Locate(plain) : null)) is (int column, var category))
            {
                if (!taken.TryGetValue((column, category is not null), out FeatureColumn? feature))
                {
                    feature = category is null ? FeatureColumn.OfModel(_table, column) : Category(column);
                    _features.Add(taken[(_columns.Take(column), category is not null)] = feature);
                }

                feature.Assign(_featureNames.Count, category);
            }
            else
            {
                absent.Add(name.Split('=')[0]);
            }

            _featureNames.Add(name);
        }

        if (absent.Count > 0)
            throw _columns.Absent([.. absent.Distinct()], "which the model needs as a feature");
    }

    /// <summary>A feature's name is a header, or a header, an equals sign and a category. Either may hold more equals signs.</summary>
    private (int Column, string? Category)? Locate(string name)
    {
        if (_columns.Find(name, includeTaken: true) is { } whole)
            return (whole, null);
        for (int sign = name.IndexOf('='); sign >= 0; sign = name.IndexOf('=', sign + 1))
        {
            if (sign > 0 && _columns.Find(name[..sign], includeTaken: true) is { } column)
                return (column, name[(sign + 1)..]);
        }

        return null;
    }
}
