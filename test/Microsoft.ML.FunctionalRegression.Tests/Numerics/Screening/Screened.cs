using Microsoft.ML.FunctionalRegression.Curves;
using Microsoft.ML.FunctionalRegression.Fitting;
using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Tests.Numerics;

/// <summary>What the screen for gross errors makes of some curves, with no fit after it.</summary>
internal sealed record Screened(TrainingData Data, Outlier[] Outliers, IReadOnlyList<string> Warnings)
{
    /// <summary>Those that lost a value or their curve, in order.</summary>
    public int[] Rows => [.. Outliers.Select(outlier => (int)outlier.Row).Distinct().Order()];

    public static Screened Of(ICurveSource curves, int capacity = int.MaxValue, Ablation ablation = null)
    {
        var context = new FitContext(new FitSettings { Kind = CurveModelKind.Krfd, Ablation = ablation });
        (TrainingData data, Outlier[] outliers) = OutlierScreen.Read(
            curves,
            source => new TrainingData(source, curves.Grid is not null, true, capacity, context.Workers),
            context
        );
        return new Screened(data, outliers, context.Warnings);
    }

    public bool Names(int row) => Rows.Contains(row) || Warnings.Any(warning => warning.Contains($"row {row} ", StringComparison.Ordinal));
}
