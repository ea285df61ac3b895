using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Studies.Suggestions;

/// <summary>The runs that were made, failed or are under way, as rows of the model's features, and the ids that they have used.</summary>
internal sealed partial class RunHistory
{
    // A run that was written down with fewer digits, or in single precision, is still the same run.
    private const double Rounding = 2e-5;

    // Larger numbers, such as times, differ in later digits.
    private const double LargestRounded = 1e3;

    private long _lastNumber;

    /// <param name="options">The training data, and the failed and pending runs.</param>
    /// <param name="read">Gives the rows of a table.</param>
    /// <param name="chain">The model, if there is one.</param>
    /// <param name="log">Told how rows with no curve were taken.</param>
    public RunHistory(SuggestionOptions options, Func<IDataView, IEnumerable<double[]>> read, ModelChain? chain, StudyLog log)
    {
        (string Id, double[] Row)[] Table(IDataView? data)
        {
            (string Id, double[] Row)[] rows = data is null ? [] : [.. data.ReadIds(options.IdColumnName).Zip(read(data))];
            foreach (Match number in rows.Select(row => NumberedId().Match(row.Id)).Where(match => match.Success))
                _lastNumber = Math.Max(_lastNumber, long.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture));
            return rows;
        }

        double[][] Whole(IDataView? data, string kind) =>
            Array.ConvertAll(Table(data), run =>
                run.Row.All(double.IsFinite) ? run.Row : throw new ArgumentException($"The {kind} run '{run.Id}' lacks a feature.")
            );
        Pending = Whole(options.Pending, "pending");
        Failed = Whole(options.Failed, "failed");
        int listed = Pending.Length + Failed.Length;

        (string Id, double[] Row)[] training = Table(options.TrainingData);
        if (chain is not null && options.TrainingData is { } data && chain.HasCurves(data, options))
        {
            var runs = training.Zip(chain.ReadCurves(data, options)).Where(run => run.First.Row.All(double.IsFinite));
            var hasValues = runs.ToLookup(run => run.Second.Any(curve => curve.Values.Length > 0));
            Measured = [.. hasValues[true].Select(run => (run.First.Row, run.Second))];
            var empty = hasValues[false].Select(run => run.First).Where(run => !Among([.. Pending, .. Failed], run.Row)).ToArray();
            Failed = [.. Failed, .. empty.Select(run => run.Row)];
            if (empty.Length > 0)
                log.Note($"Runs with no curve count as failed, unless they are pending: {Wording.List(empty.Select(run => run.Id))}.");
        }

        Made = Measured.Length > 0 ? [.. Measured.Select(run => run.Row)] : chain?.Model.GetTrainingFeatures() ?? [];
        _lastNumber = Math.Max(_lastNumber, Math.Max(training.Length, chain?.Model.Domain.RowCount ?? 0) + listed);
        All = [.. Made, .. Failed, .. Pending];
    }

    /// <summary>Each with its curve of each output. None without the training data.</summary>
    public (double[] Row, MeasuredCurve[] Curves)[] Measured { get; } = [];

    public double[][] Made { get; }

    public double[][] Failed { get; }

    public double[][] Pending { get; }

    public double[][] All { get; }

    /// <summary>The ids count on from all the earlier runs, so that batches can be added to one file.</summary>
    public string IdOf(int place) => FormattableString.Invariant($"run{_lastNumber + place + 1}");

    public bool Has(double[] row) => Among(All, row);

    private static bool Among(double[][] rows, double[] row)
    {
        foreach (double[] other in rows)
        {
            int slot = 0;
            while (slot < row.Length && Math.Abs(row[slot] - other[slot]) <= Rounding * Math.Min(Math.Abs(row[slot]), LargestRounded))
                slot++;
            if (slot == row.Length)
                return true;
        }

        return false;
    }

    [GeneratedRegex("^run([0-9]{1,15})$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberedId();
}
