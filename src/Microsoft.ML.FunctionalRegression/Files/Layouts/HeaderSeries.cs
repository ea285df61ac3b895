using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files;

/// <summary>Headers that are one prefix and a number: a curve's points, as wl850, or numbered features, as x1.</summary>
internal sealed partial class HeaderSeries
{
    private const int FewestPoints = 4;
    private const int FewestRows = 5;

    /// <summary>Neighbouring points of a curve rise and fall together from row to row. The features of a design do not.</summary>
    private const double LeastCorrelation = 0.5;

    private readonly DelimitedTable _table;
    private readonly SortedDictionary<int, PointLabel> _labels;

    private HeaderSeries(DelimitedTable table, string prefix, IEnumerable<int> columns)
    {
        _table = table;
        _labels = PointLabel.FindIn(table, columns, prefix);
        Prefix = prefix;
    }

    public string Prefix { get; }

    /// <summary>Whether the numbers count the columns, perhaps with gaps, and so say nothing of an axis.</summary>
    public bool IsNumbered =>
        _labels.Values.All(label =>
            (label.Axes.Length > 0 ? label.Coordinates : [label.Text]).All(text =>
                uint.TryParse(text, out uint n) && n <= (2 * _labels.Count) + 1
            )
        );

    /// <summary>Whether nothing but the headers says that they are a curve.</summary>
    public bool IsInDoubt => IsNumbered || !NeighboursMoveTogether();

    public string Span => $"{_table.Name(_labels.Keys.First())} to {_table.Name(_labels.Keys.Last())}";

    private bool IsNamedLikeFeatures => IsNumbered && FeatureWord().IsMatch(NameIn(Prefix));

    /// <summary>The prefix without what parts it from the number: E for "E = ".</summary>
    public static string NameIn(string prefix) => prefix.TrimEnd(' ', '=', '_', ':', '-', '.', '(', '[', '@');

    /// <summary>The one series that is surely the curve, or null.</summary>
    /// <param name="columns">The columns with no role yet.</param>
    /// <param name="featuresAreElsewhere">Whether a second file has the features, so that a lone series can only be the curve.</param>
    public static HeaderSeries? FindCurve(ColumnPool columns, bool featuresAreElsewhere)
    {
        HeaderSeries[] all = All(columns);
        if (featuresAreElsewhere && all is [var lone])
            return lone;
        HeaderSeries[] possible = [.. all.Where(series => !series.IsNamedLikeFeatures)];
        return possible.Where(series => series.IsLikeCurve()).ToArray() is [var only]
            && possible.All(other => other._labels.Count <= only._labels.Count)
            ? only
            : null;
    }

    /// <summary>The longest series whose values, and not only its headers, are like a curve's.</summary>
    public static HeaderSeries? FindLikeCurve(ColumnPool columns) =>
        All(columns)
            .Where(series => !series.IsNamedLikeFeatures && series.IsLikeCurve() && series.NeighboursMoveTogether())
            .MaxBy(series => series._labels.Count);

    /// <summary>Where no curve was found: the question about the series that might have been one.</summary>
    public static string? Question(ColumnPool columns)
    {
        HeaderSeries[] possible = [.. All(columns).Where(series => !series.IsNamedLikeFeatures || series.IsLikeCurve())];
        string names = CellText.Quote(string.Join(',', possible.Take(3).Select(series => NameIn(series.Prefix))));
        return possible.Length == 0
            ? null
            : $"Columns {string.Join(" and ", possible.Take(3).Select(series => series.Span))} may be features or the points of a curve, "
                + "and were read as features. For a curve, set CurveFileOptions.CurvePrefix to "
                + $"{string.Join(" or ", possible.Take(3).Select(series => CellText.Quote(series.Prefix)))}."
                + (possible.Length > 1 ? $" For several outputs, set CurveFileOptions.Outputs to {names}." : "");
    }

    /// <summary>
    /// The series that may be further outputs. Beside a curve that is itself such a series, their headers are sign enough.
    /// </summary>
    public static HeaderSeries[] LikeOutputs(ColumnPool columns, bool isBesideSeries) =>
        [
            .. All(columns)
                .Where(series => !series.IsNamedLikeFeatures && (isBesideSeries || series.Prefix is [.., '@'] || series.IsLikeCurve())),
        ];

    private static HeaderSeries[] All(ColumnPool columns)
    {
        string[] header = columns.Table.Header;
        string[] starts = Array.ConvertAll(header, name => BeforeNumber().Match(name).Value);

        // Beside X5, the full stop of X.5 is part of the number.
        HashSet<string> known = [.. starts];
        HeaderSeries[] all =
        [
            .. columns
                .Free.GroupBy(column => starts[column] is [.. var plain, '.'] && known.Contains(plain) ? plain : starts[column])
                .Where(alike => alike.Key.Length > 0 && alike.Count() > 2)
                .Select(alike => new HeaderSeries(columns.Table, WholePrefix(alike.Key, [.. alike.Select(c => header[c])]), alike))
                .Where(series => series._labels.Count > 2 && !series._labels.Keys.Any(columns.Table.IsText)),
        ];

        // Names such as a1_b2 are as often features, so they give way to a plainer curve.
        HeaderSeries[] plainer = Array.FindAll(all, series => series._labels.Values.First().Axes.Length == 0);
        return plainer.Length < all.Length && plainer.Any(series => series.IsLikeCurve()) ? plainer : all;
    }

    /// <summary>Adds what all the headers share: the dash of day-1, which is no minus, or the 2 of CO2_400.</summary>
    private static string WholePrefix(string start, string[] headers)
    {
        string shared = SharedPart().Match(headers[0], start.Length).Value;
        return headers.All(name => name.AsSpan(start.Length).StartsWith(shared)) ? start + shared : start;
    }

    [GeneratedRegex(@"^\p{L}[^0-9]*?(?=[+\-\u2212]?[0-9])")]
    private static partial Regex BeforeNumber();

    [GeneratedRegex(@"\G((?<=\p{L})-|(?<=\p{L})[0-9]+\p{L}*[ _=]+(?=[+-]?[0-9]))")]
    private static partial Regex SharedPart();

    [GeneratedRegex(
        "^(x|f|p|pc|var|feat|feature|in|input|par|param|parameter|theta)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex FeatureWord();

    private bool IsLikeCurve()
    {
        // The features of a long table come again on each of a curve's rows.
        int distinctRows = _table.Sample.DistinctBy(row => string.Join('\0', _labels.Keys.Select(row.Text))).Count();
        return _labels.Count >= FewestPoints && distinctRows * 2 > _table.Sample.Count && (!IsNumbered || NeighboursMoveTogether());
    }

    private bool NeighboursMoveTogether()
    {
        double Number(ICells row, int column) => _table.Numbers.Read(row[column], out double value) == CellKind.Number ? value : double.NaN;
        double CorrelationOf(int one, int next)
        {
            (double One, double Next)[] pairs =
            [
                .. _table
                    .Sample.Select(row => (Number(row, one), Number(row, next)))
                    .Where(pair => double.IsFinite(pair.Item1 + pair.Item2)),
            ];
            return pairs.Length < FewestRows
                ? double.NaN
                : Correlation.Pearson(pairs.Select(pair => pair.One), pairs.Select(pair => pair.Next));
        }

        int[] columns = [.. _labels.Keys];
        return columns.Zip(columns.Skip(1), CorrelationOf).Where(double.IsFinite).DefaultIfEmpty().Average() > LeastCorrelation;
    }
}
