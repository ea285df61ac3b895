using System.Diagnostics;
using System.Globalization;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;

/// <summary>The default fit of every real set, beside the best peer and the first release, whose figures are in peers.csv.</summary>
internal static class Scoreboard
{
    /// <param name="folder">Holds peers.csv, and a folder for each of its sets.</param>
    /// <param name="prefixes">The beginnings of the names of the sets to run; none for all.</param>
    /// <param name="configure">Changes the default options.</param>
    /// <param name="log">Receives the fits' messages.</param>
    public static ScoreboardRow[] Run(string folder, string[] prefixes, Action<CurveTrainerOptions> configure, Action<string>? log = null)
    {
        Console.WriteLine(
            $"{"set",-20}{"RMSE",10}{"/mean",7}{"/peer",7}{"/1.0",7}{"interval",10}{"/1.0",7}{"covered",8}{"seconds",8}{"kB",7}"
        );
        List<ScoreboardRow> rows = [];
        foreach (string[] cells in File.ReadLines(Path.Combine(folder, "peers.csv")).Skip(1).Select(line => line.Split(',')))
        {
            if (prefixes.Length > 0 && !prefixes.Any(prefix => cells[0].StartsWith(prefix, StringComparison.Ordinal)))
                continue;

            ScoreboardRow row = Measure(new RealSet(Path.Combine(folder, cells[0])), cells, configure, log);
            Console.WriteLine(
                $"{row.Name,-20}{row.Outcome.Rmse,10:G4}{row.OverMeanCurve,7:F3}{row.OverPeer,7:F3}{row.OverRelease,7:F3}"
                    + $"{row.Outcome.IntervalScore,10:G4}{row.IntervalOverRelease,7:F3}{100 * row.Outcome.Coverage,7:F1}%"
                    + $"{row.Seconds,8:F1}{row.Bytes / 1024,7}"
            );
            rows.Add(row);
        }

        foreach (IGrouping<bool, ScoreboardRow> kind in rows.GroupBy(row => row.OnGrid))
        {
            Console.WriteLine(
                $"{kind.Count()} {(kind.Key ? "grid" : "irregular")} sets: RMSE is {GeometricMean(kind.Select(row => row.OverPeer)):F3} "
                    + "of the "
                    + $"best peer's and {GeometricMean(kind.Select(row => row.OverRelease)):F3} of version 1.0's, in "
                    + $"{kind.Sum(row => row.Seconds):F1} s"
            );
        }

        return [.. rows];
    }

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    private static ScoreboardRow Measure(RealSet set, string[] peers, Action<CurveTrainerOptions> configure, Action<string>? log)
    {
        var ml = new MLContext(seed: 1);
        if (log is not null)
            ml.Log += (_, entry) => log(entry.RawMessage);

        CurveTrainerOptions options = set.Grid is null ? new KrsfdTrainer.Options() : new KrfdTrainer.Options();
        options.Points = set.Grid;
        options.PointDimension = set.PointDimension;
        configure(options);
        CurveTrainer Trainer() =>
            options is KrfdTrainer.Options onGrid
                ? ml.Regression.Trainers.Krfd(onGrid)
                : ml.Regression.Trainers.Krsfd((KrsfdTrainer.Options)options);
        CurveTrainer trainer = Trainer();
        (options.Members, options.Outliers) = ([new() { Kind = MemberKind.MeanCurve }], OutlierHandling.Keep);
        CurveTrainer meanCurve = Trainer();

        var outcome = new Outcome(options.ConfidenceLevel);
        var ofMeanCurve = new Outcome();
        var clock = new Stopwatch();
        using var saved = new MemoryStream();
        foreach ((Curve[] train, Curve[] test) in set.Splits)
        {
            IDataView training = Curve.View(ml, train);
            clock.Start();
            CurveTransformer model = trainer.Fit(training);
            clock.Stop();
            outcome.Add(model.Transform(Curve.View(ml, test)));
            ofMeanCurve.Add(meanCurve.Fit(training).Transform(Curve.View(ml, test)));
            if (saved.Length == 0)
                ml.Model.Save(model, training.Schema, saved);
        }

        double Peer(int column) => double.Parse(peers[column], CultureInfo.InvariantCulture);
        return new ScoreboardRow(peers[0], outcome, clock.Elapsed.TotalSeconds, saved.Length)
        {
            OnGrid = set.Grid is not null,
            HasNegativeLabels = set.Splits.Any(split => split.Train.Any(curve => curve.Label.Any(value => value < 0))),
            OverMeanCurve = outcome.Rmse / ofMeanCurve.Rmse,
            OverPeer = outcome.Rmse / Peer(1),
            OverRelease = outcome.Rmse / Peer(4),
            IntervalOverRelease = outcome.IntervalScore / Peer(5),
        };
    }
}
