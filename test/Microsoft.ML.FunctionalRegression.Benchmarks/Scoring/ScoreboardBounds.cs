using MathNet.Numerics.Statistics;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;

/// <summary>What a default fit of all the sets must reach, so that a change for the worse is noticed.</summary>
internal static class ScoreboardBounds
{
    private const double MeanOverPeerOnGrids = 0.86;
    private const double MostOverPeerOnGrids = 1.10;
    private const double MeanOverPeerIrregular = 1.03;
    private const double MostOverPeerIrregular = 1.13;
    private const double MostOverMeanCurve = 0.995;
    private const double MostOverRelease = 1.03;
    private const double MedianIntervalOverRelease = 0.85;
    private const double MostIntervalOverRelease = 1.05;
    private const double LeastCoverage = 0.9;
    private const double MostCoverage = 0.99;

    public static IEnumerable<string> Breaches(ScoreboardRow[] rows)
    {
        List<(string What, double Value, double Most)> checks = [];
        foreach (ScoreboardRow row in rows)
        {
            checks.Add(($"{row.Name}: RMSE over the peer's", row.OverPeer, row.OnGrid ? MostOverPeerOnGrids : MostOverPeerIrregular));
            checks.Add(($"{row.Name}: RMSE over the mean curve's", row.OverMeanCurve, MostOverMeanCurve));
            checks.Add(($"{row.Name}: RMSE over version 1.0's", row.OverRelease, MostOverRelease));
            checks.Add(($"{row.Name}: interval score over version 1.0's", row.IntervalOverRelease, MostIntervalOverRelease));
            checks.Add(($"{row.Name}: the share inside the band", row.Outcome.Coverage, MostCoverage));
            checks.Add(($"{row.Name}: the share outside the band", 1 - row.Outcome.Coverage, 1 - LeastCoverage));
            if (!row.HasNegativeLabels)
                checks.Add(($"{row.Name}: the band's depth below zero", -row.Outcome.LowestBound, 0));
        }

        foreach (IGrouping<bool, ScoreboardRow> kind in rows.GroupBy(row => row.OnGrid))
        {
            double mean = Scoreboard.GeometricMean(kind.Select(row => row.OverPeer));
            checks.Add(("The mean RMSE over the peers'", mean, kind.Key ? MeanOverPeerOnGrids : MeanOverPeerIrregular));
        }

        checks.Add(("The median interval score's ratio", rows.Select(row => row.IntervalOverRelease).Median(), MedianIntervalOverRelease));
        return checks
            .Where(check => !(check.Value <= check.Most))
            .Select(check => $"{check.What} is {check.Value:G4}, above {check.Most:G4}.");
    }
}
