using static System.FormattableString;

namespace Microsoft.ML.FunctionalRegression.Fitting;

/// <summary>What one pass over the curves left out, and what it kept in doubt.</summary>
internal sealed class ScreenReport
{
    // The warnings name this many errors and this many doubts, and the model lists at most so many errors.
    private const int MostNamed = 20;
    private const int MostDoubts = 5;
    private const int MostListed = 100_000;

    private const string ErrorAdvice = "If that is wrong, set Outliers to Keep.";
    private const string DoubtAdvice = "If it is an error, correct it or take it out.";

    private readonly List<string> _errors = [];
    private readonly List<string> _doubts = [];
    private long _errorCount;
    private long _doubtCount;
    private long _lastDoubtedRow = -1;

    public List<Outlier> Outliers { get; } = [];

    public void Add(Outlier outlier, string reason, bool mayBeReal)
    {
        if (mayBeReal)
        {
            // One value stands for its curve, since a plateau has many.
            if (outlier.Row != _lastDoubtedRow && _doubtCount++ < MostDoubts)
                _doubts.Add($"{Name(outlier)} {reason}, but may be real, and was kept.");
            _lastDoubtedRow = outlier.Row;
            return;
        }

        if (_errorCount < MostNamed)
            _errors.Add($"{Name(outlier)} {reason}, and was left out as a gross error.");
        if (_errorCount++ < MostListed)
            Outliers.Add(outlier);
    }

    public void Warn(FitContext context)
    {
        foreach (string error in _errors)
            context.Warn($"{error}", ErrorAdvice);
        if (_errorCount > MostNamed)
        {
            context.Warn(
                $"{_errorCount} values and curves were set aside in all. The model's Outliers lists {Outliers.Count}.",
                ErrorAdvice
            );
        }

        foreach (string doubt in _doubts)
            context.Warn($"{doubt}", DoubtAdvice);
        if (_doubtCount > MostDoubts)
            context.Warn($"{_doubtCount} curves in all stand out, but may be real, and were kept.");
    }

    private static string Name(Outlier outlier)
    {
        string curve = outlier.Id is null ? $"row {outlier.Row} (counted from 0)" : $"'{outlier.Id}' (row {outlier.Row}, counted from 0)";
        string point = string.Join(", ", outlier.Point.Select(coordinate => Invariant($"{coordinate:G7}")));
        return outlier.Value is double value ? Invariant($"The value {value:G7} at point {point} of {curve}") : $"The curve of {curve}";
    }
}
