using MathNet.Numerics.Statistics;
using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;
using Microsoft.ML.FunctionalRegression.Search;

namespace Microsoft.ML.FunctionalRegression.Benchmarks.Ablations;

/// <summary>
/// ablation FOLDER [SET…] [--only=A,B+C] [--every=K] [--seed=S] [--threads=T] [--keep=FOLDER] [--log]. A row for each mechanism shows
/// what is lost without it, on the real sets and on one in K of the sweep's cases (none, if K is 0). B+C are switched off together.
/// </summary>
internal static class AblationCommand
{
    // It shares no factor with the numbers of families, designs and noises, so the cases that it picks mix all three.
    private const int DefaultEvery = 5;

    public static int Run(string[] arguments)
    {
        string[] names = [.. arguments.Where(argument => !argument.StartsWith("--", StringComparison.Ordinal))];
        if (names.Length == 0 || !File.Exists(Path.Combine(names[0], "peers.csv")))
        {
            Console.Error.WriteLine("Name a folder that holds peers.csv and its sets. docs/accuracy.md describes it.");
            return 2;
        }

        var options = new SweepOptions(arguments);
        string[] rows = options.ValueOf("--only=")?.Split(',', StringSplitOptions.RemoveEmptyEntries) ?? Enum.GetNames<Mechanism>();
        if (rows.SelectMany(row => row.Split('+')).Except(Enum.GetNames<Mechanism>()).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no mechanism '{unknown}'. Name any of {string.Join(", ", Enum.GetNames<Mechanism>())}.");
            return 2;
        }

        Mechanism[][] choices = Array.ConvertAll(rows, row => Array.ConvertAll(row.Split('+'), Enum.Parse<Mechanism>));
        Measured Measure(string name, AblatedSet set)
        {
            var measured = new Measured(name, set.Measure(choices, options));
            options.Log?.Invoke(measured.Describe(rows));
            return measured;
        }

        string[] sets =
        [
            .. File.ReadLines(Path.Combine(names[0], "peers.csv"))
                .Skip(1)
                .Select(line => line.Split(',')[0])
                .Where(set => names.Length == 1 || names.Skip(1).Any(prefix => set.StartsWith(prefix, StringComparison.Ordinal))),
        ];
        int every = options.NumberOf("--every=") ?? DefaultEvery;
        int[] numbers = [.. Enumerable.Range(0, SweepCase.Count).Where(number => every > 0 && number % every == 0)];
        Measured[] real = options.Map(sets, set => Measure(set, AblatedSet.Of(Path.Combine(names[0], set))));
        Measured[] cases = options.Map(numbers, n => Measure($"case {n}", AblatedSet.Of(SweepCase.Numbered(n, options.Seed), options)));

        Print(real, rows, withRules: false);
        Print(cases, rows, withRules: true);
        return 0;
    }

    private static void Print(Measured[] sets, string[] rows, bool withRules)
    {
        if (sets.Length == 0)
            return;

        int width = rows.Append("nothing").Max(row => row.Length) + 2;
        string rules = withRules ? $"{"wild",5}{">1.5",5}{">3",4}{"<80%",5}{"lose",5}" : "";
        Console.WriteLine($"\n{sets.Length} {(withRules ? "cases of the sweep" : "real sets")}");
        Console.WriteLine($"{"without".PadRight(width)}{"moved",5}{"error",8}{"interval",9}{"covered",8}{"least",6}{rules}  worst");
        foreach ((int row, string name) in rows.Prepend("nothing").Index())
        {
            Figures[] all = Array.ConvertAll(sets, set => set.Figures[row]);
            Measured worst = sets.MaxBy(set => set.Worse(row))!;
            Console.WriteLine(
                $"{name.PadRight(width)}{sets.Count(set => set.IsMoved(row)),5}"
                    + $"{sets.Select(set => set.Error(row)).GeometricMean() - 1,8:+0.0%;-0.0%;0}"
                    + $"{sets.Select(set => set.IntervalScore(row)).GeometricMean() - 1,9:+0.0%;-0.0%;0}"
                    + $"{all.Average(one => one.Coverage),8:0.0%}{all.Min(one => one.Coverage),6:0%}{(withRules ? Breaches(all) : "")}"
                    + (worst.Worse(row) > 1 ? $"  {worst.Name}: {worst.Change(row)}" : "")
            );
        }
    }

    private static string Breaches(Figures[] all) =>
        $"{all.Count(one => one.Largest > CaseSweep.MostOverTruth),5}{all.Count(one => one.Ratio > CaseSweep.UsualRatio),5}"
        + $"{all.Count(one => one.Ratio >= CaseSweep.WorstRatio),4}{all.Count(one => one.Coverage < CaseSweep.LeastCoverage),5}"
        + $"{all.Count(one => one.SetAside > 0),5}";

    /// <summary>One set's figures: with everything on, and then for each row of the table.</summary>
    private sealed record Measured(string Name, Figures[] Figures)
    {
        public double Error(int row) => Figures[row].Error / Figures[0].Error;

        public double IntervalScore(int row) => Figures[row].IntervalScore / Figures[0].IntervalScore;

        public double Worse(int row) => Math.Max(Error(row), IntervalScore(row));

        public bool IsMoved(int row) => Error(row) != 1 || IntervalScore(row) != 1;

        public string Change(int row) => $"error {Error(row) - 1:+0.0%;-0.0%;0}, interval {IntervalScore(row) - 1:+0.0%;-0.0%;0}";

        public string Describe(string[] rows) =>
            $"{Name}: error {Figures[0].Error:G5}, interval {Figures[0].IntervalScore:G5}, covered {Figures[0].Coverage:0.0%}"
            + string.Concat(
                Enumerable
                    .Range(1, rows.Length)
                    .Where(IsMoved)
                    .Select(row => $"\n    without {rows[row - 1]}: {Change(row)}, covered {Figures[row].Coverage:0.0%}")
            );
    }
}
