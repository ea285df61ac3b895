using System.Globalization;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>One column's part of the feature vector: a number, a date, or a 0 or 1 for each category of its text.</summary>
internal sealed class FeatureColumn(DelimitedTable table, int column, bool isText)
{
    private const string Advice =
        " If the column is not numeric, list it in CurveFileOptions.CategoryColumns or CurveFileOptions.IgnoreColumns.";
    private const int FewestNames = 8;

    private readonly Dictionary<string, int> _slotOfCategory = [];
    private readonly HashSet<string> _seen = [];
    private int _slot;
    private long _rows;
    private long _missing;
    private long _firstMissingLine;

    public int Column => column;

    /// <summary>Whether the user or a model asked for it, so that it is never left out.</summary>
    public bool IsRequired { get; init; }

    public bool IsText { get; private set; } = isText;

    /// <summary>Set for a column of dates, which is one number: the days since 1970-01-01.</summary>
    public TimeFormat? Dates { get; private set; }

    /// <summary>Dates that nobody asked for are a guess. Where one is in doubt, the column is read as text.</summary>
    private bool AreDatesAGuess => !IsRequired && table.Options.DateOrder is null;

    /// <summary>A column that is dates, categories or numbers, by what it holds.</summary>
    public static FeatureColumn Guess(DelimitedTable table, int column)
    {
        var feature = new FeatureColumn(table, column, table.IsText(column));
        if (feature.AreDatesAGuess && AreCodes(table, column))
        {
            table.Note($"Column {table.Name(column)} was read as codes. If they are dates, set CurveFileOptions.DateOrder.");
            return feature;
        }

        try
        {
            feature.Dates = FindDates(table, column);
            feature.IsText &= feature.Dates is null;
        }
        catch (FormatException) when (feature.AreDatesAGuess)
        {
            feature.GiveUpDates("either the day or the month may come first. Set CurveFileOptions.DateOrder to day-first or month-first");
        }

        return feature;
    }

    /// <summary>A column that a model has as one number.</summary>
    public static FeatureColumn OfModel(DelimitedTable table, int column) =>
        new(table, column, isText: false) { IsRequired = true, Dates = FindDates(table, column) };

    /// <summary>Gives a slot to the number, or to one category, because a model has it there.</summary>
    public void Assign(int slot, string? category)
    {
        if (category is null)
            _slot = slot;
        else
            _slotOfCategory[category] = slot;

        // A model may have been trained on the apostrophe that guards a category from spreadsheets.
        if (category is not null)
            _slotOfCategory.TryAdd(CellText.Unescape(category).ToString(), slot);
    }

    public void Observe(ICells row)
    {
        CellKind kind = table.Numbers.Read(row[column], out double value);
        if (Dates is not null && AreDatesAGuess && Dates.Parse(row[column]) is null)
            GiveUpDates($"line {row.Line} has {CellText.Quote(row[column])}, which is not a date like the others. Correct it");
        if (Dates is not null && kind != CellKind.Missing)
            (kind, value) = (CellKind.Number, Number(row));
        IsText |= kind == CellKind.Text && !IsRequired && _missing == _rows && _rows >= table.Sample.Count;
        _rows++;
        if (!IsText && kind is CellKind.Text or CellKind.Unclear)
            table.Number(row, column, IsRequired ? "" : Advice);
        if ((kind == CellKind.Missing || (!IsText && double.IsInfinity(value))) && _missing++ == 0)
            _firstMissingLine = row.Line;
        if ((IsText || Dates is not null) && _seen.Count <= FileLimits.CategoriesPerColumn * 10)
            _seen.Add(Category(row));
    }

    /// <summary>After every row was observed: takes the next slots and adds their names, or says why it takes none.</summary>
    public bool TryAppendTo(List<string> names)
    {
        string name = table.Header[column];
        if (_missing == _rows)
            return Skip("it has no values");
        if (!IsText)
        {
            bool mayBeCategories = _seen.Count <= Math.Min(LayoutGuess.DistinctShareOfNames * _rows, FileLimits.CategoriesPerColumn);
            if (Dates is not null && AreDatesAGuess && mayBeCategories)
                table.Note(
                    $"The dates in column {table.Name(column)} were read as one number, though they repeat. "
                        + "For a category each, list it in CurveFileOptions.CategoryColumns."
                );
            Assign(names.Count, null);
            names.Add(name);
            return true;
        }

        if (
            !IsRequired
            && _seen.Count >= FewestNames
            && _seen.Count > LayoutGuess.DistinctShareOfNames * Math.Min(_rows, FileLimits.CategoriesPerColumn * 10)
        )
            return Skip(
                $"its text, such as {CellText.Quote(_seen.First(text => text.Length > 0))}, differs for nearly every curve. "
                    + "To use it, list it in CurveFileOptions.CategoryColumns"
            );
        if (_seen.Count > FileLimits.CategoriesPerColumn)
            throw table.Error(
                $"column {table.Name(column)} has more than the limit of {FileLimits.CategoriesPerColumn} categories. "
                    + "List it in CurveFileOptions.IgnoreColumns."
            );

        if (CellText.Lookalikes(_seen) is { } alike)
            table.Note($"In column {table.Name(column)}, {alike} look alike, but were read as different categories.");

        // Sorted, so that the order of the rows does not matter.
        foreach (string category in _seen.Order(StringComparer.Ordinal))
        {
            Assign(names.Count, category);
            names.Add($"{name}={category}");
        }

        return true;
    }

    public void NoteGaps()
    {
        string[] unseen = [.. _seen.Where(category => !_slotOfCategory.ContainsKey(category))];
        if (IsText && unseen.Length > 0)
            table.Note(
                $"Column {table.Name(column)} has categories that the model has not seen, which count as none of those that it has: "
                    + $"{CellText.QuoteAll(unseen)}."
            );
        if (!IsText && _missing > 0)
            table.Note(
                $"Feature {table.Name(column)} is missing or infinite for {CellText.Counted(_missing, "curve")}, "
                    + $"first on line {_firstMissingLine}. Such a curve cannot be trained on, and is predicted as NaN."
            );
    }

    /// <summary>The features must start as zeros.</summary>
    public void Fill(ICells row, double[] features)
    {
        if (!IsText)
            features[_slot] = Number(row);
        else if (_slotOfCategory.TryGetValue(Category(row), out int slot))
            features[slot] = 1;
    }

    /// <summary>
    /// Whether cells such as 10/10/80 are parts of a mixture. Dates hardly ever all add up to 100, or are all in steps of five, and their
    /// column is usually named for them.
    /// </summary>
    private static bool AreCodes(DelimitedTable table, int column)
    {
        static bool IsParts(string cell) =>
            cell.Split('/') is [{ Length: <= 2 }, { Length: <= 2 }, { Length: 2 }] && WrittenTime.IsTime(cell);
        static int[] Parts(string cell) => Array.ConvertAll(cell.Split('/'), part => int.Parse(part, CultureInfo.InvariantCulture));
        int[][] codes = [.. table.Sample.Select(row => row.Text(column)).Distinct().Where(IsParts).Select(Parts)];
        return codes.Length > 0
            && table.Options.Memory?.DateFeatures.ContainsKey(table.Header[column]) != true
            && !HeaderName.DateLike().IsMatch(table.Header[column])
            && (codes.All(parts => parts.Sum() == 100) || codes.All(parts => parts.All(part => part % 5 == 0)));
    }

    /// <summary>For a model, only what was dates in training. A clock time is left as text: 1:10 is as often a dilution.</summary>
    private static TimeFormat? FindDates(DelimitedTable table, int column)
    {
        bool IsThisColumn(string name) => HeaderName.Is(table.Header[column], HeaderName.WithoutUnit(name));
        TimeFormat? trained = table.Options.Memory?.DateFeatures.FirstOrDefault(feature => IsThisColumn(feature.Key)).Value;
        bool wasDates = trained is not null;
        if (table.Options.TrainingSchema is not null && !wasDates)
            return null;
        bool IsDate(ICells row) => WrittenTime.ParseEitherWay(row[column]) is { IsClock: false };

        // A feature such as 20240120 may be a lot number, and a model that remembers nothing was trained on it as a number.
        bool orNumbers = wasDates || table.Options.DateOrder is not null;
        if (table.Sample.Any(IsDate) && TimeFormat.Find(table, table.FilledCells(column), orNumbers) is { IsClock: false } dates)
        {
            if (dates.DiffersInZone(trained))
                table.Note($"Column {table.Name(column)} has a time zone only here or only in training. Times with none were read as UTC.");
            return dates;
        }

        if (wasDates)
            table.Note($"Column {table.Name(column)} held dates in training, so its numbers were read as days since 1970-01-01.");
        else if (!orNumbers && table.Options.FeatureNames is null && table.Sample.All(IsDate))
            table.Note(
                $"Column {table.Name(column)} may hold dates, such as {CellText.Quote(table.Sample[0][column])}. "
                    + "To read them as dates, set CurveFileOptions.DateOrder to day-first."
            );
        return null;
    }

    private void GiveUpDates(string reasonAndRemedy)
    {
        (Dates, IsText) = (null, true);
        table.Note($"The dates in column {table.Name(column)} were read as text: {reasonAndRemedy}, to make them one number.");
    }

    private double Number(ICells row) => Dates is null ? table.Number(row, column) : table.Time(row, column, Dates);

    // Every spelling of "missing" is the one category with an empty name.
    private string Category(ICells row) => table.Numbers.Read(row[column], out _) == CellKind.Missing ? "" : row.Text(column);

    private bool Skip(string reason)
    {
        table.Note($"Skipped column {table.Name(column)}: {reason}.");
        return false;
    }
}
